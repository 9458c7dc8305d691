"""The music model and its forward procedure (section 1.3.3).

A note is an attack, a row of sustains, and a closing rest that a legato singer leaps over. A
written rest is a row of rest states. The rows' lengths carry the durations.
"""

from collections.abc import Sequence

import numpy as np

from ...hearing.observation import HOP_SECONDS
from ...units import Floats
from ..chain import chain_for, prune
from .maps import ATTACK, REST, SUSTAIN

# He refers elsewhere for the model of time. These were chosen on the takes.
LENGTH_SPREAD = 0.4
ATTACK_LOOP = 1 / 3
CLOSING_REST_LOOP = 0.5
WAITING_LOOP = 0.9  # before the entry
LEGATO = 0.5  # the chance of leaping the closing rest
MOST_STATES = 300  # ours: he computes every state of the score, which slows with its length


class NoteHmm:
    """Holds the forward variable of a stretch of states, which begins at `_first`."""

    def __init__(self, pitches: Sequence[int | None], seconds: Floats) -> None:
        is_note = np.array([midi is not None for midi in pitches])
        frames = seconds / HOP_SECONDS - is_note / (1 - ATTACK_LOOP)
        rows, loops = chain_for(frames, LENGTH_SPREAD)
        rows[[0, -1]], loops[[0, -1]] = (1, 3), (WAITING_LOOP, 1.0)  # the end never moves on
        counts = rows + 2 * is_note
        self._event = np.repeat(np.arange(len(pitches)), counts)
        self._key = np.array([midi or 0 for midi in pitches])[self._event]

        ends = np.cumsum(counts)
        attacks, closings = (ends - counts)[is_note], ends[is_note] - 1
        self._kind = np.where(is_note, SUSTAIN, REST)[self._event]
        self._kind[attacks], self._kind[closings] = ATTACK, REST

        # Row n has the probability of moving on by n states.
        stay = loops[self._event]
        stay[attacks], stay[closings] = ATTACK_LOOP, CLOSING_REST_LOOP
        leap = np.zeros(len(stay))
        leap[closings - 1] = LEGATO * (1 - stay[closings - 1])
        self._moves = np.stack((stay, 1 - stay - leap, leap))

        # Ours: in silence no note begins, so the follower waits for a singer who stops.
        self._silent_moves = self._moves.copy()
        for step in (1, 2):
            blocked = attacks[attacks >= step] - step
            self._silent_moves[step - 1, blocked] += self._silent_moves[step, blocked]
            self._silent_moves[step, blocked] = 0.0
        self._first, self._alpha = 0, np.ones(1)

    def forward(self, scores: Floats, silent: bool) -> None:
        """Equation 1.8. `scores` has a row for each kind of state, and a column for each key."""
        count = len(self._alpha)
        moves = self._silent_moves if silent else self._moves
        moved = moves[:, self._first : self._first + count] * self._alpha
        alpha = np.zeros(count + 2)
        for step, weights in enumerate(moved):
            alpha[step : step + count] += weights
        states = slice(self._first, self._first + count + 2)
        alpha *= scores[self._kind[states], self._key[states]]
        kept, self._alpha = prune(alpha, MOST_STATES)
        self._first += kept.start

    def likeliest_event(self) -> int:
        """That of the likeliest state (equation 1.9)."""
        return int(self._event[self._first + int(self._alpha.argmax())])

    def event_probabilities(self) -> tuple[int, Floats]:
        events = self._event[self._first : self._first + len(self._alpha)]
        return int(events[0]), np.bincount(events - events[0], self._alpha).astype(np.float64)
