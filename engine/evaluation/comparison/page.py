"""The measurements as a page of Markdown. Its fixed words are in `prose`."""

import platform
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...options import FOLLOWERS
from ...storage import unwritable
from ..markdown import table
from ..measure import Figures, Measurement, figures
from ..metrics import Summary
from ..sets import SETS
from . import prose
from .findings import grubb_verdict, jiang_verdicts, pooled, takes_won, value_of, wins_over_voice
from .runs import METHODS, WORDED_SETS, Method, Runs

REFUSED = "–"

_VOICE_COLUMNS = ("followed", "median", "in50", "in100", "in300", "sd", "sd95")

_TITLES = {
    "in300": "percent of notes within 300 ms",
    "in100": "percent of notes within 100 ms",
    "median": "size of the error, in ms",
    "sd95": "Grubb's deviation, in ms",
    "followed": "percent of takes",
    "frames": "Jiang's frame-wise accuracy, in percent",
}


def write_page(path: Path, runs: Runs) -> None:
    sets = [name for name in SETS if (Method("voice"), name) in runs]
    sections = (_opening, _voice, _side_by_side, _cost, _grubb, _jiang, _variants, _voice_beaten)
    blocks = [block for section in sections for block in section(runs, sets)]
    try:
        path.write_text(
            "\n\n".join([*blocks, prose.DEPARTURES, prose.REGENERATING]) + "\n", "utf-8"
        )
    except OSError as error:
        raise unwritable(path, error) from error


def _opening(runs: Runs, sets: list[str]) -> Iterator[str]:
    yield prose.OPENING
    held_out = all(runs[Method("voice"), name].held_out for name in sets)
    yield prose.CROSS_VALIDATED if held_out else prose.NOT_CROSS_VALIDATED
    yield prose.TUNED
    rows = []
    for name in sets:
        takes = runs[Method("jiang-hmm"), name].measurements  # it refuses nothing
        minutes = sum(one.audio_seconds for one in takes) / 60
        rows.append((f"`{name}`", SETS[name].about, len(takes), f"{minutes:.0f}"))
    yield table(("Set", "What it is", "Takes", "Minutes"), rows)
    yield prose.MEASURES


def _voice(runs: Runs, sets: list[str]) -> Iterator[str]:
    found = {name: _figures(runs[Method("voice"), name].measurements) for name in sets}
    yield prose.VOICE
    for group in ("tracking", "together"):
        yield f"### {group.capitalize()}"
        rows = (
            [f"`{name}`", *(_cell(column, getattr(one, group)) for column in _VOICE_COLUMNS)]
            for name, one in found.items()
            if one
        )
        yield table(("Set", *(f"`{column}`" for column in _VOICE_COLUMNS)), rows)
    if (steady := found.get("steady")) and steady.wobble is not None:
        yield prose.WOBBLE.format(wobble=steady.wobble)


def _side_by_side(runs: Runs, sets: list[str]) -> Iterator[str]:
    yield "## Every follower on every set"
    yield f"All are tracking figures. {REFUSED} means that the follower refuses the set's scores."
    found = {
        (name, set_name): _figures(runs[Method(name), set_name].measurements)
        for name in FOLLOWERS
        for set_name in sets
    }
    for figure, title in _TITLES.items():
        yield f"### `{figure}`: {title}"
        digits = int("percent" in title)
        yield table(
            ("Follower", *sets),
            (
                [f"`{name}`"]
                + [
                    _number(value_of(figure, one) if (one := found[name, s]) else None, digits)
                    for s in sets
                ]
                for name in FOLLOWERS
            ),
        )


def _cost(runs: Runs, sets: list[str]) -> Iterator[str]:
    yield "### Cost"
    yield prose.COST.format(machine=platform.machine(), python=platform.python_version())
    rows = []
    for name in FOLLOWERS:
        if takes := pooled(runs, Method(name), sets):
            cost = sum(t.follower_cpu_seconds for t in takes) / sum(t.audio_seconds for t in takes)
            rows.append((f"`{name}`", f"{cost:.4f}", _number(1 / cost if cost else None)))
    yield table(("Follower", "CPU-seconds a second", "Times faster than real time"), rows)


def _grubb(runs: Runs, sets: list[str]) -> Iterator[str]:
    yield prose.GRUBB
    rows = []
    for variant, (his_sd, his_sd95) in prose.GRUBB_FIGURES.items():
        if found := _figures(pooled(runs, Method("grubb", variant), WORDED_SETS)):
            ours = found.tracking
            cells = (_number(ours.sd), _number(ours.sd95), _number(ours.in300, 1))
            rows.append((variant or "all three", his_sd, his_sd95, *cells))
    yield table(("Observations", "His `sd`", "His `sd95`", "`sd`", "`sd95`", "`in300`"), rows)
    yield "His finding: more observations help, once the worst 5% is left out."
    yield grubb_verdict(runs)


def _jiang(runs: Runs, sets: list[str]) -> Iterator[str]:
    yield prose.JIANG
    rows = []
    for name, (his_frames, his_failures) in prose.JIANG_FIGURES.items():
        if found := _figures(pooled(runs, Method(name), ["piano"])):
            failures = f"{found.failures} of {found.tracking.takes}"
            rows.append(
                (f"`{name}`", his_frames, his_failures, _number(found.frame_accuracy, 1), failures)
            )
    yield table(("Follower", "His `frames`", "His failures", "`frames`", "Failures"), rows)
    yield "\n".join(f"- {verdict}" for verdict in jiang_verdicts(runs))


def _variants(runs: Runs, sets: list[str]) -> Iterator[str]:
    yield prose.PUCKETTE_AND_CONT
    rows = []
    for method in sorted(METHODS, key=lambda method: method.follower, reverse=True):
        found = _figures(pooled(runs, method, WORDED_SETS))
        if found and method.follower in ("puckette", "cont"):
            ours = found.tracking
            cells = (_number(ours.median), _number(ours.in100, 1), _number(ours.in300, 1))
            rows.append((f"`{method.follower}`", prose.VARIANTS[method], *cells))
    yield table(("Follower", "Version", "`median`", "`in100`", "`in300`"), rows)


def _voice_beaten(runs: Runs, sets: list[str]) -> Iterator[str]:
    yield "## Where a paper's method does better than `voice`"
    lines = []
    for name in sets:
        wins = list(wins_over_voice(runs, name))
        if wins and wins[0].ours is None:
            lines.append(f"- `{name}`: `voice` refuses it. {prose.WHY_VOICE_REFUSES}")
            continue
        for win in wins:
            better, worse = takes_won(runs, win)
            lines.append(
                f"- `{name}`, `{win.figure}`: `{win.follower}` has {win.theirs:g}, and `voice` "
                f"{win.ours:g}. Take by take it is better on {better} and worse on {worse}.\n  "
                + prose.WHY_VOICE_LOSES.get((name, win.figure), prose.UNEXPLAINED)
            )
    yield prose.COMPARED
    yield "\n".join(lines) or "There is no such set."


def _figures(measurements: Sequence[Measurement]) -> Figures | None:
    return figures(measurements) if measurements else None


def _cell(column: str, summary: Summary) -> str:
    return _number(getattr(summary, column), int(column.startswith(("in", "followed"))))


def _number(value: float | None, digits: int = 0) -> str:
    return REFUSED if value is None else f"{value:.{digits}f}"
