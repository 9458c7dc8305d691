"""The pitch that a listener would give a sung note: after the scoop, through the vibrato."""

import numpy as np
from msgspec import Struct

from ...hearing.observation import HOP_SECONDS
from ...units import Floats
from .search import Step

SETTLING_SHARE, SETTLING_HOPS = 0.35, 15  # left out at the start, whichever is less
LEAVING_SHARE, LEAVING_HOPS = 0.15, 8  # and at the end
FEWEST_PITCHED_HOPS = 3
STRAY_SEMITONES = 1.5  # further than any vibrato from the middle of the note
SILENCE_HOPS = 25  # longer than a consonant, so the note is over


class Sung(Struct, frozen=True, array_like=True):
    note: int  # index into `Score.notes`
    seconds: float
    end: float  # when its pitch ceased
    cents: float  # above the written note, in the nearest octave
    steady_seconds: float  # how much sound that was measured on


def measure(step: Step, written_midi: int, midi: Floats) -> Sung | None:
    """None if nothing was sung there."""
    pitched = step.start + np.flatnonzero(~np.isnan(midi[step.start : step.end]))
    if len(pitched) < FEWEST_PITCHED_HOPS:
        return None
    pitched = max(np.split(pitched, 1 + np.flatnonzero(np.diff(pitched) > SILENCE_HOPS)), key=len)
    settled = min(round(SETTLING_SHARE * len(pitched)), SETTLING_HOPS)
    leaving = len(pitched) - min(round(LEAVING_SHARE * len(pitched)), LEAVING_HOPS)
    steady = midi[pitched[settled:leaving]]
    middle = np.sort(steady)[len(steady) // 2]
    about_middle = folded(steady - middle)
    # A taper, so that a part of a vibrato cycle at either end does not tip the mean.
    weights = np.hanning(len(steady) + 2)[1:-1] * (np.abs(about_middle) < STRAY_SEMITONES)
    semitones = folded(middle + np.average(about_middle, weights=weights) - written_midi)
    seconds = (hops * HOP_SECONDS for hops in (step.start, int(pitched[-1]) + 1, len(steady)))
    start, end, steady_seconds = (round(value, 2) for value in seconds)
    return Sung(step.note, start, end, round(100 * float(semitones), 1), steady_seconds)


def folded(semitones: Floats) -> Floats:
    return (semitones + 6) % 12 - 6
