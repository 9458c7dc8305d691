"""The slow, reliable matcher: discrete notes against the score, with no use of tempo.

It goes forward if a match, less the events jumped over, is worth more than staying put. As
printed, it keeps one place and never reconsiders. He suggests keeping a total for every place, as
Dannenberg 1984 does, and with `vectorised` it does so.
"""

from collections.abc import Sequence

import numpy as np

from ...units import Floats, octave_folded

WORTHLESS_SEMITONES = 1.0  # a match's value falls from 1 to 0 over this error
EXTRA_REST_PENALTY = 0.0  # a breath must not jump to a written rest

# He leaves these to whoever prepares the score. They were chosen on the takes.
NOTE_SECONDS, SKIP_NOTE_PENALTIES = (0.1, 1.0), (0.4, 0.8)  # a short note often goes undetected
REPEATED_NOTE_SHARE = 0.6  # of that penalty, since a repeated pitch does too
SKIP_REST_PENALTY = 0.3
EXTRA_NOTE_PENALTY = 0.3  # waived so far as the note is the present one, detected again
REST_VALUE = 1.0


def semitones_apart(sung: Floats | float, written: Floats | float) -> Floats:
    """Unlike in the paper, any octave counts."""
    return np.abs(octave_folded(np.asarray(sung - written, np.float64)))


class SlowMatcher:
    def __init__(self, pitches: Sequence[int | None], seconds: Floats, vectorised: bool) -> None:
        self.event = 0
        self._vectorised = vectorised
        self._is_rest = np.array([midi is None for midi in pitches])
        self._pitches = np.array([midi or 0 for midi in pitches], float)
        notes = np.interp(seconds, NOTE_SECONDS, SKIP_NOTE_PENALTIES)
        notes[1:][np.diff(self._pitches) == 0] *= REPEATED_NOTE_SHARE
        self._skipping = np.cumsum(np.where(self._is_rest, SKIP_REST_PENALTY, notes))
        self._totals = np.append(0.0, np.full(len(pitches) - 1, -np.inf))

    def match(self, midi: float | None) -> None:
        """Take a note, or None for a rest."""
        if midi is None:
            values = np.where(self._is_rest, REST_VALUE, -np.inf)
            staying = self._totals - EXTRA_REST_PENALTY
        else:
            values = 1 - semitones_apart(midi, self._pitches) / WORTHLESS_SEMITONES
            values[self._is_rest] = -np.inf
            staying = self._totals - EXTRA_NOTE_PENALTY * (1 - np.maximum(values, 0))
        # The best way to come to each event from an earlier one, paying for those in between.
        reaching = np.maximum.accumulate(self._totals + self._skipping) - self._skipping
        self._totals = np.maximum(staying, np.append(-np.inf, reaching[:-1]) + values)
        self.event = int(self._totals.argmax())
        if not self._vectorised:
            self._totals[np.arange(len(values)) != self.event] = -np.inf
