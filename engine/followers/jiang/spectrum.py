"""A frame's spectrum, and its likelihood under a fixed template of each chord (section 2.1.3)."""

import numpy as np

from ...hearing.observation import RATE, WINDOW
from ...units import Floats, Ints, Samples, midi_to_hz
from .chords import KEYS, Kinds

BINS = 256  # up to 4 kHz. Our 1024 samples at 16 kHz give the same bins as his 512 at 8 kHz
BIN_HZ = RATE / WINDOW

# He gives none of these; they were chosen on the takes.
HARMONICS = 20
HARMONIC_FALL = 1.0  # the nth has 1 / n ** this of the fundamental's share
BUMP_BINS = 0.8  # standard deviation of a bump
BUMP_SHARE_OF_FREQUENCY = 0.004  # a high one is wider, since nothing is exactly in tune
NOISE_SHARE = 0.4  # with less, a bright low note fits a rest better than its own template
INHARMONICITY = 0.0003  # a piano's middle register

_HANN = np.hanning(WINDOW).astype(np.float32)


def magnitudes(samples: Samples) -> Floats:
    return np.abs(np.fft.rfft(samples * _HANN)[:BINS]).astype(np.float64) + 1e-12


def partial_bumps(semitones: int, harmonics: int, reach: float = np.inf) -> Floats:
    """Shape (KEYS, BINS): Gaussians on each key's partials, cut off `reach` bins from centre."""
    order = np.arange(1, harmonics + 1)[:, None]
    fundamentals = np.array([midi_to_hz(key + semitones) for key in range(KEYS)])[:, None, None]
    centres = fundamentals * order * np.sqrt(1 + INHARMONICITY * order**2) / BIN_HZ
    widths = BUMP_BINS + BUMP_SHARE_OF_FREQUENCY * centres
    away = np.abs(np.arange(BINS) - centres)
    bumps = np.exp(-0.5 * np.minimum(away / widths, 10) ** 2) * (away <= reach) / widths
    return np.asarray((bumps / order**HARMONIC_FALL).sum(axis=1))


class Templates:
    def __init__(self, kinds: Kinds, semitones: int) -> None:
        notes = partial_bumps(semitones, HARMONICS)
        chords = kinds.sounding @ (notes / np.maximum(notes.sum(axis=1, keepdims=True), 0.1))
        chords /= np.maximum(chords.sum(axis=1, keepdims=True), 1.0)
        templates = (1 - NOISE_SHARE) * chords + NOISE_SHARE / BINS
        self._logs = np.log(templates / templates.sum(axis=1, keepdims=True))

    def likelihoods(self, spectrum: Floats, kinds: Ints) -> Floats:
        """Equation 2.1, for each of these kinds of chord."""
        return np.asarray(np.exp(self._logs[kinds] @ (spectrum / spectrum.sum())))
