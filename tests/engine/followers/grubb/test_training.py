import numpy as np
import pytest

from collavoce.engine.errors import CollavoceError
from collavoce.engine.followers.grubb.envelope import quantise
from collavoce.engine.followers.grubb.training import (
    binary_split_codebook,
    fit_envelope_model,
    label_envelopes,
    merged_distributions,
)
from collavoce.engine.hearing.ear import observations
from collavoce.engine.score.phones import Phone
from support.following import hiss, tone


def test_the_codebook_finds_clusters():
    centres = np.array([[0.0, 0], [1, 1], [10, 10], [11, 11]])
    vectors = np.repeat(centres, 50, axis=0) + np.random.default_rng(0).normal(0, 0.02, (200, 2))
    assert np.sort(binary_split_codebook(vectors, 4), axis=0) == pytest.approx(centres, abs=0.02)


def test_a_rare_phoneme_shares_the_distribution_most_like_its_own():
    shares = merged_distributions(np.array([[300, 0], [0, 270], [10, 20]]))
    assert shares == pytest.approx(np.array([[30, 0], [1, 29], [1, 29]]) / 30)


def test_each_report_takes_the_phoneme_that_it_fell_in():
    heard = observations(np.concatenate((hiss(0.5), tone(60, 1.54))))
    examples = label_envelopes(heard, [(0.5, 1.0, Phone.A), (1.0, 1.5, None), (1.5, 2.0, Phone.I)])
    phones = [phone for _, phone in examples]
    assert phones == [Phone.A] * 5 + [Phone.I] * 5


def test_a_fitted_model_tells_its_phonemes_apart_and_rules_none_out():
    random = np.random.default_rng(0)
    examples = [(random.normal(3.0 * p, 1, 15), p) for p in (Phone.A, Phone.E) for _ in range(250)]
    fitted = fit_envelope_model(examples)
    likelihoods = fitted["probabilities"][:, quantise(examples[-1][0], fitted["codebook"])]
    assert likelihoods[Phone.E] > likelihoods[Phone.A] == pytest.approx(0.003)


def test_too_little_singing_is_refused():
    with pytest.raises(CollavoceError, match="too few to train grubb"):
        fit_envelope_model([])
