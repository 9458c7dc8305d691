"""A small causal network that hears, without the score, what the voice is doing.

Each layer adds to its input a function of that input now and some hops ago, so the last one sees
640 ms. Its output is four groups of probabilities, each summing to one.
"""

from typing import NamedTuple

import numpy as np

from ...score.phones import Phone
from ...units import Samples
from . import _network

WIDTH = 64
LOOK_BACK_HOPS = (1, 1, 2, 4, 8, 16, 32)  # a layer each

# The groups. In the first two, the last class stands for "more than that".
SINCE_ONSET = slice(0, 17)  # hops since a note began, from 0
UNTIL_ONSET = slice(17, 30)  # hops until the next one begins, from 1
PHONE = slice(30, 30 + len(Phone) + 1)  # the last is no phone at all
SOURCE = slice(PHONE.stop, PHONE.stop + 3)
GROUPS = (SINCE_ONSET, UNTIL_ONSET, PHONE, SOURCE)
OUTPUTS = SOURCE.stop
NO_PHONE = len(Phone)
NO_VOICE, SUNG, SPOKEN = range(3)


class Weights(NamedTuple):
    layers: Samples  # (layer, 2 * WIDTH + 1, WIDTH): rows for now, for then, and the bias
    head: Samples  # (WIDTH + 1, OUTPUTS)
    prior: Samples  # (OUTPUTS,): how common each class was in training


class Network:
    def __init__(self, weights: Weights) -> None:
        self._weights = weights
        self._past = np.zeros((sum(LOOK_BACK_HOPS), WIDTH), np.float32)
        self._look_back = np.array(LOOK_BACK_HOPS, np.int32)
        self._group_ends = np.array([group.stop for group in GROUPS], np.int32)
        self._output = np.zeros(OUTPUTS, np.float32)
        self._hops = 0

    def step(self, features: Samples) -> Samples:
        """OUTPUTS probabilities for this hop, valid until the next call."""
        layers, head, _ = self._weights
        _network.step(
            layers,
            self._look_back,
            head,
            self._group_ends,
            self._past,
            features,
            self._output,
            self._hops,
        )
        self._hops += 1
        return self._output
