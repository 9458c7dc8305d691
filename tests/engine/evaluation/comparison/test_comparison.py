import numpy as np
import pytest

from collavoce.engine.evaluation.comparison import findings
from collavoce.engine.evaluation.comparison.__main__ import main
from collavoce.engine.evaluation.comparison.runs import Method, Run
from collavoce.engine.evaluation.measure import Measurement
from collavoce.engine.options import FOLLOWERS
from support.following import write_sung_take


def run(spread=0.05, accuracy=60.0):
    errors = [list(spread * (1 + n / 10) * np.array([-1, 1] * 10)) for n in range(8)]
    takes = [Measurement("take", 60, 10, 0.1, one, one, [], accuracy) for one in errors]
    return Run([], takes, True)


@pytest.mark.parametrize(("with_all", "verdict"), [(0.03, "It holds"), (0.08, "It does not hold")])
def test_the_verdict_on_grubb_follows_the_numbers(with_all, verdict):
    runs = {(Method("grubb"), "rubato"): run(with_all), (Method("grubb", "pitch"), "rubato"): run()}
    assert findings.grubb_verdict(runs).startswith(f"**{verdict}")


@pytest.mark.parametrize(("tempo", "timbre", "holds"), [(65, 60.5, True), (59, 70, False)])
def test_the_verdicts_on_jiang_follow_the_numbers(tempo, timbre, holds):
    accuracies = {"jiang-hmm": 60, "jiang-tempo": tempo, "jiang-timbre": timbre}
    runs = {(Method(name), "piano"): run(accuracy=value) for name, value in accuracies.items()}
    assert ["**holds here" in verdict for verdict in findings.jiang_verdicts(runs)] == [holds] * 2


def test_a_method_that_beats_voice_is_named_with_the_figure():
    runs = {(Method("voice"), "room"): run(0.02), (Method("cont"), "room"): run(0.2, accuracy=70)}
    (win,) = findings.wins_over_voice(runs, "room")
    assert win == ("room", "frames", "cont", 70, 60)
    assert findings.takes_won(runs, win) == (8, 0)


def test_the_page_has_every_follower_and_measures_again_only_what_is_asked(tmp_path, capsys):
    write_sung_take(tmp_path / "stumbles" / "one", (60, 64, 67, 72))
    write_sung_take(tmp_path / "piano" / "one", (60, 64, 67, 72), chord=True)
    page = tmp_path / "accuracy.md"
    assert main([str(tmp_path), str(page)]) == 0
    text = page.read_text()
    assert all(text.count(f"| `{name}` |") >= 7 for name in FOLLOWERS)
    assert "| `voice` | 100.0 | – |" in text
    assert text.split("### Together")[1].count("| `stumbles` | 100.0 |") == 1
    assert "not cross-validated**" in text

    capsys.readouterr()
    assert main([str(tmp_path), str(page), "--only", "voice"]) == 0
    assert [line.split()[2] for line in capsys.readouterr().err.splitlines()] == ["voice"] * 2
    assert page.read_text().split("### Cost")[0] == text.split("### Cost")[0]


def test_a_folder_without_sets_is_refused(tmp_path, capsys):
    assert main([str(tmp_path), str(tmp_path / "page.md")]) == 1
    assert "holds no set of takes" in capsys.readouterr().err
