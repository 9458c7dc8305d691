"""The expected likelihood of confusion: how hard a score is to follow (sections 6.4 and 7.6).

It is the chance that one report makes another place in the window look at least as likely as the
singer's own. His songs had about 0.2 with all three observations; near 0.5 the sound hardly helps.
"""

import numpy as np
from numpy.typing import NDArray

from ...score.model import Score
from ...score.pronunciation import pronounce
from ...units import Floats, Ints
from ..fitted import load_fitted
from .envelope import BUNDLED, EnvelopeModel
from .events import Events
from .motion import CELL_SECONDS, WINDOW_CELLS
from .pitch import REST, pitch_likelihood

MOST_CELLS = 200_000  # half an hour; the cells of a longer score are made wider


def expected_confusion(
    score: Score, language: str | None = None
) -> tuple[float, tuple[float, ...]]:
    """For the whole sung line, as he defines it; and, which we add, for each phrase."""
    events = Events(score, pronounce(score, language), 1.0)
    start, end = events.note_starts[0], events.note_ends[-1]
    step = max(CELL_SECONDS, (end - start) / MOST_CELLS)
    reach = max(1, round(WINDOW_CELLS / 2 * CELL_SECONDS / step))
    count = max(1, round((end - start) / step))
    cells = start + step * (np.arange(-reach, count + reach) + 0.5)  # beyond the ends is rest
    confusions = _confusion_of_each_cell(events, cells, reach)

    firsts = [score.note_at(beat) for beat in score.phrases]
    lasts = [first - 1 for first in firsts[1:]] + [len(score.notes) - 1]
    spans = zip(events.note_starts[firsts], events.note_ends[lasts], strict=True)
    bounds = [np.clip(np.round((np.array(span) - start) / step), 0, count - 1) for span in spans]
    by_phrase = (confusions[int(low) : int(max(high, low + 1))].mean() for low, high in bounds)
    return float(confusions.mean()), tuple(map(float, by_phrase))


def _confusion_of_each_cell(events: Events, cells: Floats, reach: int) -> Floats:
    """Kappa averaged over the window, for all but the `reach` cells at each end.

    Cells that expect the same things are of one kind, so kappa is found once for each two kinds.
    """
    pitches = events.pitches(cells)
    classes = np.where(pitches == REST, REST, pitches % 12)
    expected = np.stack((classes, events.phones(cells), events.onset_probabilities(cells)), axis=1)
    changes = np.flatnonzero(np.append(True, np.diff(expected, axis=0).any(axis=1)))
    kinds, kind_of_run = np.unique(expected[changes], axis=0, return_inverse=True)
    kind_of = np.repeat(kind_of_run.ravel(), np.diff(changes, append=len(cells)))
    densities = _joint_densities(kinds.astype(np.float64))
    meets = _kinds_that_meet(kind_of_run.ravel(), changes, reach)

    confusions = np.zeros(len(cells) - 2 * reach)
    inner = kind_of[reach:-reach]
    for kind in np.unique(inner):
        own = densities[kind]
        kappa = np.zeros(len(kinds))
        kappa[meets[kind]] = (densities[meets[kind]] >= own) @ (own / own.sum())
        running = np.append(0.0, np.cumsum(kappa[kind_of]))
        at = np.flatnonzero(inner == kind)
        confusions[at] = running[at + 2 * reach + 1] - running[at] - 1  # less the cell itself
    return confusions / (2 * reach)


def _kinds_that_meet(kind_of_run: Ints, starts: Ints, reach: int) -> NDArray[np.bool_]:
    """For each two kinds, whether one ever lies in the window around the other."""
    meets = np.eye(kind_of_run.max() + 1, dtype=bool)
    ends = np.searchsorted(starts, np.append(starts[1:], starts[-1]) + reach)
    for run, end in enumerate(ends):
        meets[kind_of_run[run], kind_of_run[run:end]] = True
    return meets | meets.T


def _joint_densities(kinds: Floats) -> NDArray[np.float32]:
    """For each kind of cell, the likelihood of every report: pitch, entry, and onset or not."""
    classes, phones, onsets = kinds[:, 0].astype(np.int64), kinds[:, 1].astype(int), kinds[:, 2]
    pitch = np.stack([pitch_likelihood(sung, classes) for sung in range(12)], axis=1)
    envelope = EnvelopeModel(load_fitted("grubb", BUNDLED)).probabilities[phones]
    onset = np.stack((onsets, 1 - onsets), axis=1)
    joint = np.einsum("kp,ke,ko->kpeo", pitch, envelope, onset)
    return np.asarray(joint.reshape(len(kinds), -1), np.float32)
