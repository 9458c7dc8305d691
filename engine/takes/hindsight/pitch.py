"""The pitch that a listener would give a sung note: after the scoop, through the vibrato."""

import numpy as np
from msgspec import Struct

from ...hearing.observation import HOP_SECONDS
from ...units import Floats, octave_folded
from .search import Step

SETTLING_SHARE, SETTLING_HOPS = 0.25, 15  # left out at the start, whichever is less
LEAVING_SHARE, LEAVING_HOPS = 0.15, 8  # and at the end
GLIDE_SEMITONES = 0.9  # from the middle of the note; more is left out where it slides so far
GLIDE_IN_HOPS, GLIDE_OUT_HOPS = 2, 4  # how long a slide takes over that last stretch
VIBRATO_HOPS = 17  # one cycle
FEWEST_PITCHED_HOPS = 3
RINGING_HOPS = 3  # of the note before
CONSONANT_SHARE, CONSONANT_HOPS = 0.5, 20  # of the note after, whichever is less
VOWEL_SHARE, VOWEL_HOPS = 0.3, 6  # of what lies between them, likewise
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
    if len(pitched) < FEWEST_PITCHED_HOPS or _is_hollow(midi[step.start : step.end]):
        return None
    pitched = max(np.split(pitched, 1 + np.flatnonzero(np.diff(pitched) > SILENCE_HOPS)), key=len)
    steady = _steady_part(midi[pitched])
    middle = _middle(steady)
    about_middle = octave_folded(steady - middle)
    # The mean of every whole cycle, so that a part of one at either end does not tip it.
    cycle = min(VIBRATO_HOPS, len(steady))
    weights = np.convolve(np.ones(cycle), np.ones(len(steady) - cycle + 1))
    weights *= np.abs(about_middle) < STRAY_SEMITONES
    semitones = np.average(octave_folded(middle - written_midi) + about_middle, weights=weights)
    seconds = (hops * HOP_SECONDS for hops in (step.start, int(pitched[-1]) + 1, len(steady)))
    start, end, steady_seconds = (round(value, 2) for value in seconds)
    return Sung(step.note, start, end, round(100 * float(semitones), 1), steady_seconds)


def _is_hollow(midi: Floats) -> bool:
    """Where a note is left out, its neighbours still reach into its time."""
    core = midi[RINGING_HOPS : -min(round(CONSONANT_SHARE * len(midi)), CONSONANT_HOPS)]
    return int(np.count_nonzero(~np.isnan(core))) < min(VOWEL_SHARE * len(core), VOWEL_HOPS)


def _steady_part(midi: Floats) -> Floats:
    count = len(midi)
    far = np.abs(octave_folded(midi - _middle(midi))) > GLIDE_SEMITONES
    first = min(round(SETTLING_SHARE * count), SETTLING_HOPS)
    last = count - 1 - min(round(LEAVING_SHARE * count), LEAVING_HOPS)
    while first < count // 2 and far[max(first - GLIDE_IN_HOPS, 0)]:
        first += 1
    while last > count // 2 and far[min(last + GLIDE_OUT_HOPS, count - 1)]:
        last -= 1
    return midi[first : last + 1]


def _middle(midi: Floats) -> float:
    """One of the pitches: a median of two could fall between octaves."""
    return float(np.sort(midi)[len(midi) // 2])
