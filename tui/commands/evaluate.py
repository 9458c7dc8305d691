"""Measure a follower, and the accompaniment, against the times at which notes were really sung.

A take is a folder with audio.flac, score.musicxml and truth.csv, which has the columns `beat` and
`seconds`. As singers name a tempo only roughly, the follower is told one that is 10 to 25% off
that of the take's opening notes, unless you give --tempo.

A note's error is when it was reached, minus when it was sung. `tracking` is that for the
follower, and `together` for the accompaniment. Times are in milliseconds.

  followed   percent of takes with 80% of their notes within 300 ms
  median     of the error's size
  in100      percent of notes within 100 ms; likewise in50 and in300
  mean, sd   Grubb's statistics, averaged over takes; sd95 leaves out each take's worst 5%
  frames     Jiang's frame-wise accuracy: the percent of probability on the true note

examples:
  collavoce evaluate takes/*
  collavoce evaluate takes/monday --follower grubb --variant pitch+onset --draw monday.png
"""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...engine.errors import CollavoceError
from ...engine.options import Options
from ...engine.score.text import plain
from ..arguments import READING, add_options, given_options

if TYPE_CHECKING:
    from ...engine.evaluation.measure import Figures, Measurement
    from ...engine.evaluation.take import Take

COLUMNS = ("followed", "median", "in50", "in100", "in300", "mean", "sd", "sd95", "frames")
NAME_WIDTH = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "takes", nargs="+", type=Path, metavar="TAKE", help="a take, or a folder of takes"
    )
    parser.add_argument("--json", action="store_true", help="print every figure as JSON")
    parser.add_argument(
        "--draw", type=Path, metavar="PICTURE", help="draw the one take, as .png, .svg or .pdf"
    )
    parser.add_argument(
        "--variant",
        metavar="NAME",
        help="another version of a paper's method. grubb: pitch, envelope, onset, or two of them "
        "joined by +; puckette: one-place; cont: moving-average, exponential",
    )
    playing = ("--tempo", "--transpose", "--follower", "--accompanist", "--follow", "--latency")
    add_options(parser, *READING, *playing)


def run(arguments: argparse.Namespace) -> int:
    from ...engine.evaluation.measure import figures
    from ...engine.evaluation.take import find_takes

    options = Options(**given_options(arguments))
    takes = [take for folder in arguments.takes for take in find_takes(folder)]
    if arguments.draw and len(takes) > 1:
        raise CollavoceError(f"--draw shows one take, and there are {len(takes)}. Name just one.")
    measurements = []
    for measurement in _measure_each(takes, options, arguments.variant, arguments.draw):
        measurements.append(measurement)
        if not arguments.json:
            if len(measurements) == 1:
                print(_line("tracking", COLUMNS))
            print(_row(measurement.take, figures([measurement]), "tracking"), flush=True)
    if arguments.json:
        print(json.dumps(_document(options, arguments.variant, measurements), indent=1))
        return 0
    overall = figures(measurements)
    print(_row("overall", overall, "tracking"), "", _line("together", COLUMNS[:-1]), sep="\n")
    for measurement in measurements:
        print(_row(measurement.take, figures([measurement]), "together"))
    print(_row("overall", overall, "together"))
    return 0


def _measure_each(
    takes: list["Take"], options: Options, variant: str | None, picture: Path | None
) -> Iterator["Measurement"]:
    from ...engine.evaluation.measure import measure
    from ...engine.followers.variants import make_variant
    from ...engine.score.reader import read_score

    if picture:
        from ...engine.evaluation import drawing

        drawing.check_picture_path(picture)
    for take in takes:
        score = read_score(take.score_path, part=options.part, verse=options.verse)
        follower = make_variant(options.follower, variant, score, options.language)
        edges = drawing.density_edges(score) if picture else None
        measurement, course = measure(take, score, options, follower, edges)
        if picture and edges is not None:
            title = f"{take.name}: {options.follower} {variant or ''}"
            drawing.draw(picture, title, take, edges, measurement, course)
        yield measurement


def _document(
    options: Options, variant: str | None, measurements: list["Measurement"]
) -> dict[str, Any]:
    from ...engine.evaluation.measure import figures

    return {
        "follower": options.follower,
        "variant": variant,
        "takes": [
            {"take": one.take, "told_tempo": one.told_tempo, **_fields(figures([one]))}
            for one in measurements
        ],
        "overall": _fields(figures(measurements)),
    }


def _fields(found: "Figures") -> dict[str, dict[str, float | None]]:
    jiang = {"frames": found.frame_accuracy, "failures": found.failures}
    groups = {
        "tracking": found.tracking._asdict() | jiang,
        "together": found.together._asdict() | {"wobble": found.wobble},
    }
    return {
        group: {name: None if value is None else round(value, 2) for name, value in fields.items()}
        for group, fields in groups.items()
    }


def _row(name: str, found: "Figures", group: str) -> str:
    fields = _fields(found)[group]
    return _line(name, [_cell(column, fields[column]) for column in COLUMNS if column in fields])


def _cell(column: str, value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.1f}" if column.startswith(("in", "frames")) else str(round(value))


def _line(name: str, cells: list[str] | tuple[str, ...]) -> str:
    """It fits in 80 columns. A long name loses its middle, since takes differ at either end."""
    name = plain(name)
    if len(name) > NAME_WIDTH:
        name = f"{name[: NAME_WIDTH // 2]}~{name[1 - NAME_WIDTH // 2 :]}"
    widths = (max(len(column), 5) + 1 for column in COLUMNS)
    return name.ljust(NAME_WIDTH) + "".join(map(str.rjust, cells, widths))
