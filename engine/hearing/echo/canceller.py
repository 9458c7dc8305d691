"""Subtracts the echo that the path predicts, once there is known to be one."""

import numpy as np

from ...units import SILENCE_DB, Samples, power_to_db
from ..observation import HOP
from .delay import MEMORY_HOPS, DelaySearch
from .path import EchoPath
from .spectra import FRAME, TAPER, History

CLEAR = 9.0
SEARCH_HOPS = 6
MOVED_HOPS = 1.5
ALLOWANCE_DB = 5.0
_FADE = np.minimum(np.arange(HOP) / 40, 1).astype(np.float32)
_NEW, _OLD = _FADE / TAPER[-2 * HOP : -HOP], (1 - _FADE) / TAPER[-HOP:]


class EchoCanceller:
    def __init__(self) -> None:
        self.residual_db = SILENCE_DB
        self._history = History()
        self._search = DelaySearch()
        self._path: EchoPath | None = None
        self._foreseen = np.zeros(HOP, np.float32)

    @property
    def has_echo(self) -> bool:
        return self._path is not None

    def cancel(self, heard: Samples, played: Samples) -> Samples:
        self._history.append(heard, played)
        self._search.hear(self._history)
        if self._history.now % SEARCH_HOPS == 0:
            self._review()
        if self._path is None:
            self.residual_db = SILENCE_DB
            return heard
        spectrum, left = self._path.advance()
        frame = np.fft.irfft(spectrum, FRAME)
        echo = frame[-2 * HOP : -HOP] * _NEW + self._foreseen * _OLD
        self._foreseen = frame[-HOP:]
        self.residual_db = power_to_db(left) - ALLOWANCE_DB
        return heard - echo

    def _review(self) -> None:
        peak = self._search.peak()
        self._search.fade(1 - SEARCH_HOPS / MEMORY_HOPS)
        if self._path and not 0.2 < self._path.gain < 1e3:
            self._path = None
            self._search.fade(0)
        elif peak.clarity > CLEAR and (
            self._path is None or abs(peak.hops - self._path.delay_hops) > MOVED_HOPS
        ):
            self._path = EchoPath(self._history, peak.hops)
