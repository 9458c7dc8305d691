"""The simulated singer with the real hearing, follower and accompanist."""

from itertools import groupby

import numpy as np

from collavoce.engine.accompanist.chart import Chart
from collavoce.engine.evaluation.listening_singer import Listening, sing_together
from collavoce.engine.evaluation.singer import Singer
from collavoce.engine.options import Options
from support.rehearsals import traced
from support.tunes import tune

VERSE = (
    "60 62 64:0.5 65:0.5 67 | 69 67 65:2 | 64 65 67:1.5 69:0.5 72 71 69 r:1 | "
    "67 64 65:0.5 64:0.5 62 60 62 64:2 | 67:1.5 65:0.5 64 62 59 62 60 r:1 | "
)
WORDS = (
    "Down by the old mill stream we go, where the wil- lows bend so low, "
    "and the day is long and kind to us, with the sun be- hind the hill "
)
THREE_MINUTES = tune("r:4 " + VERSE * 9, tempo=96, piano=True, words=WORDS * 9)
LISTENERS = {
    "aloof": Listening(phase_gain=0.15, period_gain=0.02),
    "usual": Listening(),
    "slow to react": Listening(phase_gain=0.4, period_gain=0.08, reaction_seconds=0.35),
    "timid": Listening(phase_gain=0.5, period_gain=0.1, bias_seconds=0.02),
    "eager": Listening(phase_gain=0.5, period_gain=0.1, bias_seconds=-0.02, early_share=1.0),
}


def three_minutes(listener, accompanist="pianist"):
    singer = Singer(seed=list(LISTENERS).index(listener), rubato=0.04)
    options = Options(accompanist=accompanist)
    return sing_together(THREE_MINUTES, options, singer, LISTENERS[listener])


class Accompanied:
    """A performance that does not listen, and when the accompaniment was heard at each beat."""

    def __init__(self, score, performance, **options):
        self.chart, self.performance = Chart(score), performance
        self._seconds, beats = traced(score, performance, "accompaniment_beat", **options)
        self._furthest = np.maximum.accumulate(np.nan_to_num(beats, nan=-1.0))

    def times(self, beats):
        """When each was first passed, or infinity."""
        rows = np.searchsorted(self._furthest, beats)
        return np.array(
            [
                np.interp(beat, self._furthest[row - 1 : row + 1], self._seconds[row - 1 : row + 1])
                if row < len(self._seconds)
                else np.inf
                for beat, row in zip(beats, rows, strict=True)
            ]
        )

    def lateness(self):
        return self.times(self.performance.beats) - self.performance.seconds

    def lateness_at_entries(self):
        entries = [self.chart.cues[sung.note].entry for sung in self.performance.notes]
        return self.lateness()[entries]

    def solos(self):
        """The paces from strike to strike, in each introduction and interlude of three or more.

        Fermatas are left out, and so is whatever the singer's entry cut short.
        """
        chart, score = self.chart, self.chart.score
        sung_at = {sung.note: sung.seconds for sung in self.performance.notes}
        fermatas = [mark.end for mark in score.markings if mark.kind == "fermata"]
        alone = sorted(filter(chart.piano_alone, {note.beat for note in score.accompaniment}))
        for entry, group in groupby(alone, chart.note_from):
            beats = np.array(list(group))
            times = self.times(beats)
            played = times < sung_at.get(entry, 0.0) - 0.15  # the singer's consonant is heard first
            beats, times = beats[played], times[played]
            unheld = np.diff(np.searchsorted(sorted(fermatas), beats, side="right")) == 0
            paces = (np.diff([chart.place_of(beat) for beat in beats]) / np.diff(times))[unheld]
            if len(paces) >= 2:
                yield paces
