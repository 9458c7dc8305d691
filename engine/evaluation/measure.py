"""One take through the whole engine, as `follow` runs it, measured against its truth."""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from ..errors import CollavoceError
from ..followers.protocol import Belief, Follower
from ..hearing.observation import Observation
from ..offline import trace_recording
from ..options import Options
from ..score.model import Score
from ..units import Floats
from . import metrics
from .take import Take

HOPS_A_FRAME = 3  # the density is looked at about as often as Jiang's, every 32 ms
JIANG_FAILURE_PERCENT = 40.0


class Measurement(Struct, frozen=True):
    take: str
    told_tempo: float
    audio_seconds: float
    follower_cpu_seconds: float
    tracking: list[float]  # the error in seconds of each note but the first
    together: list[float]
    eighth_note_changes: list[float]
    frame_accuracy: float | None  # percent; None if the truth has no two notes in a row


class Course(NamedTuple):
    """Where the follower and the accompaniment were, hop by hop; NaN before they begin."""

    seconds: Floats
    beats: Floats
    accompaniment_beats: Floats
    frame_seconds: list[float]
    densities: list[Floats]  # one for each of those, if they were asked for


def measure(
    take: Take, score: Score, options: Options, follower: Follower, edges: Floats | None = None
) -> tuple[Measurement, Course]:
    """With `edges`, in beats, the follower's density over them is kept."""
    if take.beats[-1] > score.beats:
        raise CollavoceError(
            f"The truth of {take.name} has a note at beat {take.beats[-1]:g}, but its score ends "
            f"at {score.beats:g}.\nCount beats in quarter notes from 0, with repeats unfolded."
        )
    tempo = options.tempo or take.told_tempo
    watched = _Watched(follower, metrics.TrueSpans(take, score), edges)
    rows = trace_recording(score, replace(options, tempo=tempo), take.audio_path, watched)
    columns = [(row.seconds, row.beat, row.accompaniment_beat) for row in rows]
    seconds, beats, accompaniment = np.array(columns, float).reshape(-1, 3).T
    seconds = seconds.round(3)  # as a trace file has them
    measurement = Measurement(
        take.name,
        tempo,
        float(seconds.max(initial=0.0)),
        watched.cpu_seconds,
        metrics.note_errors(take, seconds, beats.round(4)).tolist(),
        metrics.note_errors(take, seconds, accompaniment.round(4), gliding=True).tolist(),
        metrics.eighth_note_changes(take, seconds, accompaniment.round(4)).tolist(),
        100 * float(np.mean(watched.on_true_note)) if watched.on_true_note else None,
    )
    course = Course(seconds, beats, accompaniment, watched.frame_seconds, watched.densities)
    return measurement, course


class Figures(NamedTuple):
    """Of one take or many."""

    tracking: metrics.Summary
    together: metrics.Summary
    frame_accuracy: float | None  # averaged over takes, as Jiang's is
    failures: int  # takes that he would call failed
    wobble: float | None


def figures(measurements: Sequence[Measurement]) -> Figures:
    accuracies = [one.frame_accuracy for one in measurements if one.frame_accuracy is not None]
    return Figures(
        metrics.summarise([np.array(one.tracking) for one in measurements]),
        metrics.summarise([np.array(one.together) for one in measurements]),
        float(np.mean(accuracies)) if accuracies else None,
        sum(accuracy < JIANG_FAILURE_PERCENT for accuracy in accuracies),
        metrics.wobble([np.array(one.eighth_note_changes) for one in measurements]),
    )


class _Watched:
    """A follower, with a note kept of its time and its density. It learns nothing of the truth."""

    def __init__(self, follower: Follower, spans: metrics.TrueSpans, edges: Floats | None) -> None:
        self._follower, self._spans, self._edges = follower, spans, edges
        self._hops = 0
        self.cpu_seconds = 0.0
        self.on_true_note: list[float] = []
        self.frame_seconds: list[float] = []
        self.densities: list[Floats] = []

    def start(self, beat: float, pace: float) -> None:
        self._follower.start(beat, pace)

    def transpose(self, semitones: int) -> None:
        self._follower.transpose(semitones)

    def density(self, edges: Floats) -> Floats:
        return self._follower.density(edges)

    def hear(self, observation: Observation, piano_beat: float | None = None) -> Belief:
        began = time.thread_time()
        belief = self._follower.hear(observation, piano_beat)
        self.cpu_seconds += time.thread_time() - began
        self._hops += 1
        if self._hops % HOPS_A_FRAME == 0:
            if span := self._spans.at(observation.seconds):
                self.on_true_note.append(float(self.density(np.array(span))[0]))
            if self._edges is not None:
                self.frame_seconds.append(observation.seconds)
                self.densities.append(self.density(self._edges))
        return belief
