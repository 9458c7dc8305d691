"""The way from loudspeaker to microphone, learnt while the singer sings."""

import numpy as np

from ...units import Samples
from . import _kalman
from .spectra import BINS, HOPS_KEPT, POWER_SCALE, History, Spectra, rows

TAPS = 24
EARLY_TAPS = 2
DIRECT_SHARE = 0.6
DIRECT_WIDTH = 0.8
TAIL_DB_A_TAP = 1.0
PRIOR = 1.0
CAUTION = 4.0
LEAST = 1.0
DRIFT = 1e-5
SMOOTH = 0.7
MOST_BINS = 40
REPLAY_HOPS = 60
CATCH_UP = 3
MISFIT = 3e-3
GAIN_INERTIA = 1000.0
SHIFT_INERTIA = 1000.0
SLIDE = 0.01
_RADIANS = np.linspace(0, np.pi, BINS, dtype=np.float32)
_EVEN = np.arange(BINS) % 2 == 0


class EchoPath:
    def __init__(self, history: History, delay_hops: float) -> None:
        self.delay_hops = delay_hops
        self.gain = 1.0
        self._history = history
        self._first = max(1, round(delay_hops) - EARLY_TAPS)
        shape = _room_shape(np.arange(TAPS) + self._first - delay_hops)
        self._prior = (PRIOR * _coupling(history, round(delay_hops)) * shape).astype(np.float32)
        self._drift = DRIFT * self._prior
        self._filters = np.zeros((BINS, 1 + TAPS, 2, TAPS), np.float32)
        self._filters[:, 1:, 0] = np.diag(self._prior)
        self._unknown = np.ones(BINS, np.float32)
        self._error = np.zeros(BINS, np.float32)
        self._doubt = np.zeros(BINS, np.float32)
        self._expected = np.zeros(BINS, np.float32)
        self._echo = np.zeros(BINS, np.complex64)
        self._turn = np.ones(BINS, np.complex64)
        self._shift = self._slide = 0.0
        self._next = history.now - REPLAY_HOPS
        self._predicted = -1

    def advance(self) -> tuple[Spectra, float]:
        now = self._history.now
        for hop in range(self._next, min(now + 1, self._next + CATCH_UP)):
            self._learn(hop)
            self._next = hop + 1
        self._predict(now + 1)
        left = float(self._expected @ (self._unknown + np.float32(MISFIT)))
        return self._echo * self._turn, left * self.gain**2 * POWER_SCALE

    def _predict(self, hop: int) -> None:
        if hop != self._predicted:
            row = (hop - self._first) % HOPS_KEPT
            played = self._history.played
            _kalman.predict(self._filters, played, row, self._prior, self._echo, self._expected)
            self._predicted = hop

    def _learn(self, hop: int) -> None:
        self._predict(hop)
        heard = self._history.heard[hop % HOPS_KEPT] / self._turn
        error = heard - self._echo
        power = np.square(np.abs(error))
        self._error += np.float32(1 - SMOOTH) * (power - self._error)
        other = np.maximum(self._error, power) + np.float32(1e-12)
        worth = self._expected * (_EVEN if hop % 2 else ~_EVEN)
        worth *= self._expected > 0.01 * other
        chosen = worth > max(np.partition(worth, -MOST_BINS)[-MOST_BINS], 1e-9)
        row = (hop - self._first) % HOPS_KEPT
        played = self._history.played
        _kalman.learn(
            self._filters,
            self._doubt,
            played,
            row,
            heard,
            other,
            chosen,
            self._drift,
            CAUTION,
            LEAST,
        )
        np.divide(self._doubt, self._expected, out=self._unknown, where=chosen)
        self._track(error, other)

    def _track(self, error: Spectra, other: Samples) -> None:
        weighted = self._echo / other
        pull = error * weighted.conj()
        firmness = (weighted * self._echo.conj()).real
        self.gain *= 1 + float(pull.real.sum()) / (float(firmness.sum()) + GAIN_INERTIA)
        step = float(pull.imag @ _RADIANS) / (float(firmness @ _RADIANS**2) + SHIFT_INERTIA * 0.15)
        self._slide += SLIDE * step
        self._shift += step + self._slide
        self._turn = np.exp(np.complex64(1j * self._shift) * _RADIANS) * np.float32(self.gain)


def _room_shape(hops_after_direct: np.ndarray) -> np.ndarray:
    direct = np.exp(-0.5 * (hops_after_direct / DIRECT_WIDTH) ** 2)
    tail = 10 ** (-0.1 * TAIL_DB_A_TAP * hops_after_direct) * (hops_after_direct > 0)
    return DIRECT_SHARE * direct / direct.sum() + (1 - DIRECT_SHARE) * tail / tail.sum()


def _coupling(history: History, delay_hops: int) -> float:
    heard = np.square(np.abs(rows(history.heard, history.now, REPLAY_HOPS))).ravel()
    played = np.square(np.abs(rows(history.played, history.now - delay_hops, REPLAY_HOPS))).ravel()
    strong = played >= 1e-3 * played.max()
    return float(np.median(heard[strong] / (played[strong] + 1e-12))) + 1e-9
