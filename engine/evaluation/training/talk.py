"""Speech for the network to tell from singing, since the recordings have none."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from ...followers.voice.network import NO_VOICE, SPOKEN
from ...hearing.observation import RATE
from ...hearing.resample import Resampler
from ...sound.recording import read_recording
from ...units import Samples
from ..conditions import retime
from .clips import Clip, blank_clip, level_and_pitch
from .descent import UNKNOWN

WORDS = (
    "shall we take it again from the top I think that was a little flat just a moment where is my "
    "pencil is the microphone on all right hello ready sorry could you open the window please yes "
    "no well okay second verse slower this time one two three four thank you very much"
)
LANGUAGES = ("en-gb", "en-us", "de", "it", "fr")
VOICES = ("m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5", "klatt", "klatt2")


def can_speak() -> bool:
    return shutil.which("espeak-ng") is not None


def synthetic_talk(random: Generator) -> Clip:
    """A few short remarks by one of espeak-ng's voices."""
    remarks: Sequence[str] = [
        " ".join(random.choice(WORDS.split(), random.integers(1, 9))) + random.choice(list(".,?!"))
        for _ in range(5)
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "talk.wav")
        settings = {
            "-v": f"{random.choice(LANGUAGES)}+{random.choice(VOICES)}",
            "-s": str(random.integers(120, 200)),
            "-p": str(random.integers(25, 80)),
            "-w": str(path),
        }
        flags = [word for setting in settings.items() for word in setting]
        subprocess.run(["espeak-ng", *flags, " ".join(remarks)], check=True)
        audio, rate = read_recording(path)
    return _spoken(Resampler(rate, RATE).process(audio), "")


def hurried_into_talk(clip: Clip, random: Generator) -> Clip:
    """A real voice with its notes cut to the length of syllables, and its pitch set sliding."""
    first = random.integers(max(1, len(clip.onsets) - 30))
    old = np.append(max(0, clip.onsets[first] - 0.3), clip.onsets[first : first + 30] + 1e-3)
    lengths = np.minimum(np.diff(old), random.uniform(0.1, 0.26, len(old) - 1))
    hurried = retime(clip.audio.astype(np.float64), RATE, old, np.append(0, np.cumsum(lengths)))
    knots = np.cumsum(random.uniform(0.07, 0.25, 200)) * RATE
    semitones = np.interp(np.arange(len(hurried)), knots, random.normal(-1, 2.5, len(knots)))
    places = np.cumsum(2 ** (semitones / 12))
    sliding = np.interp(places, np.arange(len(hurried)), hurried, right=0)
    for gap in random.integers(len(sliding), size=len(sliding) // (2 * RATE)):
        sliding[gap : gap + RATE // 2] = 0
    return _spoken(sliding.astype(np.float32), clip.piece)


def _spoken(audio: Samples, piece: str) -> Clip:
    clip = blank_clip(np.pad(audio, RATE // 2), SPOKEN)
    level_db, midi = level_and_pitch(clip.audio)
    loud = level_db > np.percentile(level_db, 95) - 30
    clip.sources[~ndimage.binary_dilation(loud & ~np.isnan(midi), iterations=5)] = UNKNOWN
    clip.sources[~ndimage.binary_dilation(loud, iterations=3)] = NO_VOICE
    return Clip(clip.audio, clip.onsets, clip.onsets_known, clip.phones, clip.sources, piece)
