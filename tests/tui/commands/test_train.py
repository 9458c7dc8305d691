import numpy as np
import pytest
import soundfile

from collavoce.engine.evaluation.take import read_take
from collavoce.engine.evaluation.training import corpus, voice
from collavoce.engine.evaluation.training.folds import held_out_model
from collavoce.engine.followers import make_follower
from collavoce.engine.followers.fitted import user_path
from collavoce.engine.followers.voice.model import load_model
from collavoce.tui.cli import main
from support.following import beliefs, write_sung_take


@pytest.fixture
def data(tmp_path, monkeypatch):
    """Two short takes, one of them with phoneme labels, and an effort to match."""
    monkeypatch.setattr(voice, "FULL", voice.Effort(2, 1, 1))
    for name in ("TAKE_GUISES", "PHONE_LABEL_GUISES", "IMPROVISATIONS", "NOISE_SECONDS"):
        monkeypatch.setattr(corpus, name, 1)
    for seed in (1, 2):
        folder = write_sung_take(tmp_path / "takes" / f"take-{seed}", (60, 64, 67, 62), seed)
    take = read_take(folder)
    (tmp_path / "labels").mkdir()
    soundfile.write(tmp_path / "labels" / "one.flac", *take.audio())
    lines = (f"{at - 0.05} {at} t\n{at} {at + 0.4} a\n" for at in take.seconds)
    (tmp_path / "labels" / "one.lab").write_text("".join(lines))
    return ["train", str(tmp_path / "takes"), "--phonemes", str(tmp_path / "labels")]


def test_a_fit_is_repeatable_and_is_used_until_it_is_deleted(data, tmp_path):
    take = read_take(tmp_path / "takes" / "take-1")

    def believed():
        return beliefs(make_follower("voice", take.score()), take.audio()[0])

    built_in = believed()
    assert main([*data, "--to", str(tmp_path / "apart.npz"), "--folds", str(tmp_path / "f")]) == 0
    assert believed() == built_in
    assert main(data) == 0
    assert user_path("voice").read_bytes() == (tmp_path / "apart.npz").read_bytes()
    assert believed() != built_in

    models = [load_model(), *(held_out_model(tmp_path / "f", f"take-{n}") for n in (1, 2))]
    assert len(np.unique([model.weights.head for model in models], axis=0)) == 3
    user_path("voice").unlink()
    assert believed() == built_in


def test_a_bad_label_is_named_and_nothing_is_written(data, tmp_path, capsys):
    (tmp_path / "labels" / "one.lab").write_text("0.0 0.5 a\nhalf past two\n")
    assert main(data) == 1
    assert "Line 2" in capsys.readouterr().err
    assert not user_path("voice").exists()


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ([], "Name a folder"),
        (["takes"], "--phonemes"),
        (["takes", "--quick"], "--to"),
        (["--follower", "puckette"], "voice, grubb, cont"),
        (["takes", "--to", "/dev/null/voice.npz"], "another place"),
    ],
)
def test_what_is_missing_is_said_before_any_work(arguments, cure, capsys):
    assert main(["train", *arguments]) == 1
    assert cure in capsys.readouterr().err
