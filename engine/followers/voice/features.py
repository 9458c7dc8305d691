"""What the network is told about each hop. Nothing here depends on the microphone's gain."""

import numpy as np

from ...hearing.observation import HOP_SECONDS, RATE, Observation
from ...units import SILENCE_DB, Samples, octave_folded

BANDS = 32
FEATURES = BANDS + 8
FRAME = 400
FRAME_FALL = 64  # the window peaks 4 ms before the newest sample, so that an onset shows at once
FFT_SIZE = 512
BAND_RANGE_HZ = (100.0, 7200.0)
RANGE_DB = 55.0  # anything further under the singer's level counts as silence
LEVEL_DECAY_DB = 2.0 * HOP_SECONDS
LEAST_LEVEL_OVER_FLOOR_DB = 20.0


def _window() -> Samples:
    rise = np.sin(np.linspace(0, np.pi / 2, FRAME - FRAME_FALL)) ** 2
    window = np.concatenate([rise, np.cos(np.linspace(0, np.pi / 2, FRAME_FALL + 2)[1:-1])])
    return np.asarray(window / np.sqrt(np.sum(window**2) * FFT_SIZE / 2), np.float32)


def _mel_bands() -> Samples:
    """Triangles, with each bin twice: once for its real part, once for its imaginary part."""
    mel = np.log1p(np.repeat(np.fft.rfftfreq(FFT_SIZE, 1 / RATE), 2) / 700)
    low, high = np.log1p(np.array(BAND_RANGE_HZ) / 700)
    centres, step = np.linspace(low, high, BANDS, retstep=True)
    return np.asarray(np.maximum(0, 1 - np.abs(mel - centres[:, None]) / step), np.float32)


_WINDOW, _MEL_BANDS = _window(), _mel_bands()


class Features:
    """Band levels against the singer's recent loudest, then level, periodicity and pitch motion."""

    def __init__(self) -> None:
        self._singer_db = SILENCE_DB
        self._last_midi = 60.0
        self._mean_midi = 60.0
        self._frame = np.zeros(FFT_SIZE, np.float32)
        self._values = np.zeros(FEATURES, np.float32)

    def of(self, observation: Observation) -> Samples:
        """FEATURES values of about unit size, valid until the next call."""
        level_db, midi = observation.level_db, observation.midi
        self._singer_db = max(
            self._singer_db - LEVEL_DECAY_DB,
            observation.floor_db + LEAST_LEVEL_OVER_FLOOR_DB,
            SILENCE_DB if midi is None else level_db,
        )
        np.multiply(observation.samples[-FRAME:], _WINDOW, out=self._frame[:FRAME])
        parts = np.fft.rfft(self._frame).view(np.float32)
        bands = _MEL_BANDS @ (parts * parts)
        bands *= 10 ** ((RANGE_DB / 2 - self._singer_db) / 10)
        bands += 10 ** (-RANGE_DB / 20)
        np.log10(bands, out=self._values[:BANDS])

        step = departure = 0.0
        if midi is not None:
            step, departure = (
                octave_folded(midi - self._last_midi),
                octave_folded(midi - self._mean_midi),
            )
            self._last_midi, self._mean_midi = midi, midi - 0.9 * departure
        self._values[BANDS:] = (
            max(level_db - self._singer_db, -RANGE_DB) / 12 + 1,
            min(level_db - observation.floor_db, 30) / 10 - 1.5,
            4 * observation.periodicity - 2,
            midi is not None,
            0 if midi is None else (midi - 60) / 12,
            max(-2, min(2, 4 * step)),
            max(-2.5, min(2.5, departure)),
            min(2.5, abs(departure)),
        )
        return self._values
