"""Volume and a ceiling, sample by sample, so that the result does not depend on the block size."""

import math

import numpy as np

from ..units import Samples
from ._levels import peak

CEILING = 0.89  # -1 dB leaves room for peaks between samples
RECOVERY_DB_PER_SECOND = 20.0
VOLUME_DB_PER_SECOND = 600.0  # prompt, yet without a click
_NEPERS_PER_DB = math.log(10) / 20


class Limiter:
    """Turns down at once at a peak and comes back slowly. It adds no delay."""

    def __init__(self, rate: int) -> None:
        self._recovery = RECOVERY_DB_PER_SECOND * _NEPERS_PER_DB / rate
        self._slew_db = VOLUME_DB_PER_SECOND / rate
        self._volume_db = 0.0
        self._cut = 0.0  # nepers

    def process(self, samples: Samples, volume_db: float) -> Samples:
        if not len(samples):
            return samples
        samples = self._at_volume(samples, volume_db)
        if self._cut == 0 and peak(samples) <= CEILING:
            return samples
        needed = np.log(np.maximum(np.abs(samples) / CEILING, 1.0), dtype=np.float64)
        recovered = self._recovery * np.arange(1, len(samples) + 1)
        cut = np.maximum(np.maximum.accumulate(needed + recovered), self._cut) - recovered
        self._cut = float(cut[-1])
        limited: Samples = (samples * np.exp(-cut)).astype(np.float32)
        return limited

    def _at_volume(self, samples: Samples, volume_db: float) -> Samples:
        if volume_db == self._volume_db:
            return np.asarray(samples, np.float32) * math.exp(volume_db * _NEPERS_PER_DB)
        reach = self._slew_db * np.arange(1, len(samples) + 1)
        ramp_db = np.clip(volume_db, self._volume_db - reach, self._volume_db + reach)
        self._volume_db = float(ramp_db[-1])
        return np.asarray(samples * np.exp(ramp_db * _NEPERS_PER_DB), np.float32)
