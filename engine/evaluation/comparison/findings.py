"""Whether the papers' findings hold here, and where `voice` is beaten. All from the numbers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from ...options import FOLLOWERS
from ..measure import Figures, Measurement, figures
from .runs import WORDED_SETS, Method, Runs

SIGNIFICANCE = 0.05
NOTICEABLE_POINTS = 2.0  # of frame-wise accuracy: half of what Jiang gained from tempo


def pooled(runs: Runs, method: Method, sets: Sequence[str]) -> list[Measurement]:
    return [
        one for name in sets if (method, name) in runs for one in runs[method, name].measurements
    ]


def grubb_verdict(runs: Runs) -> str:
    """He found that more observations help, once the worst 5% is left out."""
    every, pitch = (
        np.array([figures([one]).tracking.sd95 for one in pooled(runs, method, WORDED_SETS)])
        for method in (Method("grubb"), Method("grubb", "pitch"))
    )
    if len(every) < 2:
        return "**Not tested**: it takes two or more takes with words."
    # By rank, since a take that is lost would swamp a mean.
    chance = float(stats.wilcoxon(every, pitch).pvalue) if (every != pitch).any() else 1.0
    better = int(np.sum(every < pitch))
    if every.mean() >= pitch.mean() or 2 * better <= len(every):
        verdict = "It does not hold here."
    else:
        verdict = "It holds here." if chance < SIGNIFICANCE else "It points the same way, unproven."
    return (
        f"**{verdict}** `sd95` is {every.mean():.0f} ms with all three observations and "
        f"{pitch.mean():.0f} ms with pitch alone. All three do better on {better} of {len(every)} "
        f"takes ({_chance(chance)}, Wilcoxon's signed ranks)."
    )


def jiang_verdicts(runs: Runs) -> Iterator[str]:
    """He found that tempo helps, and that timbre hardly does."""
    baseline = pooled(runs, Method("jiang-hmm"), ["piano"])
    for name, should_help in (("tempo", True), ("timbre", False)):
        claim = "Tempo helps" if should_help else "Timbre hardly helps"
        tracked = pooled(runs, Method(f"jiang-{name}"), ["piano"])
        gains = np.array(
            [
                after.frame_accuracy - before.frame_accuracy
                for before, after in zip(baseline, tracked, strict=True)
                if before.frame_accuracy is not None and after.frame_accuracy is not None
            ]
        )
        if len(gains) < 2:
            yield f"{claim}: **not tested**, as it takes two or more piano takes."
            continue
        chance = float(stats.ttest_1samp(gains, 0.0).pvalue) if gains.std() else 1.0
        holds = (gains.mean() >= NOTICEABLE_POINTS) == should_help
        yield (
            f"{claim}: **{'holds' if holds else 'does not hold'} here.** Against the baseline, "
            f"`jiang-{name}` changes frame-wise accuracy by {gains.mean():+.1f} points, and is "
            f"better on {int(np.sum(gains > 0))} of {len(gains)} takes "
            f"({_chance(chance)}, paired t-test)."
        )


class Win(NamedTuple):
    """A figure on which a paper's method does better than `voice`."""

    set_name: str
    figure: str
    follower: str
    theirs: float
    ours: float | None  # None if `voice` refuses the set


# Each figure, and +1 if more is better.
_COMPARED = {"followed": 1, "median": -1, "in100": 1, "in300": 1, "sd95": -1, "frames": 1}


def value_of(figure: str, found: Figures) -> float | None:
    return found.frame_accuracy if figure == "frames" else float(getattr(found.tracking, figure))


def wins_over_voice(runs: Runs, set_name: str) -> Iterator[Win]:
    """For each figure, the best of the papers' methods, if it beats `voice`."""
    found = {
        name: figures(measurements)
        for name in FOLLOWERS
        if (measurements := pooled(runs, Method(name), [set_name]))
    }
    if not found.keys() - {"voice"}:
        return
    for figure, sign in _COMPARED.items():
        values = {name: round(value_of(figure, one) or 0.0, 1) for name, one in found.items()}
        ours = values.pop("voice", None)
        best, name = max((sign * value, name) for name, value in values.items())
        if ours is None or best > sign * ours:
            yield Win(set_name, figure, name, sign * best, ours)


def takes_won(runs: Runs, win: Win) -> tuple[int, int]:
    """By that figure, on how many takes the winner beats `voice`, and on how many it loses."""
    theirs, ours = (
        np.array(
            [
                value_of(win.figure, figures([one])) or 0.0
                for one in pooled(runs, Method(name), [win.set_name])
            ]
        )
        for name in (win.follower, "voice")
    )
    lead = _COMPARED[win.figure] * (theirs - ours)
    return int(np.sum(lead > 0)), int(np.sum(lead < 0))


def _chance(probability: float) -> str:
    return "p < 0.001" if probability < 0.001 else f"p = {probability:.3f}"
