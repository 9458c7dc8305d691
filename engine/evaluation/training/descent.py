"""Gradient descent for the voice follower's network, in plain numpy to keep the install light."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...followers.voice.network import GROUPS, LOOK_BACK_HOPS, OUTPUTS, WIDTH, Weights
from ...units import Samples

UNKNOWN = -1
EXCERPT_HOPS = 192
WARM_UP_HOPS = 32  # too little of their past is in the excerpt to learn from
EXCERPTS_A_STEP = 24
LEARNING_RATE = 4e-3
WEIGHT_DECAY = 0.08
GROUP_IMPORTANCE = (1.0, 0.6, 0.5, 0.4)

Labels = NDArray[np.int8]


class Examples(NamedTuple):
    features: NDArray[np.float16]  # (hop, feature)
    labels: Labels  # (hop, group): a class of each group, or UNKNOWN


def fit_network(examples: Examples, steps: int) -> Weights:
    """AdamW on the cross-entropy of random excerpts. The same examples give the same weights."""
    random = np.random.default_rng(0)
    weights = _first_weights(examples.labels, random)
    fitted = (weights.layers, weights.head)
    means = [np.zeros_like(array) for array in fitted]
    squares = [np.zeros_like(array) for array in fitted]
    for step in range(1, steps + 1):
        starts = random.integers(len(examples.labels) - EXCERPT_HOPS, size=EXCERPTS_A_STEP)
        hops = starts + np.arange(EXCERPT_HOPS)[:, None]
        labels = examples.labels[hops]
        labels[:WARM_UP_HOPS] = UNKNOWN
        slopes = gradients(weights, examples.features[hops].astype(np.float32), labels)
        rate = LEARNING_RATE * min(step / 100, 1.01 - step / steps)
        for array, slope, mean, square in zip(fitted, slopes, means, squares, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope * slope - square)
            array *= 1 - rate * WEIGHT_DECAY
            array -= rate * mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-8)
    return weights


def forward(weights: Weights, features: Samples) -> tuple[Samples, list[tuple[Samples, Samples]]]:
    """Probabilities for (hop, excerpt, feature), and each layer's input and response."""
    hops, excerpts, size = features.shape
    state = np.zeros((hops * excerpts, WIDTH), features.dtype)
    state[:, :size] = features.reshape(-1, size)
    passed = []
    for layer, look_back in zip(weights.layers, LOOK_BACK_HOPS, strict=True):
        shift = look_back * excerpts
        response = state @ layer[:WIDTH]
        response[shift:] += state[:-shift] @ layer[WIDTH:-1]
        response += layer[-1]
        np.maximum(response, 0, out=response)
        passed.append((state, response))
        state = state + response if len(passed) > 1 else response
    output = weights.head[:-1].T @ state.T + weights.head[-1][:, None]
    for group in GROUPS:
        np.exp(output[group] - output[group].max(axis=0), out=output[group])
        output[group] /= output[group].sum(axis=0)
    return output.T, [*passed, (state, output)]


def gradients(weights: Weights, features: Samples, labels: Labels) -> tuple[Samples, Samples]:
    """Of the mean loss, with respect to `weights.layers` and `weights.head`."""
    _, (*passed, (state, error)) = forward(weights, features)
    for group, importance, classes in zip(
        GROUPS, GROUP_IMPORTANCE, labels.reshape(-1, len(GROUPS)).T, strict=True
    ):
        known = classes != UNKNOWN
        error[group.start + classes[known], np.flatnonzero(known)] -= 1
        error[group] *= known * np.float32(importance / len(classes))
    head = np.vstack([(error @ state).T, error.sum(axis=1)])
    back = error.T @ weights.head[:-1].T
    layers = np.zeros_like(weights.layers)
    ones = np.ones(len(back), back.dtype)
    for index, (state, response) in reversed(list(enumerate(passed))):
        shift = LOOK_BACK_HOPS[index] * features.shape[1]
        error = back * (response > 0)
        layers[index, :WIDTH] = state.T @ error
        layers[index, WIDTH:-1] = state[:-shift].T @ error[shift:]
        layers[index, -1] = ones @ error
        if index:
            back += error @ weights.layers[index, :WIDTH].T
            back[:-shift] += error[shift:] @ weights.layers[index, WIDTH:-1].T
    return layers, head


def _first_weights(labels: Labels, random: np.random.Generator) -> Weights:
    prior = np.zeros(OUTPUTS, np.float32)
    for group, classes in zip(GROUPS, labels.T, strict=True):
        counts = 1 + np.bincount(classes[classes != UNKNOWN], minlength=group.stop - group.start)
        prior[group] = counts / counts.sum()
    layers = random.normal(0, 0.05, (len(LOOK_BACK_HOPS), 2 * WIDTH + 1, WIDTH))
    head = np.vstack([random.normal(0, 0.02, (WIDTH, OUTPUTS)), np.log(prior)])
    return Weights(layers.astype(np.float32), head.astype(np.float32), prior)
