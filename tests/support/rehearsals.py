"""The simulated singer through a whole Session, once or several times over."""

from types import SimpleNamespace

import numpy as np

from collavoce.engine.controls import Start
from collavoce.engine.evaluation.metrics import note_errors
from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.options import Options
from collavoce.engine.score.library import find_score
from collavoce.engine.score.reader import read_score
from collavoce.engine.session import Session
from collavoce.engine.takes.learning import learn
from collavoce.engine.takes.timing import expect, forget
from support.sung_takes import stored


def traced(score, performance, column, **options):
    """The seconds of the trace, and that column of it."""
    rows = []
    session = Session(
        score,
        Options(**options),
        performance.rate,
        on_hop=lambda hop: rows.append((hop.row.seconds, getattr(hop.row, column))),
        stop_at_end=False,
    )
    session.handle(Start(lead_in=False))
    session.process(performance.audio)
    return np.array(rows, float).T


def lateness_with(score, performance, column="accompaniment_beat"):
    """For each note but the first, the seconds by which that column of the trace came after it."""
    truth = SimpleNamespace(beats=performance.beats, seconds=performance.seconds, judged_from=None)
    return note_errors(
        truth, *traced(score, performance, column), gliding=column == "accompaniment_beat"
    )


def first_and_third(name, seed, most_notes, **ways):
    """How far the piano is from each note of a bundled song, in those two rehearsals."""
    score = read_score(find_score(name))
    starts = [*map(score.note_at, score.phrases), len(score.notes)]
    route = range(max(start for start in starts if start <= most_notes))
    runs = [sing(score, Singer(seed=seed, run=run, route=route, **ways)) for run in range(3)]
    forget(score)
    first = lateness_with(expect(score), runs[0])
    for run in runs[:2]:
        learn(stored(score, run.audio))
    return np.abs(first), np.abs(lateness_with(expect(score), runs[2]))
