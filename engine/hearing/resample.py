"""A streaming change of sample rate.

Libraries' resamplers hold back 10 ms or more to get a steep filter. This one delays by under 1 ms.
"""

from math import gcd

import numpy as np

from ..units import Samples
from . import _resample

ZERO_CROSSINGS = 12  # of the sinc, on each side
CUTOFF = 0.92  # of the lower Nyquist frequency
KAISER_BETA = 7.0
MOST_PHASES = 640  # enough to be exact for every usual rate


class Resampler:
    """Causal, and the result does not depend on how the input is cut into blocks.

    After n samples in, ceil(n * rate_out / rate_in) have come out.
    """

    def __init__(self, rate_in: int, rate_out: int) -> None:
        common = gcd(rate_in, rate_out)
        self._up, self._down = rate_out // common, rate_in // common
        self._filters = _polyphase_filters(self._up, self._down)
        self._past = np.zeros(self._filters.shape[1] - 1, np.float32)
        self._offset = 0  # of the next output from the next input, in 1/up of a sample

    def process(self, samples: Samples) -> Samples:
        samples = np.asarray(samples, np.float32)
        if self._up == self._down or not len(samples):
            return samples
        joined = np.concatenate((self._past, samples))
        self._past = joined[len(samples) :]
        offset, span = self._offset, len(samples) * self._up
        self._offset = (offset - span) % self._down
        output = np.empty(len(range(offset, span, self._down)), np.float32)
        taps = self._filters.shape[1]
        _resample.filter(joined, self._filters, output, taps, self._up, self._down, offset)
        return output


def _polyphase_filters(up: int, down: int) -> Samples:
    """A windowed sinc for each fraction of a sample, oldest tap first."""
    stretch = max(1.0, down / up)
    half = 4 * round(ZERO_CROSSINGS * stretch / 4)  # the kernel takes eight taps at a time
    phases = min(up, MOST_PHASES)
    distance = np.arange(1 - half, half + 1) - np.arange(phases)[:, None] / phases
    window = np.i0(KAISER_BETA * np.sqrt(np.maximum(0, 1 - (distance / half) ** 2)))
    filters = np.sinc(distance * CUTOFF / stretch) * window
    return np.asarray(filters / filters.sum(axis=1, keepdims=True), np.float32)
