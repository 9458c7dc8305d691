"""Automatic training from a recording and its score, with no labels (chapter 4).

YIN finds the notes that the score has. Their first frames are attacks, the others sustains, and
silence is a rest. With one Gaussian to a map, EM is just the mean and the deviation.
"""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from ...errors import CollavoceError
from ...hearing.observation import Observation
from ...score.model import Score
from ...units import Floats
from ..fitted import Arrays
from ..progress import require_single_line
from .features import KEYS, FeatureExtractor
from .level import SILENT_LOGE
from .maps import ATTACK, REST, SUSTAIN, TRAINED_FEATURES

ATTACK_HOPS = 9  # his 15 frames of 6 ms
SHORTEST_NOTE_HOPS = 12  # chosen on the takes, like the band of half a semitone each way
FEWEST_FRAMES = 20  # of each kind of state
LEAST_DEVIATIONS = (0.6, 0.05, 0.01, 0.05, 0.005)  # ours: one clean recording varies too little

_STATE_NAMES = {ATTACK: "the starts of notes", SUSTAIN: "held notes", REST: "silence"}


def label_frames(observations: Iterable[Observation], score: Score) -> Floats:
    """A row for each frame that can be labelled: its kind of state, then TRAINED_FEATURES."""
    require_single_line(score, "cont")
    written = {note.midi % 12 for note in score.notes}
    extractor = FeatureExtractor()
    frames = []
    for observation in observations:
        heard = extractor.measure(observation.samples)
        key = None if observation.midi is None else min(round(observation.midi), KEYS - 1)
        row = (heard.loge, heard.balance, heard.mdlog, heard.psm[key or 0], heard.dpsm[key or 0])
        frames.append((key, observation.sounding, row))

    labelled: list[tuple[float, ...]] = []
    for (key, sounding), run in groupby(frames, key=lambda frame: frame[:2]):
        rows = [row for _, _, row in run]
        if not sounding:
            labelled += [(REST, *row) for row in rows]
        elif key is not None and key % 12 in written and len(rows) >= SHORTEST_NOTE_HOPS:
            labelled += [
                (ATTACK if n < ATTACK_HOPS else SUSTAIN, *row) for n, row in enumerate(rows)
            ]
    table = np.array(labelled).reshape(-1, 1 + len(TRAINED_FEATURES))
    table[:, 1] -= max(table[table[:, 0] != REST, 1], default=0.0)  # the loudest note is at zero
    table[:, 1] = np.maximum(table[:, 1], SILENT_LOGE)
    return table


def fit_maps(tables: Iterable[Floats]) -> Arrays:
    """For each feature, a mean and a deviation for attack, sustain and rest."""
    table = np.concatenate(list(tables))
    by_state = [table[table[:, 0] == state, 1:] for state in _STATE_NAMES]
    for frames, name in zip(by_state, _STATE_NAMES.values(), strict=True):
        if len(frames) < FEWEST_FRAMES:
            raise CollavoceError(
                f"There is too little of {name} in the recording to train cont.\n"
                "Give a recording of this score, sung alone in its key, with a breath or two."
            )
    gaussians = np.array([(f.mean(0), np.maximum(f.std(0), LEAST_DEVIATIONS)) for f in by_state])
    maps = dict(zip(TRAINED_FEATURES, gaussians.transpose(2, 0, 1), strict=True))
    return {**maps, "calibrated": np.array(False), "fortissimo": np.array(0.0)}


def calibrate(fitted: Arrays, observations: Iterable[Observation]) -> Arrays:
    """The same maps, with the gain set by a recording of one fortissimo note."""
    extractor = FeatureExtractor()
    sung = [extractor.measure(heard.samples).loge for heard in observations if heard.midi]
    if len(sung) < FEWEST_FRAMES:
        raise CollavoceError(
            "No sung note was heard in the recording of the fortissimo.\n"
            "Record one loud note of a second or two, where you stand to rehearse."
        )
    return {**fitted, "calibrated": np.array(True), "fortissimo": np.array(max(sung))}
