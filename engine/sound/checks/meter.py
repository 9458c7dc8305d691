"""Level, peak, noise floor, clipping and pitch, with a verdict in words."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...hearing.ear import Ear
from ...hearing.observation import HOP, RATE
from ...hearing.resample import Resampler
from ...units import SILENCE_DB, Samples, power_to_db
from .readings import Levels, Reading, Verdict

MEMORY_HOPS = 600
HOLD_HOPS = 200
SETTLING_HOPS = 100
LEAST_SUNG_HOPS = 20  # more than a click or a knock
LEAST_CLIPPED_HOPS = 3
QUIETEST_VOICE_DB = -45.0
LEAST_OVER_NOISE_DB = 15.0
NOISY_ROOM_DB = -45.0
FULL_SCALE = 0.99
# A wave that was clipped and then turned down has flat tops. A sine spends 3% of its time there.
FLAT_TOP, FLAT_SHARE, FAINTEST_FLAT_TOP = 0.999, 0.1, 0.03

ZEROS = "The microphone gives only zeros. Unmute it, or allow the terminal to use it."
NO_VOICE = "No voice was heard. Sing a line, or choose another microphone with --input."
TURN_DOWN = "Turn the microphone down, or stand further from it."
TURN_UP = "Turn the microphone up, or come closer to it."
NOISY = "The room's noise is too near the voice. Come closer to the microphone, or stop the noise."


class Moment(NamedTuple):
    """One hop, as the meter heard it."""

    level_db: float
    floor_db: float
    sounding: bool
    midi: float | None
    peak: float
    clipped: bool


class Meter:
    def __init__(self, rate: int) -> None:
        self._moments: deque[Moment] = deque(maxlen=MEMORY_HOPS)
        self._resampler = Resampler(rate, RATE)
        self._ear = Ear()
        self._waiting = np.zeros(0, np.float32)
        self._peak, self._clipped = 0.0, False

    def process(self, block: Samples) -> Samples:
        self.hear(block)
        return np.zeros((len(block), 2), np.float32)

    def hear(self, block: Samples) -> list[Moment]:
        """The hops that `block` completes."""
        sizes = np.abs(np.nan_to_num(block, posinf=0.0, neginf=0.0))
        peak = float(sizes.max(initial=0.0))
        self._peak = max(self._peak, peak)
        self._clipped |= _is_clipped(sizes, peak)
        samples = np.concatenate([self._waiting, self._resampler.process(block)])
        hops, self._waiting = np.split(samples, [len(samples) // HOP * HOP])
        moments = [self._moment(hop) for hop in hops.reshape(-1, HOP)]
        if moments:
            self._moments += moments
            self._peak, self._clipped = 0.0, False
        return moments

    def reading(self) -> Reading:
        moments = list(self._moments) or [Moment(SILENCE_DB, SILENCE_DB, False, None, 0.0, False)]
        held = moments[-HOLD_HOPS:]
        verdict, advice = judge(moments)
        if verdict == "silent" and len(moments) < SETTLING_HOPS:
            verdict, advice = "listening", "Sing a line as you would in the song."
        levels = Levels(
            level_db=max(moment.level_db for moment in moments[-5:]),
            peak_db=peak_db(held),
            floor_db=noise_db(moments),
            clipping=any(moment.clipped for moment in held),
            midi=_note(moments[-15:]),
            verdict=verdict,
            advice=advice,
        )
        return Reading(levels=levels)

    def _moment(self, hop: Samples) -> Moment:
        heard = self._ear.hear(hop)
        return Moment(
            heard.level_db, heard.floor_db, heard.sounding, heard.midi, self._peak, self._clipped
        )


def judge(moments: Sequence[Moment]) -> tuple[Verdict, str]:
    if not any(moment.peak for moment in moments):
        return "silent", ZEROS
    if is_clipping(moments):
        return "clipping", TURN_DOWN
    sung_db, floor_db = voice_db(moments), noise_db(moments)
    if sung_db is None:
        return ("too quiet", NOISY) if floor_db > NOISY_ROOM_DB else ("silent", NO_VOICE)
    if sung_db < QUIETEST_VOICE_DB:
        return "too quiet", TURN_UP
    if sung_db < floor_db + LEAST_OVER_NOISE_DB:
        return "too quiet", NOISY
    return "good", "The microphone hears you well."


def voice_db(moments: Sequence[Moment]) -> float | None:
    """How loud the singing was, or None if there was none."""
    sung = sorted(moment.level_db for moment in moments if moment.sounding)
    return sung[len(sung) * 3 // 4] if len(sung) >= LEAST_SUNG_HOPS else None


def noise_db(moments: Sequence[Moment]) -> float:
    """The level between the notes. With no gap to hear it in, the ear's lower bound."""
    gaps = sorted(moment.level_db for moment in moments if not moment.sounding)
    return max(moments[-1].floor_db, gaps[len(gaps) // 4] if len(gaps) >= 10 else SILENCE_DB)


def peak_db(moments: Sequence[Moment]) -> float:
    return power_to_db(max(moment.peak for moment in moments) ** 2)


def is_clipping(moments: Sequence[Moment]) -> bool:
    return sum(moment.clipped for moment in moments) >= LEAST_CLIPPED_HOPS


def _is_clipped(sizes: Samples, peak: float) -> bool:
    if peak >= FULL_SCALE:
        return True
    flat = np.count_nonzero(sizes >= FLAT_TOP * peak)
    # Less than a cycle, or an offset with no wave on it, can look flat without being clipped.
    swings = len(sizes) >= HOP and sizes.min() < peak / 2
    return bool(peak > FAINTEST_FLAT_TOP and swings and flat > FLAT_SHARE * len(sizes))


def _note(moments: Sequence[Moment]) -> float | None:
    """The median, so that vibrato does not make the name flicker."""
    pitches = sorted(moment.midi for moment in moments if moment.midi is not None)
    return pitches[len(pitches) // 2] if 2 * len(pitches) > len(moments) else None
