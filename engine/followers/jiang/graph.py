"""The state graph of figure 2.7: each chord is a row of states that loop or move on."""

import numpy as np

from ...units import Floats, Ints
from ..chain import chain_for, prune
from .chords import Chords
from .follower import BEAM, ENTRY_PROBABILITY, FRAME_SECONDS

LENGTH_SPREAD = 0.4  # he leaves it open; chosen on the takes


class StateGraph:
    """Holds the filtered probabilities of a stretch of states, which begins at `first`."""

    def __init__(self, chords: Chords, pace: float) -> None:
        counts, loops = chain_for(chords.seconds / pace / FRAME_SECONDS, LENGTH_SPREAD)
        counts[[0, -1]], loops[[0, -1]] = 1, (1 - ENTRY_PROBABILITY, 1.0)
        # A spare state at the end lets every step look one state ahead. Nothing reaches it.
        self._chord_of = np.append(np.repeat(np.arange(len(counts)), counts), len(counts) - 1)
        self._loop = loops[self._chord_of]
        before_onset = np.append(np.diff(self._chord_of) * chords.onsets[self._chord_of[1:]], 0)
        self._loop_in_silence = np.where(before_onset, 1.0, self._loop)
        self._first, self._weights = 0, np.ones(1)

    def predict(self, silent: bool) -> tuple[Ints, Floats, Floats]:
        """For the stretch and one state more: its chord, and what stays and what arrives."""
        end = self._first + len(self._weights)
        loop = (self._loop_in_silence if silent else self._loop)[self._first : end]
        staying = self._weights * loop
        arriving = np.append(0.0, self._weights - staying)
        return self._chord_of[self._first : end + 1], np.append(staying, 0.0), arriving

    def update(self, weights: Floats) -> slice:
        """Take the new weights of those states, and say which of them the beam keeps."""
        kept, self._weights = prune(weights, BEAM)
        self._first += kept.start
        return kept

    def chord_probabilities(self) -> tuple[int, Floats]:
        chords = self._chord_of[self._first : self._first + len(self._weights)]
        return int(chords[0]), np.bincount(chords - chords[0], self._weights).astype(np.float64)
