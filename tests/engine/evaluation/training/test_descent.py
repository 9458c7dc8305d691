import numpy as np
import pytest

from collavoce.engine.evaluation.training import descent
from collavoce.engine.followers.voice.features import FEATURES
from collavoce.engine.followers.voice.model import load_model
from collavoce.engine.followers.voice.network import GROUPS, SOURCE, Network, Weights


def test_the_network_that_is_fitted_is_the_one_that_listens():
    weights = load_model().weights
    features = np.random.default_rng(0).normal(0, 0.5, (150, FEATURES)).astype(np.float32)
    network = Network(weights)
    live = [network.step(hop).copy() for hop in features]
    assert np.allclose(live, descent.forward(weights, features[:, None])[0], atol=1e-4)


def test_the_gradients_are_the_slope_of_the_loss():
    random = np.random.default_rng(0)
    layers, head, prior = load_model().weights
    features = random.normal(0, 0.5, (70, 2, FEATURES))
    labels = random.integers(descent.UNKNOWN, 3, (70, 2, len(GROUPS)), np.int8)

    def loss(weights):
        probabilities = descent.forward(weights, features)[0]
        classes = labels.reshape(-1, len(GROUPS))
        chosen = np.take_along_axis(probabilities, classes + [g.start for g in GROUPS], axis=1)
        known = classes != descent.UNKNOWN
        return -np.mean((known * np.log(chosen)) @ descent.GROUP_IMPORTANCE)

    step = [random.normal(0, 1e-8, array.shape) for array in (layers, head)]
    here = Weights(np.float64(layers), np.float64(head), prior)
    there = Weights(layers + step[0], head + step[1], prior)
    slopes = descent.gradients(here, features, labels)
    expected = sum(np.sum(slope * way) for slope, way in zip(slopes, step, strict=True))
    assert loss(there) - loss(here) == pytest.approx(expected, rel=1e-2)


def test_it_learns_from_the_past_and_does_so_repeatably():
    features = np.random.default_rng(0).normal(0, 1, (2000, FEATURES)).astype(np.float16)
    labels = np.full((2000, len(GROUPS)), descent.UNKNOWN, np.int8)
    labels[1:, -1] = features[:-1, 0] > 0
    examples = descent.Examples(features, labels)
    weights = descent.fit_network(examples, 50)
    heard = descent.forward(weights, np.float32(features[:, None]))[0][:, SOURCE].argmax(axis=1)
    assert np.mean(heard == labels[:, -1]) > 0.8
    assert np.array_equal(*(descent.fit_network(examples, 2).layers for _ in range(2)))
