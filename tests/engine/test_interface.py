"""What `collavoce.engine` promises to programs."""

import pytest
import soundfile

from collavoce import engine
from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.score.library import find_score
from collavoce.engine.score.reader import read_score


def test_a_program_can_follow_a_recording(tmp_path):
    sung = sing(read_score(find_score("sakura")), Singer(seed=1, route=range(10)))
    soundfile.write(tmp_path / "me.wav", sung.audio, sung.rate)
    rows = list(engine.follow("sakura", tmp_path / "me.wav"))
    for beat, seconds in zip(sung.beats[1:], sung.seconds[1:], strict=True):
        row = next(row for row in rows if row.seconds > seconds + 0.15)
        assert beat <= row.beat < beat + 0.5
        assert row.accompaniment_beat == pytest.approx(row.beat, abs=0.3)
        assert row.tempo > 0 and 0 <= row.confidence <= 1


@pytest.mark.parametrize(
    ("score", "options", "cause"),
    [
        ("no-such-song", {}, "no-such-song"),
        ("sakura", {"tempo": 0}, "tempo"),
        ("sakura", {"part": "tuba"}, "tuba"),
        ("sakura", {}, "missing.wav"),
    ],
)
def test_bad_input_raises_one_kind_of_error(score, options, cause):
    with pytest.raises(engine.CollavoceError, match=cause):
        list(engine.follow(score, "missing.wav", **options))
