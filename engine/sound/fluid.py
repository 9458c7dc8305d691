"""FluidSynth with no sound card and no chatter, and the calls that pyfluidsynth leaves out."""

import contextlib
import io
import math
import os
import sys
import weakref
from collections.abc import Sequence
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
    """A channel for each of `programs`. Building one reads the disk; nothing else does."""

    def __init__(
        self, soundfont: Path, rate: int, programs: Sequence[int], *, dry: bool = False
    ) -> None:
        library = load_fluidsynth()
        side = (c_void_p, c_int, c_int)
        self._write = _declare(library, "fluid_synth_write_float", c_void_p, c_int, *side, *side)
        self._set = _declare(library, "fluid_synth_set_gen", c_void_p, c_int, c_int, c_float)
        settings = {**_SETTINGS, "synth.reverb.active": int(not dry)}
        with muted_stderr():
            self._synth = library.Synth(1.0, rate, 16 * math.ceil(len(programs) / 16), **settings)
            weakref.finalize(self, self._synth.delete).atexit = False
            font = library.fluid_synth_sfload(self._synth.synth, os.fsencode(soundfont), 0)
            for channel, program in enumerate(programs):
                presets = (program, *range(128))  # else the piano, else whatever comes first
                if all(self._synth.program_select(channel, font, 0, n) != 0 for n in presets):
                    raise unusable(soundfont, "is damaged, or has no instrument")
                self._synth.cc(channel, _REVERB_SEND, 64)

    def note_on(self, channel: int, midi: int, velocity: int, skip: int = 0) -> None:
        """`skip` leaves out that many frames from the start of the soundfont's sample."""
        self._set(self._synth.synth, channel, _START_OFFSET, skip)
        self._synth.noteon(channel, midi, min(max(velocity, 1), 127))

    def note_off(self, channel: int, midi: int) -> None:
        self._synth.noteoff(channel, midi)

    def pedal(self, channel: int, down: int) -> None:
        self._synth.cc(channel, _SUSTAIN, 127 if down else 0)

    def release(self, channel: int) -> None:
        self.pedal(channel, False)
        self._synth.all_notes_off(channel)

    def mute(self, channel: int) -> None:
        self._synth.all_sounds_off(channel)

    def pull(self, frames: int) -> Samples:
        """In mono, and as floats: pyfluidsynth offers only dithered integers."""
        sides = np.zeros((2, frames), np.float32)
        address = sides.ctypes.data
        self._write(self._synth.synth, frames, address, 0, 1, address, frames, 1)
        mono: Samples = sides[0] + sides[1]
        return mono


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
