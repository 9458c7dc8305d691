"""How long our sound takes to come back, if it does.

Cross-correlation with the phase transform (Knapp and Carter 1976), on the beginnings of partials
alone, since a held note matches itself at every period. It compares phases, so a voice on the
piano's own pitch is not taken for an echo.
"""

from typing import NamedTuple

import numpy as np

from ..observation import HOP
from . import _correlate
from .spectra import FRAME, HOPS_KEPT, History

MOST_HOPS = 64  # this and the band's width are in _correlate.c too
STRIDE = 2  # neighbouring frames overlap too much to tell anything new
MEMORY_HOPS = 150
RISE_HOPS = 3
_BAND = slice(4, 196)  # 100 Hz to 4.9 kHz
_WIDTH = _BAND.stop - _BAND.start
_FINE = 256  # points of correlation in a frame
_NEAR = np.arange(-_FINE * HOP // FRAME // 2, _FINE * HOP // FRAME // 2)  # half a hop each way
_SAME = 3  # points: half a millisecond
_TO_TIME = np.exp(2j * np.pi * np.outer(range(_WIDTH), _NEAR) / _FINE).astype(np.complex64)


class Peak(NamedTuple):
    hops: float
    clarity: float  # against the correlation that chance would give
    rival: float  # the clarity of the delay that is in use


class DelaySearch:
    def __init__(self) -> None:
        self._onsets = np.zeros((MOST_HOPS, _WIDTH), np.complex64)  # a ring, as are their weights
        self._weights = np.zeros(MOST_HOPS, np.float32)
        self._strongest = 0.0
        self._products = np.zeros((MOST_HOPS, _WIDTH), np.complex64)  # a row for each delay
        self._chance = np.zeros(MOST_HOPS, np.float32)

    def hear(self, history: History) -> None:
        now, row = history.now, history.now % MOST_HOPS
        self._strongest, self._weights[row] = _correlate.onset(
            history.played[now % HOPS_KEPT, _BAND],
            history.played[(now - RISE_HOPS) % HOPS_KEPT, _BAND],
            0.995 * self._strongest,
            self._onsets[row],
        )
        if now % STRIDE == 0:
            heard = history.heard[now % HOPS_KEPT, _BAND]
            _correlate.add(heard, self._onsets, self._weights, row, self._products, self._chance)

    def peak(self, rival_hops: float | None) -> Peak:
        strength = np.abs(self._products @ _TO_TIME)
        strength /= np.sqrt(self._chance + 10)[:, None]
        strength = strength.ravel()
        best, rival = int(strength.argmax()), 0.0
        if rival_hops is not None:
            at = max(round(rival_hops * len(_NEAR)) - _NEAR[0], _SAME)
            rival = float(strength[at - _SAME : at + _SAME + 1].max(initial=0))
        return Peak(float(best + _NEAR[0]) / len(_NEAR), float(strength[best]), rival)

    def fade(self, kept: float) -> None:
        self._products *= np.float32(kept)
        self._chance *= np.float32(kept**2)
