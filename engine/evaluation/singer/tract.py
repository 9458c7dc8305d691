"""Source and filter: from a pitch and a shape of the mouth in each frame, to samples at RATE.

Each frame gets one period of the tone, built from its harmonics, and a burst of shaped noise.
Neighbouring frames are cross-faded.
"""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ...hearing.observation import RATE
from ...units import Floats, Samples
from .traits import Traits

FRAME = 80
FRAME_SECONDS = FRAME / RATE
TABLE = 512  # points in one period
HIGHEST_HARMONIC_HZ = 5500
UPPER_FORMANTS_HZ = (3300, 3900, 4900)
BANDWIDTHS_HZ = np.array([80, 100, 140, 200, 260, 400], np.float32)
MUFFLED_ABOVE_HZ = 600
HISS_OCTAVES = 0.55

_FADE = np.arange(FRAME, dtype=np.float32) / FRAME
_NOISE_WINDOW = np.sin(np.pi * np.arange(2 * FRAME, dtype=np.float32) / (2 * FRAME))
_NOISE_HZ = np.maximum(np.fft.rfftfreq(2 * FRAME, 1 / RATE), 1).astype(np.float32)


class Tract:
    def __init__(self, traits: Traits, random: Generator) -> None:
        self._traits, self._random = traits, random
        self._turns = 0.0  # the tone's phase
        self._hz = 200.0
        self._table = np.zeros((1, TABLE + 1), np.float32)
        self._noise = np.zeros((1, FRAME), np.float32)

    def sound(self, hz: Floats, shapes: Floats) -> Samples:
        """`shapes` has a `Shape` a row. Each is reached at the end of its frame."""
        tone, aspiration, hiss, hiss_hz, muffle = shapes.T[:5, :, None].astype(np.float32)
        upper = np.tile(UPPER_FORMANTS_HZ, (len(hz), 1))
        formants = np.hstack([shapes[:, 5:], upper]).astype(np.float32) * self._traits.tract_scale
        formants[:, 0] = np.maximum(formants[:, 0], 1.05 * hz)  # a high voice drops the jaw
        voiced = self._play(hz, tone * self._periods(hz, formants, muffle))

        breath = _unit(np.abs(self._filter(_NOISE_HZ, formants, muffle, damping=2.5)))
        friction = _unit(np.exp(-0.5 * (np.log2(_NOISE_HZ / hiss_hz) / HISS_OCTAVES) ** 2) + 0.03)
        noise = self._hiss(
            breath * (aspiration + self._traits.breathiness * tone) + friction * hiss
        )
        return np.asarray((voiced + noise).ravel() * self._traits.level, np.float32)

    def _periods(self, hz: Floats, formants: Samples, muffle: Samples) -> Samples:
        count = int(np.clip(HIGHEST_HARMONIC_HZ / hz.min(), 1, TABLE // 4))
        numbers = np.arange(1, count + 1, dtype=np.float32)
        harmonics_hz = hz.astype(np.float32)[:, None] * numbers
        source = numbers**-self._traits.tilt * np.clip(
            (HIGHEST_HARMONIC_HZ - harmonics_hz) / 500, 0, 1
        )
        spectrum = np.zeros((len(hz), TABLE // 2 + 1), np.complex64)
        spectrum[:, 1 : count + 1] = _unit(source * self._filter(harmonics_hz, formants, muffle))
        periods = np.fft.irfft(spectrum) * (TABLE / 2**0.5)
        return np.hstack([periods, periods[:, :1]], dtype=np.float32)

    def _filter(
        self, hz: Samples, formants: Samples, muffle: Samples, damping: float = 1.0
    ) -> NDArray[np.complex64]:
        widths = BANDWIDTHS_HZ * self._traits.bandwidth_scale * damping
        ratios = hz[..., None, :] / formants[:, :, None]
        poles = 1 - ratios * ratios + 1j * ratios * (widths / formants)[:, :, None]
        shut = 1 + muffle * (hz / MUFFLED_ABOVE_HZ) ** 1.5
        return np.asarray(1 / (poles.prod(axis=1) * shut), np.complex64)

    def _play(self, hz: Floats, periods: Samples) -> Samples:
        before = np.append(self._hz, hz[:-1])
        turns = self._turns + np.cumsum(before[:, None] + (hz - before)[:, None] * _FADE) / RATE
        tables = np.vstack([self._table, periods])
        self._turns, self._hz, self._table = turns[-1] % 1, hz[-1], tables[-1:]
        places = (turns - np.floor(turns)).reshape(-1, FRAME) * TABLE
        points = places.astype(np.intp)
        between = (places - points).astype(np.float32)
        points += np.arange(len(hz))[:, None] * (TABLE + 1)
        old, new = (
            flat[points] * (1 - between) + flat[points + 1] * between
            for flat in (tables.ravel(), periods.ravel())
        )
        return np.asarray(old + (new - old) * _FADE)

    def _hiss(self, spectra: Samples) -> Samples:
        white = self._random.standard_normal((len(spectra), 2 * (FRAME + 1)), np.float32)
        bursts = np.fft.irfft(spectra * white.view(np.complex64)) * (FRAME * _NOISE_WINDOW)
        fading = np.vstack([self._noise, bursts[:, FRAME:]])
        self._noise = fading[-1:]
        return np.asarray(fading[:-1] + bursts[:, :FRAME])


def _unit(rows: NDArray[np.inexact]) -> Samples:
    return np.asarray(rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-12))
