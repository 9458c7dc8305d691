"""The way from loudspeaker to microphone, learnt while the singer sings."""

import numpy as np

from ...units import Floats
from ..observation import HOP
from . import _kalman
from .spectra import BINS, HOPS_KEPT, History, Spectra, rows

TAPS = 24  # as in _kalman.c
EARLY_TAPS = 2  # before the direct sound, since frames overlap
# What is expected of a room before it has been heard.
DIRECT_SHARE = 0.6
DIRECT_HOPS = 0.8
TAIL_DB_A_TAP = 0.8
PRIOR = 2.0  # times the first estimate of the echo's power

REPLAY_HOPS = 24  # a new path first learns from what is already past
FRESH_HOPS = 5  # in case the loudspeaker has only just been switched on
CATCH_UP = 3  # hops learnt in one, until it has
FOREIGN_SHARE = 1e-3  # of the echo's power: more than this, where no echo can be, is a singer
SINGER_HOPS = 70  # who is taken to be there for this long


class EchoPath:
    def __init__(self, history: History, delay_hops: float) -> None:
        self.delay_hops = self._found_hops = delay_hops
        self.gain = 1.0  # against what it was at first
        self._history = history
        self._first = max(1, round(delay_hops) - EARLY_TAPS)
        shape = _room_shape(np.arange(TAPS, dtype=float) + self._first - delay_hops)
        coupling = max(_coupling(history, round(delay_hops), n) for n in (REPLAY_HOPS, FRESH_HOPS))
        self._filters = _kalman.new_path((PRIOR * coupling * shape).astype(np.float32))
        self._echo = np.zeros(BINS, np.complex64)
        self._next = history.now - REPLAY_HOPS
        self._singer_at = self._next - SINGER_HOPS
        self._predicted: int | None = None

    @property
    def piano_alone(self) -> bool:
        """Whether all that has lately been heard lies where the piano has partials."""
        return self._next - self._singer_at >= SINGER_HOPS

    def advance(self) -> Spectra:
        """Learn from the newest frame, and give the echo in the one to come."""
        history = self._history
        for hop in range(self._next, min(history.now + 1, self._next + CATCH_UP)):
            self._predict(hop)
            heard = history.heard[hop % HOPS_KEPT]
            foreign, self.gain, shift = _kalman.learn(
                self._filters, history.played, self._row(hop), heard, self.piano_alone
            )
            self.delay_hops = self._found_hops - shift / HOP
            self._singer_at = hop if foreign > FOREIGN_SHARE else self._singer_at
            self._next = hop + 1
        self._predict(history.now + 1)
        return self._echo

    def _predict(self, hop: int) -> None:
        if hop != self._predicted:
            _kalman.predict(self._filters, self._history.played, self._row(hop), self._echo)
            self._predicted = hop

    def _row(self, hop: int) -> int:
        return (hop - self._first) % HOPS_KEPT


def _room_shape(hops_after_direct: Floats) -> Floats:
    direct = np.exp(-0.5 * (hops_after_direct / DIRECT_HOPS) ** 2)
    tail = 10 ** (-0.1 * TAIL_DB_A_TAP * hops_after_direct) * (hops_after_direct > 0)
    shape: Floats = DIRECT_SHARE * direct / direct.sum() + (1 - DIRECT_SHARE) * tail / tail.sum()
    return shape


def _coupling(history: History, delay_hops: int, hops: int) -> float:
    """Power heard over power played: the median, since a voice is in only some of the bins."""
    heard = np.square(np.abs(rows(history.heard, history.now, hops))).ravel()
    played = np.square(np.abs(rows(history.played, history.now - delay_hops, hops))).ravel()
    strong = played >= 1e-3 * played.max()
    ratios = np.sort(heard[strong] / (played[strong] + 1e-12))  # np.median imports from disk
    return float(ratios[len(ratios) // 2]) + 1e-9
