"""Subtracts the echo that the path predicts, once there is known to be one."""

import numpy as np
from numpy.fft import irfft

from ...units import SILENCE_DB, Samples, power_to_db
from ..observation import HOP
from .delay import MEMORY_HOPS, DelaySearch
from .path import EchoPath
from .spectra import FRAME, LOUDEST, TAPER, History

CLEAR = 9.0  # times chance
CLEARER = 1.5  # than the delay in use, or a strong reflection would take turns with it
SEARCH_HOPS = 6
REVIEW_HOPS = 18  # once there is a path
GAINS = (0.2, 30.0)  # outside these it is another path, or none: headphones were plugged in
ALLOWANCE_DB = 6.0  # so that a sound which is all ours is not clearly above it
# Each frame's last hop is too tapered to trust, and only smooths the join to the next.
_FADE = np.minimum(np.arange(HOP) / 40, 1).astype(np.float32)
_NEW, _OLD = _FADE / TAPER[-2 * HOP : -HOP], (1 - _FADE) / TAPER[-HOP:]


class EchoCanceller:
    """It adds no delay, and where it finds no echo it leaves every sample as it was."""

    def __init__(self) -> None:
        self.residual_db = SILENCE_DB  # of the newest hop, when all that is left in it is ours
        self._history = History()
        self._search = DelaySearch()
        self._path: EchoPath | None = None
        self._foreseen = np.zeros(HOP, np.float32)
        self._last_power = 0.0

    @property
    def has_echo(self) -> bool:
        return self._path is not None

    def cancel(self, heard: Samples, played: Samples) -> Samples:
        """A hop of the microphone, less the echo. `played` went out as it came in."""
        self._history.append(heard, played)
        self._search.hear(self._history)
        hops = REVIEW_HOPS if self._path else SEARCH_HOPS
        if self._history.now % hops == 0:
            self._review()
            self._search.fade(1 - hops / MEMORY_HOPS)
        self.residual_db = SILENCE_DB
        if self._path is None:
            return heard
        frame = np.asarray(irfft(self._path.advance(), FRAME), np.float32)
        voice: Samples = heard - frame[-2 * HOP : -HOP] * _NEW - self._foreseen * _OLD
        self._foreseen = frame[-HOP:]
        power = float(voice @ voice) / HOP
        if not power < LOUDEST**2:  # NaN fails the test too
            self._forget()
            return heard
        if self._path.piano_alone:
            self.residual_db = power_to_db(max(power, self._last_power)) - ALLOWANCE_DB
        self._last_power = power
        return voice

    def _review(self) -> None:
        peak = self._search.peak(self._path.delay_hops if self._path else None)
        if self._path and not GAINS[0] < self._path.gain < GAINS[1]:
            self._forget()
        elif peak.clarity > max(CLEAR, CLEARER * peak.rival):
            self._path = EchoPath(self._history, peak.hops)

    def _forget(self) -> None:
        self._path, self._foreseen = None, np.zeros(HOP, np.float32)
        self._search.fade(0)
