"""A picture of a take: score against time, with density, estimate, truth and errors."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from ..errors import CollavoceError
from ..score.model import Score
from ..score.text import plain
from ..storage import unwritable
from ..units import Floats
from .measure import Course, Measurement
from .take import Take

SUFFIXES = (".png", ".svg", ".pdf")
DENSITY_ROWS = 600
SHOWN_ERROR_MS = 500
FOLLOWER, ACCOMPANIMENT, TRUTH = "#d55e00", "#009e73", "black"  # apart for colour-blind eyes too


def check_picture_path(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise CollavoceError(f"{path} is no name for a picture. End it in {', '.join(SUFFIXES)}.")


def density_edges(score: Score) -> Floats:
    return np.linspace(0.0, score.beats, DENSITY_ROWS + 1)


def draw(
    path: Path, title: str, take: Take, edges: Floats, measurement: Measurement, course: Course
) -> None:
    figure = Figure(figsize=(12, 8), layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=(4, 1))
    above.set_title(plain(title).encode("ascii", "replace").decode(), parse_math=False)
    _draw_course(above, take, edges, course)
    _draw_errors(below, take, measurement)
    try:
        figure.savefig(path, dpi=120)
    except OSError as error:
        raise unwritable(path, error) from error


def _draw_course(axes: Axes, take: Take, edges: Floats, course: Course) -> None:
    if len(course.densities) > 1:
        density = np.array(course.densities).T
        axes.imshow(
            density / np.maximum(density.max(axis=0), 1e-12),
            extent=(course.frame_seconds[0], course.frame_seconds[-1], edges[0], edges[-1]),
            origin="lower",
            aspect="auto",
            cmap="Blues",
            norm=PowerNorm(0.4, 0, 1),  # so that a faint second guess shows
        )
    axes.fill_between([], [], color="#6baed6", label="density")
    axes.plot(course.seconds, course.beats, color=FOLLOWER, linewidth=1, label="estimate")
    axes.plot(
        *(course.seconds, course.accompaniment_beats, "--"),
        color=ACCOMPANIMENT,
        linewidth=1,
        label="accompaniment",
    )
    axes.plot(take.seconds, take.beats, ".", color=TRUTH, label="truth")
    axes.set_ylabel("beat")
    axes.legend(loc="upper left")


def _draw_errors(axes: Axes, take: Take, measurement: Measurement) -> None:
    axes.axhspan(-100, 100, color="0.92")
    for errors, marker, colour in (
        (measurement.tracking, "o", FOLLOWER),
        (measurement.together, "x", ACCOMPANIMENT),
    ):
        shown = np.clip(1000 * np.array(errors), -SHOWN_ERROR_MS, SHOWN_ERROR_MS)
        axes.plot(take.seconds[1:], shown, marker, color=colour, markersize=4)
    axes.set_ylim(-1.1 * SHOWN_ERROR_MS, 1.1 * SHOWN_ERROR_MS)
    axes.set(xlabel="seconds", ylabel=f"ms late (cut at {SHOWN_ERROR_MS})")
