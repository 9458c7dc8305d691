"""How long our sound takes to come back, if it does.

Cross-correlation with the phase transform (Knapp and Carter 1976), on the beginnings of partials
alone, since a held note matches itself at every period. It compares phases, so a voice on the
piano's own pitch is not taken for an echo.
"""

from typing import NamedTuple

import numpy as np

from ..observation import HOP
from .spectra import FRAME, HOPS_KEPT, History

MOST_HOPS = 64
STRIDE = 2  # neighbouring frames overlap too much to tell anything new
MEMORY_HOPS = 150
_BAND = slice(4, 196)  # 100 Hz to 4.9 kHz
_WIDTH = _BAND.stop - _BAND.start
_FINE = 256  # points of correlation in a frame
_NEAR = np.arange(-_FINE * HOP // FRAME // 2, _FINE * HOP // FRAME // 2)  # half a hop each way
FAINTEST = 1e-3  # of the strongest recent bin
_SILENT = 1e-3


class Peak(NamedTuple):
    hops: float
    clarity: float  # against the correlation that chance would give


class DelaySearch:
    def __init__(self) -> None:
        self._onsets = np.zeros((2 * MOST_HOPS, _WIDTH), np.complex64)  # twice, to slice in order
        self._weights = np.zeros(2 * MOST_HOPS, np.float32)
        self._strongest = _SILENT
        self._products = np.zeros((MOST_HOPS, _WIDTH), np.complex64)
        self._chance = np.zeros(MOST_HOPS, np.float32)

    def hear(self, history: History) -> None:
        now = history.now
        played = history.played[now % HOPS_KEPT, _BAND]
        size = np.abs(played)
        self._strongest = max(0.995 * self._strongest, float(size.max()), _SILENT)
        rise = np.maximum(size - np.abs(history.played[(now - 3) % HOPS_KEPT, _BAND]), 0)
        onset = played.conj() * (rise / np.square(size + FAINTEST * self._strongest))
        newest = -now % MOST_HOPS
        self._onsets[newest::MOST_HOPS] = onset
        self._weights[newest::MOST_HOPS] = np.vdot(onset, onset).real
        if now % STRIDE == 0:
            heard = history.heard[now % HOPS_KEPT, _BAND]
            phases = heard / (np.abs(heard) + np.float32(1e-9))
            self._products += phases * self._onsets[newest : newest + MOST_HOPS]
            self._chance += self._weights[newest : newest + MOST_HOPS]

    def peak(self) -> Peak:
        strength = np.abs(np.fft.ifft(self._products, _FINE, norm="forward")[:, _NEAR])
        strength /= np.sqrt(self._chance + 10)[:, None]
        hop, point = np.unravel_index(strength.argmax(), strength.shape)
        return Peak(float(hop + _NEAR[point] / len(_NEAR)), float(strength[hop, point]))

    def fade(self, kept: float) -> None:
        self._products *= np.float32(kept)
        self._chance *= np.float32(kept**2)
