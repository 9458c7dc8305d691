import pytest

from collavoce.engine.errors import CollavoceError
from collavoce.engine.evaluation.take import TEMPO_ERRORS, find_takes, read_take


def folder_of(path, **changes):
    files = {"audio.flac": "", "score.musicxml": "", "truth.csv": "beat,seconds\n0,1\n1,1.5\n2,2"}
    path.mkdir(parents=True)
    for name, text in (files | changes).items():
        if text is not None:
            (path / name).write_text(text)
    return path


def test_the_told_tempo_is_wrong_by_a_tenth_to_a_quarter(tmp_path):
    told = {read_take(folder_of(tmp_path / f"take{n}")).told_tempo for n in range(8)}
    assert told == {120 * error for error in TEMPO_ERRORS}


def test_the_meta_file_may_state_the_tempo_and_the_tune(tmp_path):
    meta = '{"told_tempo": 66, "piece": "Grace", "singer": "unknown"}'
    take = read_take(folder_of(tmp_path / "one", **{"meta.json": meta}))
    assert (take.told_tempo, take.piece) == (66, "Grace")


def test_takes_are_found_at_any_depth_and_in_any_case(tmp_path):
    folder_of(tmp_path / "b" / "deep", **{"audio.flac": None, "Audio.WAV": ""})
    folder_of(tmp_path / "a", **{"truth.csv": None, "TRUTH.CSV": "beat,seconds\n0,1\n1,2"})
    assert [take.name for take in find_takes(tmp_path)] == ["a", "deep"]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"audio.flac": None}, "has no audio.flac"),
        ({"truth.csv": None}, "has no truth.csv"),
        ({"truth.csv": "beat,seconds\n0,2\n1,1"}, "does not go forward"),
        ({"meta.json": "{"}, "meta.json cannot be used"),
        ({"meta.json": '{"told_tempo": 0}'}, "told_tempo"),
    ],
)
def test_a_broken_take_is_refused_with_the_cause(tmp_path, change, fault):
    with pytest.raises(CollavoceError, match=fault):
        find_takes(folder_of(tmp_path / "one", **change))
