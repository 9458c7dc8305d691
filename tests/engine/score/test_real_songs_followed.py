"""The simulated singer sings every real song from end to end. It is three hours of singing."""

import os
from pathlib import Path

import numpy as np
import pytest
from msgspec.structs import replace

from collavoce.engine.controls import Start
from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.options import Options
from collavoce.engine.score.reader import read_score
from collavoce.engine.session import Session

SONGS = sorted(Path(os.environ.get("COLLAVOCE_DATA", os.devnull), "scores/songs").glob("*.mxl"))
WITHIN_SECONDS = 0.3
LAST_NOTES = 10


def errors_in_seconds(score, seed):
    """For each sung note, how long after it the follower arrived there."""
    performance = sing(score, Singer(seed=seed))
    rows = []
    session = Session(
        score,
        Options(),
        performance.rate,
        on_hop=lambda hop: rows.append(hop.row),
        stop_at_end=False,
    )
    session.handle(Start(lead_in=False))
    session.process(performance.audio)
    seconds = np.array([row.seconds for row in rows])
    beats = np.array([-1 if row.beat is None else row.beat for row in rows])
    errors = []
    for beat, sung_at in zip(performance.beats, performance.seconds, strict=True):
        reached = beats >= beat - 1e-3
        arrivals = seconds[1:][reached[1:] & ~reached[:-1]]
        errors.append(min(arrivals - sung_at, key=abs, default=np.inf))
    return np.array(errors)


@pytest.mark.skipif(
    not (SONGS and os.environ.get("COLLAVOCE_SLOW")),
    reason="takes minutes: set COLLAVOCE_SLOW=1, and COLLAVOCE_DATA to a folder with scores/songs/",
)
@pytest.mark.parametrize("path", SONGS or [None], ids=lambda path: path and path.stem)
def test_a_real_song_is_followed_to_the_end(path):
    score = replace(read_score(path), followed_chords=())  # of a piano piece, its top line
    followed = np.abs(errors_in_seconds(score, seed=SONGS.index(path))) < WITHIN_SECONDS
    assert followed.mean() >= 0.8
    assert followed[-LAST_NOTES:].mean() >= 0.5
