"""The simulated singer sings every real song from end to end. It is three hours of singing."""

import os
from pathlib import Path

import numpy as np
import pytest
from msgspec.structs import replace

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.score.reader import read_score
from support.rehearsals import lateness_with

SONGS = sorted(Path(os.environ.get("COLLAVOCE_DATA", os.devnull), "scores/songs").glob("*.mxl"))
WITHIN_SECONDS = 0.3
LAST_NOTES = 10


@pytest.mark.skipif(
    not (SONGS and os.environ.get("COLLAVOCE_SLOW")),
    reason="takes minutes: set COLLAVOCE_SLOW=1, and COLLAVOCE_DATA to a folder with scores/songs/",
)
@pytest.mark.parametrize("path", SONGS or [None], ids=lambda path: path and path.stem)
def test_a_real_song_is_followed_to_the_end(path):
    score = replace(read_score(path), followed_chords=())  # of a piano piece, its top line
    performance = sing(score, Singer(seed=SONGS.index(path)))
    followed = np.abs(lateness_with(score, performance, "beat")) < WITHIN_SECONDS
    assert followed.mean() >= 0.8
    assert followed[-LAST_NOTES:].mean() >= 0.5
