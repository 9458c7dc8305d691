"""The simulated singer through a whole Session, once or several times over."""

from types import SimpleNamespace

import numpy as np

from collavoce.engine.controls import Start
from collavoce.engine.evaluation.metrics import note_errors
from collavoce.engine.options import Options
from collavoce.engine.session import Session


def lateness_with(score, performance, column="accompaniment_beat"):
    """For each note but the first, the seconds by which that column of the trace came after it."""
    rows = []
    session = Session(
        score,
        Options(),
        performance.rate,
        on_hop=lambda hop: rows.append((hop.row.seconds, getattr(hop.row, column))),
        stop_at_end=False,
    )
    session.handle(Start(lead_in=False))
    session.process(performance.audio)
    truth = SimpleNamespace(beats=performance.beats, seconds=performance.seconds, judged_from=None)
    return note_errors(truth, *np.array(rows, float).T, gliding=column == "accompaniment_beat")
