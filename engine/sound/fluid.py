"""FluidSynth with no sound card and no chatter, and the calls that pyfluidsynth leaves out."""

import contextlib
import io
import itertools
import math
import os
import sys
import weakref
from collections.abc import Mapping, Sequence
from ctypes import c_char_p, c_float, c_int, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import CollavoceError
from ..units import Samples
from .native import muted_stderr
from .soundfont import unusable

STEP = 64  # FluidSynth acts on events once in this many frames
MOST_CHANNELS = 256
PIANO = 0  # in General MIDI
_EVERY_CHANNEL = -1
_SUSTAIN, _REVERB_SEND = 64, 91  # MIDI controllers
_START_OFFSET = 0  # a SoundFont generator
_SETTINGS = {
    "synth.dynamic-sample-loading": 1,  # only the chosen programs, and when they are chosen
    "synth.lock-memory": 0,
    "synth.polyphony": 96,  # bounds the time a block can take
    "synth.chorus.active": 0,
    "synth.reverb.room-size": 0.4,
    "synth.reverb.damp": 0.4,
    "synth.reverb.level": 0.5,
    "synth.reverb.width": 0.0,
}
_HOMEBREW_PREFIXES = ("/opt/homebrew", "/usr/local")
_LOG_LEVELS = 5


class Fluid:
    """A channel for each of `programs`. Building one reads the disk; nothing else does.

    `skips` gives, by key, the frames to leave out from the start of the piano's samples.
    FluidSynth applies that to all the notes of a MIDI channel, so each amount has its own.
    """

    def __init__(
        self,
        soundfont: Path,
        rate: int,
        programs: Sequence[int],
        skips: Mapping[int, int] | None = None,
        *,
        dry: bool = False,
    ) -> None:
        library = load_fluidsynth()
        side = (c_void_p, c_int, c_int)
        self._write = _declare(library, "fluid_synth_write_float", c_void_p, c_int, *side, *side)
        set_generator = _declare(library, "fluid_synth_set_gen", c_void_p, c_int, c_int, c_float)
        self._skips = skips or {}
        self._sides, self._address = np.zeros(0, np.float32), 0
        lanes = [(channel, 0) for channel in range(len(programs))]
        pianos = [channel for channel, program in enumerate(programs) if program == PIANO]
        lanes += itertools.product(pianos, sorted(set(self._skips.values()) - {0}))
        del lanes[MOST_CHANNELS:]
        self._lanes: list[dict[int, int]] = [{} for _ in programs]  # MIDI channels, by skip
        settings = {**_SETTINGS, "synth.reverb.active": int(not dry)}
        with muted_stderr():
            self._synth = library.Synth(1.0, rate, 16 * math.ceil(len(lanes) / 16), **settings)
            weakref.finalize(self, self._synth.delete).atexit = False
            font = library.fluid_synth_sfload(self._synth.synth, os.fsencode(soundfont), 0)
            for lane, (channel, skip) in enumerate(lanes):
                presets = (programs[channel], *range(128))  # else the piano, else the first
                if all(self._synth.program_select(lane, font, 0, n) != 0 for n in presets):
                    raise unusable(soundfont, "is damaged, or has no instrument")
                self._synth.cc(lane, _REVERB_SEND, 64)
                set_generator(self._synth.synth, lane, _START_OFFSET, skip)
                self._lanes[channel][skip] = lane

    def note_on(self, channel: int, midi: int, velocity: int) -> None:
        self._synth.noteon(self._lane(channel, midi), midi, min(max(velocity, 1), 127))

    def note_off(self, channel: int, midi: int) -> None:
        self._synth.noteoff(self._lane(channel, midi), midi)

    def pedal(self, channel: int, down: int) -> None:
        for lane in self._lanes[channel].values():
            self._synth.cc(lane, _SUSTAIN, 127 if down else 0)

    def mute(self) -> None:
        self._synth.all_sounds_off(_EVERY_CHANNEL)

    def pull(self, frames: int) -> Samples:
        """In mono, and as floats: pyfluidsynth offers only dithered integers."""
        if len(self._sides) < 2 * frames:
            self._sides = np.zeros(2 * frames, np.float32)
            self._address = self._sides.ctypes.data  # slow to ask for
        sides, address = self._sides, self._address
        self._write(self._synth.synth, frames, address, 0, 1, address, frames, 1)
        mono: Samples = sides[:frames] + sides[frames : 2 * frames]
        return mono

    def _lane(self, channel: int, midi: int) -> int:
        return self._lanes[channel].get(self._skips.get(midi, 0), channel)


@cache
def load_fluidsynth() -> Any:
    """The pyfluidsynth module, ready for use."""
    # pyfluidsynth looks in Homebrew only if told where it is, and an ssh login seldom says.
    for prefix in _HOMEBREW_PREFIXES:
        if Path(prefix, "lib", "libfluidsynth.dylib").exists():
            os.environ.setdefault("HOMEBREW_PREFIX", prefix)
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it chatters when $CI is set
            import fluidsynth
    except (ImportError, OSError) as error:
        on_mac = sys.platform == "darwin"
        cure = "brew install fluid-synth" if on_mac else "sudo apt install libfluidsynth3"
        raise CollavoceError(
            f"FluidSynth, which makes the piano's sound, is not installed.\nInstall it: {cure}"
        ) from error
    for level in range(_LOG_LEVELS):
        _declare(fluidsynth, "fluid_set_log_function", c_int, c_void_p, c_void_p)(level, None, None)
    # With no drivers registered it probes no sound cards, which is slow and can abort the process.
    _declare(fluidsynth, "fluid_audio_driver_register", c_void_p)((c_char_p * 1)())
    return fluidsynth


def _declare(library: Any, name: str, *types: Any) -> Any:
    arguments = ((f"argument_{n}", kind, 1) for n, kind in enumerate(types))
    return library.cfunc(name, c_int, *arguments)
