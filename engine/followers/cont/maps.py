"""From features to how well they suit an attack, a sustain and a rest.

Each feature goes through a map for each kind of state, and the results are multiplied. There are
three designs: IRCAM's earlier one (section 1.3.2), and Cont's two with Gaussians (chapter 3).
"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from ...units import Floats

ATTACK, SUSTAIN, REST = range(3)
TRAINED_FEATURES = ("loge", "balance", "mdlog", "psm", "dpsm")
BUNDLED = Path(__file__).with_name("cont.npz")
# Ours, chosen on the takes: frames so close together are not independent, so each counts for less.
FRAME_WEIGHT = 0.3
LEAST_LOG_SCORE = -100.0  # keeps the forward variable from vanishing

Shape = Callable[[Floats], Floats]  # from a standardised feature to the log of a score


def rising(z: Floats) -> Floats:
    """The Gaussian's cumulative distribution."""
    return np.asarray(log_ndtr(z))


def falling(z: Floats) -> Floats:
    """What he calls its inverse."""
    return np.asarray(log_ndtr(-z))


def peaked(z: Floats) -> Floats:
    """Its density, scaled to reach 1 like the others."""
    return -0.5 * z**2


def above(z: Floats) -> Floats:
    """An exponential map: 1 from its threshold up."""
    return np.minimum(z, 0)


def below(z: Floats) -> Floats:
    return above(-z)


class Map(NamedTuple):
    feature: str
    state: int
    shape: Shape
    centre: float  # a mean, or a threshold
    scale: float


# The shape of each feature's map for attack, sustain and rest.
GAUSSIAN_DESIGNS: dict[str, dict[str, tuple[Shape | None, ...]]] = {
    "balance": {
        "loge": (rising, rising, falling),
        "balance": (peaked, rising, falling),
        "psm": (rising, rising, None),
    },
    "moving-average": {  # the shapes for the two deltas are our reading
        "loge": (rising, rising, falling),
        "mdlog": (rising, peaked, falling),
        "psm": (rising, rising, None),
        "dpsm": (rising, peaked, None),
    },
}

# The earlier system's ten values were set by hand and are not given. Chosen on the takes.
NOTE_LOGE, REST_LOGE, DLOG, PSM, DPSM = (
    (-2.0, 0.2),
    (-3.0, 0.2),
    (0.1, 0.03),
    (0.8, 0.06),
    (0.02, 0.02),
)


def design_maps(design: str, fitted: Mapping[str, Floats]) -> list[Map]:
    if design == "exponential":
        return _exponential_maps()
    return [
        Map(feature, state, shape, *fitted[feature][state])
        for feature, shapes in GAUSSIAN_DESIGNS[design].items()
        for state, shape in enumerate(shapes)
        if shape
    ]


def _exponential_maps() -> list[Map]:
    return [
        Map("loge", REST, below, *REST_LOGE),
        *(Map("loge", state, above, *NOTE_LOGE) for state in (ATTACK, SUSTAIN)),
        *(Map("psm", state, above, *PSM) for state in (ATTACK, SUSTAIN)),
        *(Map("dlog", state, shape, *DLOG) for state, shape in ((ATTACK, above), (SUSTAIN, below))),
        *(Map("dpsm", state, shape, *DPSM) for state, shape in ((ATTACK, above), (SUSTAIN, below))),
    ]


def state_scores(maps: list[Map], features: Mapping[str, Floats], keys: int) -> Floats:
    """Shape (3, keys): for each kind of state, and each key that the note may have."""
    logs = np.zeros((3, keys))
    for feature, state, shape, centre, scale in maps:
        logs[state] += shape((features[feature] - centre) / scale)
    return np.exp(np.maximum(FRAME_WEIGHT * logs, LEAST_LOG_SCORE))
