import numpy as np
import pytest

from collavoce.engine.followers.fitted import read_fitted
from collavoce.engine.followers.grubb.confusion import expected_confusion
from collavoce.engine.followers.grubb.envelope import BUNDLED, EnvelopeModel
from collavoce.engine.followers.grubb.events import Events
from collavoce.engine.followers.grubb.pitch import pitch_likelihood
from collavoce.engine.score.pronunciation import pronounce
from support.tunes import tune

VARIED, CHANTED = "60 64 67 62 69 65 71 72", "67 67 67 67 67 67 67 67"


def test_a_chanted_phrase_is_harder_than_a_tune_and_the_whole_lies_between():
    whole, (varied, chanted) = expected_confusion(tune(f"{VARIED} | {CHANTED}"))
    assert 0 < varied < whole < chanted < 1


def test_words_make_a_chant_easier():
    with_words, _ = expected_confusion(tune(CHANTED, words="ta mi so ku ne pa ri to"), "it")
    assert with_words < expected_confusion(tune(CHANTED))[0] - 0.1


def test_it_is_his_double_sum_over_score_and_window():
    score = tune("60 67", tempo=400, words="ta mi")
    events = Events(score, pronounce(score, "it"), 1.0)
    cells = 0.01 * (np.arange(-256, 30 + 256) + 0.5)
    pitch = np.array([pitch_likelihood(sung, events.pitches(cells)) for sung in range(12)]).T
    envelope = EnvelopeModel(read_fitted(BUNDLED)).probabilities[events.phones(cells)]
    onset = events.onset_probabilities(cells)
    joint = np.einsum("cp,ce,oc->cpeo", pitch, envelope, [onset, 1 - onset]).reshape(len(cells), -1)
    kappas = [
        (joint[[*range(i - 256, i), *range(i + 1, i + 257)]] >= joint[i])
        @ joint[i]
        / joint[i].sum()
        for i in range(256, 286)
    ]
    assert expected_confusion(score, "it")[0] == pytest.approx(np.mean(kappas), rel=1e-3)


@pytest.mark.parametrize("text", ["60:0.001", "60:5000 | 62:0.01"])
def test_a_tiny_or_endless_score_still_has_a_figure_for_each_phrase(text):
    whole, phrases = expected_confusion(tune(text))
    assert len(phrases) == 1 + text.count("|")
    assert all(0 <= value <= 1 for value in (whole, *phrases))
