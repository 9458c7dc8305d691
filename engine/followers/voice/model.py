"""Everything that is fitted for the voice follower, and its file."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from msgspec.structs import asdict

from ..fitted import Arrays, load_fitted, read_fitted, save_fitted
from .network import Weights
from .parameters import Parameters

BUNDLED = Path(__file__).with_name("voice.npz")


class Model(NamedTuple):
    weights: Weights
    parameters: Parameters


def load_model(path: Path | None = None) -> Model:
    """The model in `path`, or else the user's own, or else ours."""
    return _model(read_fitted(path, like=BUNDLED) if path else load_fitted("voice", BUNDLED))


def save_model(model: Model, path: Path) -> None:
    layers, head, prior = model.weights
    halved = {"layers": layers.astype(np.float16), "head": head.astype(np.float16)}
    save_fitted(path, {**halved, "prior": prior, **asdict(model.parameters)})


def _model(arrays: Arrays) -> Model:
    weights = Weights(*(np.ascontiguousarray(arrays[name], np.float32) for name in Weights._fields))
    values = {name: float(arrays[name]) for name in Parameters.__struct_fields__}
    return Model(weights, Parameters(**values))
