"""How far a position is from the truth.

A note's error is the time the position entered it, minus the time it was sung: the time
difference of Grubb 1998, section 7.3. Positions are beats, and NaN before they begin. Each take's
first note is left out, since nothing can foresee it.
"""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..score.model import Score
from ..units import Floats
from .take import Take

NEVER_SECONDS = 5.0  # charged for a note that is never reached, and the cap on any error
ROUNDING_BEATS = 1e-3  # traces and truth files are rounded
FOLLOWED_SECONDS, FOLLOWED_SHARE = 0.3, 0.8
GRUBB_KEPT_SHARE = 0.95
SETTLING_NOTES = 8


class Summary(NamedTuple):
    """Milliseconds and percentages. Means and deviations are averaged over takes, as in Grubb."""

    takes: int
    notes: int
    followed: float  # takes with at least 80% of their notes within 300 ms
    median: float  # of the error's size
    in50: float  # notes within 50 ms
    in100: float
    in300: float
    mean: float  # late is positive
    sd: float
    mean95: float  # without each take's worst 5%
    sd95: float
    earliest: float
    latest: float


def note_errors(take: Take, seconds: Floats, beats: Floats, *, gliding: bool = False) -> Floats:
    """The error in seconds of each note but the first.

    A note that was stepped over counts as entered when the position first lay past it. A belief
    exists only from its row on; an accompaniment is `gliding`, and moves evenly between rows.
    """
    judged = seconds >= (take.judged_from or 0.0)
    seconds, beats = seconds[judged], beats[judged] + ROUNDING_BEATS
    ends = np.append(take.beats[2:], np.inf)
    errors = []
    for beat, end, sung in zip(take.beats[1:], ends, take.seconds[1:], strict=True):
        reached = beats >= beat
        # After going back, the position may still stand where the singer broke off.
        arrives = reached & ~np.append(take.judged_from is not None, reached)[:-1]
        inside = arrives & (beats < end)
        rows = np.flatnonzero(inside if inside.any() else arrives)
        if not len(rows):
            errors.append(NEVER_SECONDS)
        else:
            row = int(rows[0])
            errors.append(
                (_crossing(seconds, beats, row, beat) if gliding else seconds[row]) - sung
            )
    return np.array(errors, np.float64).clip(-NEVER_SECONDS, NEVER_SECONDS)


def summarise(errors_by_take: Sequence[Floats]) -> Summary:
    every = np.concatenate(errors_by_take)
    size = np.abs(every)
    trimmed = [_without_worst(errors) for errors in errors_by_take]
    close = [np.mean(np.abs(errors) <= FOLLOWED_SECONDS) for errors in errors_by_take]
    return Summary(
        takes=len(errors_by_take),
        notes=len(every),
        followed=100 * float(np.mean(np.array(close) >= FOLLOWED_SHARE)),
        median=1000 * float(np.median(size)),
        in50=100 * float(np.mean(size <= 0.05)),
        in100=100 * float(np.mean(size <= 0.1)),
        in300=100 * float(np.mean(size <= 0.3)),
        mean=1000 * float(np.mean([errors.mean() for errors in errors_by_take])),
        sd=1000 * float(np.mean([errors.std() for errors in errors_by_take])),
        mean95=1000 * float(np.mean([errors.mean() for errors in trimmed])),
        sd95=1000 * float(np.mean([errors.std() for errors in trimmed])),
        earliest=1000 * float(every.min()),
        latest=1000 * float(every.max()),
    )


class TrueSpans:
    """Where the performer really is, for Jiang's frame-wise accuracy.

    That is the probability given to the true chord, averaged over frames. A truth file has no
    note ends, so here a chord lasts from one onset to the next.
    """

    def __init__(self, take: Take, score: Score) -> None:
        onsets = np.unique([note.beat for note in score.followed_chords or score.notes])
        after = np.searchsorted(onsets, take.beats[:-1] + ROUNDING_BEATS)
        following = np.append(onsets, np.inf)[after]
        self._unbroken = (take.beats[1:] <= following + ROUNDING_BEATS).tolist()
        self._seconds = np.maximum.accumulate(take.seconds).tolist()
        self._beats = (take.beats - ROUNDING_BEATS).tolist()

    def at(self, seconds: float) -> tuple[float, float] | None:
        """Two beats. None outside the performance, and where the truth leaves a note out."""
        row = bisect_right(self._seconds, seconds) - 1
        if 0 <= row < len(self._unbroken) and self._unbroken[row]:
            return self._beats[row], self._beats[row + 1]
        return None


def eighth_note_changes(take: Take, seconds: Floats, beats: Floats) -> Floats:
    """Seconds by which each eighth note differs from the next, once the tempo has settled."""
    if len(take.beats) <= SETTLING_NOTES or not len(beats):
        return np.zeros(0)
    furthest = np.maximum.accumulate(np.nan_to_num(beats, nan=-1.0)) + ROUNDING_BEATS
    eighths = np.arange(np.ceil(take.beats[SETTLING_NOTES]), min(take.beats[-1], furthest[-1]), 0.5)
    rows = np.searchsorted(furthest, eighths)
    times = [_crossing(seconds, furthest, *at) for at in zip(rows, eighths, strict=True)]
    return np.abs(np.diff(times, 2))


def wobble(changes_by_take: Sequence[Floats]) -> float | None:
    """How unevenly an accompaniment moves: the 90th percentile of those changes, in ms."""
    every = np.concatenate(changes_by_take)
    return 1000 * float(np.percentile(every, 90)) if len(every) else None


def _without_worst(errors: Floats) -> Floats:
    return errors[np.argsort(np.abs(errors))[: round(GRUBB_KEPT_SHARE * len(errors))]]


def _crossing(seconds: Floats, beats: Floats, row: int, beat: float) -> float:
    if row == 0 or not beats[row - 1] < beat:
        return float(seconds[row])
    return float(np.interp(beat, beats[row - 1 : row + 1], seconds[row - 1 : row + 1]))
