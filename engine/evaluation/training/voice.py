"""The whole fit of the voice follower: the network first, then the beam on what it hears."""

import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...followers.voice.model import Model
from ...followers.voice.network import Weights
from ...followers.voice.parameters import Parameters
from ..sets import SETS, takes_of
from ..take import Take, find_takes
from .corpus import training_clips
from .descent import fit_network
from .examples import joined, varied_examples
from .folds import assign_folds
from .tuning import Trial, averaged, calibrated, improved, trial_of

Watch = Callable[[Sequence[Any], str], Iterable[Any]]  # passes the items on, showing the progress


class Effort(NamedTuple):
    network_steps: int
    tuning_rounds: int
    nudges_a_trial: int


FULL, QUICK = Effort(6000, 3, 6), Effort(40, 1, 1)


class Fit(NamedTuple):
    model: Model
    folds: dict[str, int]  # of each piece
    held_out: dict[int, Model]


def fit_voice(corpus: Path, label_files: Sequence[Path], effort: Effort, watch: Watch) -> Fit:
    """The beam is tuned on takes that are new to the network hearing them, as in real use."""
    with tempfile.TemporaryDirectory() as scratch:
        takes = _sung_takes(corpus, Path(scratch))
        originals = [take for take in takes if Path(scratch) not in take.audio_path.parents]
        fold_of = assign_folds([take.piece for take in originals])
        clips = training_clips(originals, label_files)
        examples = [
            (fold_of.get(clip.piece), varied_examples(clip, np.random.default_rng(seed)))
            for seed, clip in enumerate(watch(clips, "Hearing the recordings"))
        ]

        def network(without: int) -> Weights:
            kept = joined(heard for fold, heard in examples if fold != without)
            return fit_network(kept, effort.network_steps)

        *unheard, whole = networks = [*sorted(set(fold_of.values())), -1]
        weights = {fold: network(fold) for fold in watch(networks, "Fitting the networks")}
        trials = [trial_of(take, weights[fold_of[take.piece]]) for take in takes]

    models = {}
    for fold in watch(unheard, "Tuning the beam"):
        kept = [trial for trial in trials if fold_of[trial.take.piece] != fold]
        models[fold] = Model(weights[fold], _tuned(kept, effort))
    # A random search wanders. The mean of the folds' searches wanders less than one more would.
    parameters = calibrated(averaged([model.parameters for model in models.values()]), trials)
    return Fit(Model(weights[whole], parameters), fold_of, models)


def _sung_takes(corpus: Path, scratch: Path) -> list[Take]:
    """The sung sets of a corpus, conditions and all; or else whatever takes the folder holds."""
    takes = [
        take
        for name in SETS
        if name != "piano"
        for take in takes_of(name, corpus, scratch, every=2 if name in ("room", "pause") else 1)
    ]
    return takes or find_takes(corpus)


def _tuned(trials: Sequence[Trial], effort: Effort) -> Parameters:
    parameters = Parameters()
    if not trials:
        return parameters
    for _ in range(effort.tuning_rounds):
        parameters = improved(parameters, trials, effort.nudges_a_trial)
    return calibrated(parameters, trials)
