from collavoce.engine.evaluation.ablation import ablation_rows, confidence_rows
from collavoce.engine.evaluation.take import read_take
from collavoce.engine.evaluation.training.tuning import trial_of
from collavoce.engine.followers.voice.model import load_model
from support.following import write_sung_take


def test_a_line_of_one_pitch_needs_onsets_but_no_pitch(tmp_path):
    weights, parameters = load_model()
    take = read_take(write_sung_take(tmp_path / "chant", [62] * 10))
    trials = [(trial_of(take, weights), parameters)]
    _, *rows = ablation_rows({"rubato": trials})
    on_time = {label: float(figure) for label, figure, _ in rows}
    assert on_time["Pitch"] == on_time["Nothing"] > on_time["Onsets and words"]

    _, *rows = confidence_rows(trials)
    assert 99 < sum(float(share.strip("%")) for _, share, _, _ in rows) < 101
