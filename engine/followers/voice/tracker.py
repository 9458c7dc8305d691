"""Where the singer is, from what the network hears. The beam itself is in _beam.c."""

import math
from collections.abc import Sequence

import numpy as np

from ...hearing.observation import HOP_SECONDS
from ...score.model import Score
from ...score.phones import Sounds
from ...units import Floats, Samples
from ..progress import first_note_from
from ..protocol import WAITING_BEATS, Belief
from . import _beam
from .line import note_table
from .parameters import Parameters

# An entry that the piano has not just led up to might be talk, so it must be nearly certain.
UNANNOUNCED_ENTRY = 0.995
ANNOUNCED_HOPS = 100
LEAST_DOUBT = 1e-4
SETTLED_NOTES = 3  # until then, the start may yet turn out to have been a false one


class Tracker:
    def __init__(
        self, score: Score, sounds: Sequence[Sounds], parameters: Parameters, prior: Samples
    ) -> None:
        self._score = score
        self._parameters = parameters
        self._table = note_table(score, sounds)
        self._state = _beam.create(parameters, prior)
        # Row r of the table covers the beats from _edges[r] to _edges[r + 1].
        self._edges = [0.0, *(note.beat for note in score.notes), score.notes[-1].end]
        self._edge_array = np.array(self._edges)
        self.start(0.0, 1.0)

    def start(self, beat: float, pace: float) -> None:
        self._first_row = self._row = first_note_from(self._score, beat)
        self._under_way = False
        self._slowness = -math.log(pace)
        self._cued_row, self._cue_hops = 0, 0.0
        _beam.start(self._state, self._row, self._slowness)

    def step(self, heard: Samples, midi: float, piano_beat: float | None = None) -> Belief:
        """Take the network's output for a hop, and its pitch in the written key or NaN."""
        self._take_cue(piano_beat)
        at_entry = self._row in (self._first_row, self._cued_row - 1)
        announced = self._cued_row and abs(self._cue_hops) < ANNOUNCED_HOPS
        entered = UNANNOUNCED_ENTRY if at_entry and not announced else self._parameters.entered
        self._row, progress, self._slowness, confidence, place_confidence, wait_hops = _beam.step(
            self._state, self._table, heard, midi, entered, self._cued_row, self._cue_hops
        )
        self._under_way |= self._row > self._first_row + SETTLED_NOTES
        self._under_way &= self._row > 0
        begins, ends = self._edges[self._row], self._edges[self._row + 1]
        beat = begins + progress * (ends - begins)
        if piano_beat is not None and self._row == self._cued_row - 1:
            beat = piano_beat
        beat = max(begins, min(beat, ends - WAITING_BEATS))
        return Belief(
            beat if self._under_way or self._row != self._first_row else None,
            self._score.tempo_map.tempo_at(beat) * math.exp(-self._slowness),
            self._calibrated(confidence),
            wait_hops * HOP_SECONDS,
            min(place_confidence, 1.0),
        )

    def density(self, edges: Floats) -> Floats:
        rows, progress, shares = (
            np.frombuffer(_beam.hypotheses(self._state), np.float32).reshape(-1, 3).T
        )
        begins, ends = (self._edge_array[rows.astype(int) + side] for side in (0, 1))
        beats = np.minimum(begins + progress * (ends - begins), ends - WAITING_BEATS)
        bins = np.searchsorted(edges, np.maximum(beats, begins), side="right")
        return np.bincount(bins, shares, len(edges) + 1)[1:-1].astype(np.float64)

    def _calibrated(self, share: float) -> float:
        odds = (share + LEAST_DOUBT) / (max(0.0, 1 - share) + LEAST_DOUBT)
        odds = self._parameters.confidence_scale * math.pow(odds, self._parameters.confidence_power)
        return odds / (1 + odds)

    def _take_cue(self, piano_beat: float | None) -> None:
        """Work out which entry the piano is leading up to, and count on once it waits there."""
        self._cue_hops -= 1
        if piano_beat is None:
            if self._row != self._cued_row - 1:
                self._cued_row = 0
            return
        row = max(self._score.note_at(piano_beat) + 2, self._first_row + 1)
        if row < len(self._table):
            tempo_map = self._score.tempo_map
            seconds = tempo_map.seconds_at(self._edges[row]) - tempo_map.seconds_at(piano_beat)
            hops = seconds * math.exp(self._slowness) / HOP_SECONDS
            if row != self._cued_row or self._edges[row] - piano_beat > 2 * WAITING_BEATS:
                self._cued_row, self._cue_hops = row, hops
