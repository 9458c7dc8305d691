import json

import numpy as np
import pytest

from collavoce.engine.evaluation.metrics import note_errors
from collavoce.engine.evaluation.take import read_take
from collavoce.tui.cli import main
from support.following import write_sung_take


@pytest.fixture
def take(tmp_path):
    return write_sung_take(tmp_path / "takes" / "monday")


def evaluate(capsys, *words):
    code = main(["evaluate", *map(str, words)])
    return code, *capsys.readouterr()


def test_the_table_has_each_take_and_the_whole_within_80_columns(take, capsys):
    write_sung_take(take.parent / "a very long name with \x1b[31m in it", seed=1)
    code, out, _ = evaluate(capsys, take.parent)
    assert code == 0
    rows = [line.split()[0] for line in out.splitlines() if line]
    assert rows == ["tracking", "a", "monday", "overall", "together", "a", "monday", "overall"]
    assert all(len(line) <= 80 and line.isprintable() for line in out.splitlines())


def test_the_figures_are_those_of_the_trace_that_follow_writes(take, tmp_path, capsys):
    report = json.loads(evaluate(capsys, take, "--json", "--tempo", 100)[1])
    files = (take / "score.musicxml", take / "audio.flac", "--trace", tmp_path / "trace.csv")
    main(["follow", *map(str, files), "--tempo", "100"])
    trace = np.genfromtxt(tmp_path / "trace.csv", delimiter=",", names=True)
    for group, column in (("tracking", "beat"), ("together", "accompaniment_beat")):
        gliding = group == "together"
        errors = note_errors(read_take(take), trace["seconds"], trace[column], gliding=gliding)
        assert report["overall"][group]["sd"] == pytest.approx(1000 * errors.std(), abs=0.01)
    assert report["takes"][0]["told_tempo"] == 100
    assert report["takes"][0]["tracking"]["in300"] == 100
    assert report["takes"][0]["tracking"]["frames"] > 70


def test_a_wrong_truth_shows_in_every_kind_of_figure(take, capsys):
    rows = "".join(f"{beat},{at + 1}\n" for beat, at in enumerate(read_take(take).seconds))
    (take / "truth.csv").write_text("beat,seconds\n" + rows)
    tracking = json.loads(evaluate(capsys, take, "--json")[1])["overall"]["tracking"]
    assert (tracking["followed"], tracking["failures"]) == (0, 1)
    assert tracking["mean"] == pytest.approx(-1000, abs=150)


def test_a_take_is_drawn(take, tmp_path, capsys):
    words = ("--follower", "grubb", "--variant", "pitch", "--draw", tmp_path / "take.svg")
    assert evaluate(capsys, take, *words)[0] == 0
    picture = (tmp_path / "take.svg").read_text()
    assert all(part in picture for part in ("<image", "truth", "estimate", "monday: grubb pitch"))


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        (["nowhere"], "nowhere cannot be opened"),
        (["--draw", "take.txt"], "End it in .png"),
        (["--variant", "pitch"], "voice has no variants"),
        (["--follower", "cont", "--variant", "pitch"], "balance, moving-average"),
    ],
)
def test_a_mistake_gets_its_cause_and_cure(take, capsys, words, fault):
    code, out, err = evaluate(capsys, take, *words)
    assert (code, out) == (1, "")
    assert fault in err


def test_a_truth_for_another_score_is_refused(take, capsys):
    (take / "truth.csv").write_text("beat,seconds\n0,1\n99,2\n")
    assert "its score ends at 10" in evaluate(capsys, take)[2]
