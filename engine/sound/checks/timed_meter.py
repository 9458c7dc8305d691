"""A meter that listens for a set time, and then sums up all that it heard."""

import statistics

import numpy as np

from ...hearing.observation import HOP_SECONDS
from ...units import Samples
from .meter import LEAST_SUNG_HOPS, Meter, Moment, is_clipping, judge, noise_db, peak_db, voice_db
from .readings import Levels, Reading


class TimedMeter:
    def __init__(self, rate: int, seconds: float) -> None:
        self._meter = Meter(rate)
        self._hops = max(1, round(seconds / HOP_SECONDS))
        self._moments: list[Moment] = []

    def process(self, block: Samples) -> Samples:
        self._moments += self._meter.hear(block)[: self._hops - len(self._moments)]
        return np.zeros((len(block), 2), np.float32)

    def reading(self) -> Reading:
        moments = self._moments
        if len(moments) < self._hops:
            return self._meter.reading()
        verdict, advice = judge(moments)
        pitches = [moment.midi for moment in moments if moment.midi is not None]
        levels = Levels(
            level_db=voice_db(moments) or statistics.median(moment.level_db for moment in moments),
            peak_db=peak_db(moments),
            floor_db=noise_db(moments),
            clipping=is_clipping(moments),
            midi=statistics.median_low(pitches) if len(pitches) >= LEAST_SUNG_HOPS else None,
            verdict=verdict,
            advice=advice,
        )
        return Reading(levels=levels, progress=1.0, done=True, passed=verdict == "good")
