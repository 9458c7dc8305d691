"""How far a singer gets between two observations (Grubb 1998, chapters 2 and 3).

Score position is measured in seconds at a nominal tempo, so a singer who keeps it has rate 1.
"""

import math

import numpy as np

from ...units import Floats

CELL_SECONDS = 0.010  # section 3.5
WINDOW_CELLS = 512  # section 7.2
RATE_PRECISION_PER_SECOND = 29.48  # figure 7-2 has 0.02948 a millisecond

_DISTANCES = CELL_SECONDS * np.arange(1, WINDOW_CELLS)
_LOG_DISTANCES = np.log(_DISTANCES)


def lognormal_parameters(rate: float, elapsed_seconds: float) -> tuple[float, float]:
    """Mu and sigma squared of the distance covered (figure 7-2)."""
    variance = math.log(1 / (RATE_PRECISION_PER_SECOND * elapsed_seconds) + 1)
    return math.log(rate * elapsed_seconds) - variance / 2, variance


def distance_density(rate: float, elapsed_seconds: float) -> Floats:
    """Probability of moving on by 0, 1, 2, ... cells."""
    mu, variance = lognormal_parameters(rate, elapsed_seconds)
    density = np.exp(-((_LOG_DISTANCES - mu) ** 2) / (2 * variance)) / _DISTANCES
    return np.append(0.0, density / density.sum())


def convolve(position: Floats, distance: Floats) -> Floats:
    """Where the singer may be next, over twice the window (section 2.9)."""
    size = 2 * WINDOW_CELLS
    moved = np.fft.irfft(np.fft.rfft(position, size) * np.fft.rfft(distance, size))
    return np.maximum(moved, 0.0)  # rounding leaves the empty cells slightly negative
