"""Print what each part of the voice follower is worth, and how true its confidence is.

example:
  python -m collavoce.engine.evaluation.ablation takes folds
"""

import argparse
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from ..errors import CollavoceError
from ..followers.voice.parameters import Parameters
from ..units import Floats
from .markdown import table
from .metrics import ROUNDING_BEATS, note_errors
from .sets import takes_of
from .training.folds import held_out_model
from .training.tuning import Trial, beliefs, on_the_note, trial_of

HeldOut = tuple[Trial, Parameters]
Changes = dict[str, float]

SHOWN_SETS = ("amateur", "stumbles", "rubato", "vibrato", "room", "restart")
ONSETS = dict.fromkeys(("onset_weight", "fresh_onset_weight", "still_to_come_weight"), 0.0)
PITCH = dict.fromkeys(("note_pitch_weight", "hop_pitch_weight", "steady_pitch_weight"), 0.0)
WORDS = {"words_weight": 0.0}
TAKEN_AWAY: dict[str, Changes] = {
    "Nothing": {},
    "Onsets": ONSETS,
    "Pitch": PITCH,
    "Words": WORDS,
    "Onsets and words": ONSETS | WORDS,
    "Learning the tuning": {"first_tuning_sd": 1e-3, "tuning_drift": 0.0},
    "Learning the tempo": {"first_pace_sd": 1e-3, "pace_drift": 0.0},
    "Telling talk from song": {"talk_weight": 0.0},
    "Jumps": {"jump_anywhere": 0.0, "jump_after_stop": 0.0},
}
CONFIDENCE_EDGES = (0.0, 0.5, 0.8, 0.95, 0.99, 1.0)


def ablation_rows(sets: dict[str, list[HeldOut]]) -> Iterator[list[str]]:
    """Percent of notes within 100 ms."""
    yield ["Taken away", *(f"`{name}`" for name in sets), "`rubato`, repeated pitches"]
    repeated = np.concatenate([_repeats_a_pitch(trial) for trial, _ in sets["rubato"]])
    for label, changes in TAKEN_AWAY.items():
        on_time = {name: _on_time(trials, changes) for name, trials in sets.items()}
        columns = [*on_time.values(), on_time["rubato"][repeated > 0]]
        yield [label, *(f"{100 * column.mean():.1f}" for column in columns)]


def confidence_rows(trials: Iterable[HeldOut]) -> Iterator[list[str]]:
    yield ["Confidence", "Share of the time", "Mean confidence", "On the right note"]
    right, confidence = np.hstack([on_the_note(one, beliefs(one, fit)) for one, fit in trials])
    for low, high in pairwise(CONFIDENCE_EDGES):
        if (inside := (confidence > low) & (confidence <= high)).any():
            means = (values.mean() for values in (inside, confidence[inside], right[inside]))
            yield [f"{low:g} to {high:g}", *(f"{mean:.1%}" for mean in means)]


def _on_time(trials: Sequence[HeldOut], changes: Changes) -> Floats:
    errors = []
    for trial, parameters in trials:
        beats = [belief.beat for belief in beliefs(trial, replace(parameters, **changes))]
        errors.append(note_errors(trial.take, trial.seconds, np.array(beats, float)))
    return np.asarray(np.abs(np.concatenate(errors)) <= 0.1, float)


def _repeats_a_pitch(trial: Trial) -> Floats:
    notes = (trial.score.notes[trial.score.note_at(b + ROUNDING_BEATS)] for b in trial.take.beats)
    return np.asarray(np.diff([note.midi for note in notes]) == 0, float)


def _held_out(name: str, corpus: Path, folds: Path) -> list[HeldOut]:
    with tempfile.TemporaryDirectory() as scratch:
        if not (takes := takes_of(name, corpus, Path(scratch))):
            raise CollavoceError(f"{corpus} has no takes for {name}.\nName the folder of the sets.")
        models = [held_out_model(folds, take.piece) for take in takes]
        return [
            (trial_of(take, model.weights), model.parameters)
            for take, model in zip(takes, models, strict=True)
        ]


def _print_table(rows: Iterator[list[str]]) -> None:
    print(table(next(rows), rows), end="\n\n")


def main() -> int:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=layout)
    parser.add_argument("corpus", type=Path, help="holds amateur/, steady/ and the other sets")
    parser.add_argument("folds", type=Path, help="written by `collavoce train --folds`")
    arguments = parser.parse_args()
    try:
        sets = {name: _held_out(name, arguments.corpus, arguments.folds) for name in SHOWN_SETS}
    except CollavoceError as error:
        print(error, file=sys.stderr)
        return 1
    _print_table(ablation_rows(sets))
    _print_table(confidence_rows(trial for trials in sets.values() for trial in trials))
    return 0


if __name__ == "__main__":
    sys.exit(main())
