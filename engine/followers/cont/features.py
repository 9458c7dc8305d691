"""What is measured in each frame (sections 1.3.2 and 2.3). His frames are 6 ms apart, ours 10."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from ...hearing.observation import RATE, WINDOW
from ...units import Floats, Samples, midi_to_hz

KEYS = 128
HARMONICS = 8
PASSBAND_SEMITONES = 1.0
# He leaves these open; they were chosen on the takes.
FRAME = 768  # samples
SKIRT_BINS = 1.5  # from a trapezoid's top to its foot
AVERAGED_FRAMES = 6  # M, for his lag of about 30 ms

_HAMMING = np.hamming(FRAME).astype(np.float32)
_BINS = WINDOW // 2


class Features(NamedTuple):
    loge: float  # log energy
    dlog: float  # its change since the last frame
    mdlog: float  # the moving average of that change
    balance: float  # near 1 in a sustained note, lower in a consonant or in noise
    psm: Floats  # peak structure match, for each MIDI key
    dpsm: Floats


def _harmonic_filters() -> Samples:
    """For each key, a trapezoid on each of its first harmonics."""
    fundamentals = np.array([midi_to_hz(key) for key in range(KEYS)])[:, None, None]
    centres = fundamentals * np.arange(1, HARMONICS + 1)[:, None] * WINDOW / RATE
    half_top = centres * (2 ** (PASSBAND_SEMITONES / 24) - 1)
    outside = np.abs(np.arange(_BINS) - centres) - half_top
    return np.asarray(np.clip(1 - outside / SKIRT_BINS, 0, 1).max(axis=1), np.float32)


_FILTERS = _harmonic_filters()
_BALANCE = np.repeat([1.0, -2.0, 1.0], -(-_BINS // 3))[:_BINS]  # equation 2.2


class FeatureExtractor:
    def __init__(self) -> None:
        self._previous: Features | None = None
        self._changes = deque([0.0], maxlen=AVERAGED_FRAMES - 1)

    def measure(self, samples: Samples) -> Features:
        spectrum = np.abs(np.fft.rfft(samples[-FRAME:] * _HAMMING, WINDOW)[:_BINS]) + 1e-9
        shares = spectrum**2 / (spectrum @ spectrum)
        loge = math.log(spectrum.sum())
        psm = (_FILTERS @ shares).astype(np.float64)
        previous = self._previous
        dlog, dpsm = (loge - previous.loge, psm - previous.psm) if previous else (0.0, 0 * psm)
        mdlog = sum(self._changes) / AVERAGED_FRAMES  # equation 2.1
        self._changes.append(dlog)
        self._previous = Features(loge, dlog, mdlog, float(_BALANCE @ shares), psm, dpsm)
        return self._previous
