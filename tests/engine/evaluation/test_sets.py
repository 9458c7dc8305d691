import numpy as np
import pytest

from collavoce.engine.evaluation.sets import takes_of
from collavoce.engine.hearing.ear import observations
from support.following import write_sung_take

MIDIS = (60, 64, 67, 72, 69, 65, 62, 67, 64, 60, 65, 69)


@pytest.mark.parametrize(
    ("name", "source"),
    [("rubato", "steady"), ("room", "amateur"), ("pause", "amateur"), ("restart", "amateur")],
)
def test_a_changed_take_still_has_each_note_where_its_truth_says(tmp_path, name, source):
    write_sung_take(tmp_path / source / "one", MIDIS)
    (before,), (take,) = (takes_of(n, tmp_path, tmp_path / "cache") for n in (source, name))
    audio, _ = take.audio()
    assert not np.array_equal(audio, before.audio()[0])
    pitches = [heard.midi for heard in observations(audio)]
    sung = [pitches[round(100 * seconds) + 22] for seconds in take.seconds]
    assert sung == pytest.approx([MIDIS[int(beat)] for beat in take.beats], abs=0.9)


def test_a_changed_take_is_made_again_when_its_source_changes(tmp_path):
    folder = write_sung_take(tmp_path / "amateur" / "one")
    (before,) = takes_of("room", tmp_path, tmp_path / "cache")
    lines = (folder / "truth.csv").read_text().splitlines()
    (folder / "truth.csv").write_text("\n".join(lines[:-1]))
    (after,) = takes_of("room", tmp_path, tmp_path / "cache")
    assert len(after.beats) == len(before.beats) - 1
