"""Instantaneous pitch and power, from a harmonic sum of a nearly constant-Q spectrum."""

import numpy as np

from ...hearing.observation import RATE
from ...units import Floats, Samples, hz_to_midi

# His N is 20 to 30 ms, for a soprano, and reaches down to 133 Hz. Ours must reach a bass.
LONGEST_WINDOW = 768  # samples
LOWEST_Q, Q = 4, 17
STEPS_AN_OCTAVE = 24  # quarter tones
HIGHEST_HZ = 1500.0  # of a fundamental; he searches up to the Nyquist frequency
FINDING_WEIGHTS = np.array([1, 0.9, 0.8, 0.7, 0.7, 0.7, 0.7, 0.7])
SHARPENING_WEIGHTS = np.arange(1.0, 9.0)
LEAST_QUALITY = 0.6

_LOWEST_HZ = LOWEST_Q * RATE / LONGEST_WINDOW
_STEPS = np.arange(int(STEPS_AN_OCTAVE * np.log2(RATE / 2 / _LOWEST_HZ)))
_HZ = _LOWEST_HZ * 2 ** (_STEPS / STEPS_AN_OCTAVE)
# For each fundamental, the steps of its harmonics. One past the last stands for "too high".
_HARMONICS = np.minimum(
    _STEPS[_HZ < HIGHEST_HZ, None] + np.rint(STEPS_AN_OCTAVE * np.log2(range(1, 9))).astype(int),
    len(_STEPS),
)
_HANN = np.hanning(LONGEST_WINDOW).astype(np.float32)


def _kernels() -> Samples:
    """Equation 1 as a matrix, cosines then sines. Every window ends at the newest sample."""
    lengths = np.minimum(LONGEST_WINDOW, Q * RATE / _HZ)[:, None]
    age = np.arange(LONGEST_WINDOW)[::-1]
    windows = (age < lengths) * (1 - np.cos(2 * np.pi * age / lengths)) / (2 * lengths)
    phases = 2 * np.pi * _HZ[:, None] * age / RATE
    return np.concatenate((windows * np.cos(phases), windows * np.sin(phases)), dtype=np.float32)


_KERNELS = _kernels()


def pitch_and_power(samples: Samples) -> tuple[float | None, float]:
    newest = samples[-LONGEST_WINDOW:]
    power = 2 * float(_HANN @ newest**2) / LONGEST_WINDOW
    spectrum = np.append(np.hypot(*(_KERNELS @ newest).reshape(2, -1)), 0.0)
    harmonics = spectrum[_HARMONICS]
    best = 1 + int(np.argmax(harmonics[1:-1] @ FINDING_WEIGHTS))  # equation 2
    if _quality(harmonics[best], newest, _HZ[best]) < LEAST_QUALITY:
        return None, power
    correction = quarter_tone_correction(*(harmonics[best - 1 : best + 2] @ SHARPENING_WEIGHTS))
    return hz_to_midi(_HZ[best]) + correction / 2, power


def quarter_tone_correction(below: float, peak: float, above: float) -> float:
    if peak <= max(below, above):
        return 0.5 if above > below else -0.5
    f1, f2 = 1 - below / peak, 1 - above / peak
    return float((f1 - f2) / (2 * (f1 + f2) - 3 * f1 * f2))


def _quality(harmonics: Floats, newest: Samples, hz: float) -> float:
    """The share of the power, up to the eighth harmonic, that is in the harmonics."""
    bins = np.fft.rfft(newest * _HANN)[: round(8.5 * hz * LONGEST_WINDOW / RATE)]
    total = 2 * float(np.vdot(bins, bins).real) / (0.375 * LONGEST_WINDOW**2)  # Hann keeps 3/8
    return 8 * float(harmonics @ harmonics) / total if total else 0.0  # amplitude A gives S = A/4
