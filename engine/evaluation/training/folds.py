"""Cross-validation by tune: a model for each fold, which has heard none of that fold's tunes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

import msgspec

from ...errors import CollavoceError
from ...followers.voice.follower import VoiceFollower
from ...followers.voice.model import Model, load_model, save_model
from ...score.model import Score

FOLDS = 3
INDEX = "folds.json"


def assign_folds(pieces: Sequence[str]) -> dict[str, int]:
    """A fold for each piece, so that the folds have about as many takes each."""
    sizes, folds = [0] * FOLDS, {}
    for piece, takes in Counter(pieces).most_common():
        folds[piece] = sizes.index(min(sizes))
        sizes[folds[piece]] += takes
    return folds


def save_folds(folder: Path, folds: Mapping[str, int], models: Mapping[int, Model]) -> None:
    for fold, model in models.items():
        save_model(model, _model_path(folder, fold))
    (folder / INDEX).write_bytes(msgspec.json.encode(folds))


def held_out_model(folder: Path, piece: str) -> Model:
    try:
        folds = msgspec.json.decode((folder / INDEX).read_bytes(), type=dict[str, int])
    except (OSError, msgspec.DecodeError):
        raise CollavoceError(
            f"{folder} has no readable {INDEX}.\nMake it with `collavoce train --folds {folder}`."
        ) from None
    return load_model(_model_path(folder, folds.get(piece, 0)))  # no fold has heard a new piece


def held_out_follower(folder: Path, piece: str, score: Score) -> VoiceFollower:
    return VoiceFollower(score, model=held_out_model(folder, piece))


def _model_path(folder: Path, fold: int) -> Path:
    return folder / f"fold-{fold}.npz"
