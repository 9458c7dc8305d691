"""The recent past of the microphone and the loudspeaker, as one spectrum of each a hop."""

import numpy as np
from numpy.fft import rfft  # now, or numpy would load it from disk on the audio thread
from numpy.typing import NDArray

from ...sound._levels import peak
from ...units import Samples
from ..observation import HOP

Spectra = NDArray[np.complex64]

FRAME = 4 * HOP
BINS = FRAME // 2 + 1
HOPS_KEPT = 256
TAPER = np.sin(np.pi * (np.arange(FRAME) + 0.5) / FRAME).astype(np.float32) ** 2
LOUDEST = 4.0


class History:
    """`heard` and `played` are rings: hop number n is in row n % HOPS_KEPT."""

    def __init__(self) -> None:
        self.now = -1
        self._frames = np.zeros((2, FRAME), np.float32)
        self._rings = np.zeros((2, HOPS_KEPT, BINS), np.complex64)
        self.heard: Spectra = self._rings[0]
        self.played: Spectra = self._rings[1]

    def append(self, heard: Samples, played: Samples) -> None:
        frames = self._frames
        frames[:, :-HOP] = frames[:, HOP:]
        frames[0, -HOP:] = heard
        frames[1, -HOP:] = played
        if peak(frames) > LOUDEST:
            frames[~(np.abs(frames) <= LOUDEST)] = 0
        self.now += 1
        self._rings[:, self.now % HOPS_KEPT] = rfft(frames * TAPER)


def rows(ring: Spectra, last_hop: int, count: int) -> Spectra:
    return ring.take(np.arange(last_hop + 1 - count, last_hop + 1), axis=0, mode="wrap")
