"""Array types, and conversions between the units that the names in this package carry.

A *beat* is a quarter note, counted from the start of the score with repeats unfolded. *Tempo* is
quarter notes a minute. *Pace* is a tempo divided by the score's own at that place. *Midi* is pitch
in semitones, 69 being A4. Levels are dB below full scale.
"""

import math
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]
    Ints = NDArray[np.int64]
    Samples = NDArray[np.float32]
else:  # the screen's process uses this module, and starts faster without numpy
    Floats = Ints = Samples = object

SILENCE_DB = -120.0
Semitones = TypeVar("Semitones", float, Floats)


def midi_to_hz(midi: float) -> float:
    return 440.0 * math.pow(2.0, (midi - 69.0) / 12.0)


def hz_to_midi(hz: float) -> float:
    return 69.0 + 12.0 * math.log2(hz / 440.0)


def midi_to_name(midi: float) -> str:
    """The nearest note, such as "F#4"."""
    octave, step = divmod(round(midi), 12)
    return "C C# D Eb E F F# G Ab A Bb B".split()[step] + str(octave - 1)  # noqa: SIM905


def octave_folded(semitones: Semitones) -> Semitones:
    """An interval without its octaves: from -6 up to 6."""
    return (semitones + 6) % 12 - 6


def power_to_db(power: float) -> float:
    return max(SILENCE_DB, 10.0 * math.log10(power)) if power > 0 else SILENCE_DB
