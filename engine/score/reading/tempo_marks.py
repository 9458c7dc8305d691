"""Every part's tempo marks, in figures and in words, gathered into one list."""

import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from ...options import TEMPO_RANGE
from ..document import number
from . import notation
from .grid import Grid
from .tempo_words import Kind, Meaning, meanings, metronome_in
from .written import Direction

_SETTING: tuple[Kind, ...] = ("named", "first", "resume", "scale")


@dataclass
class TempoMark:
    """All that the parts say at one written beat."""

    beat: float
    sounded: float | None = None  # the file's own figure for playback, which wins
    printed: float | None = None
    says: dict[Kind, Meaning] = field(default_factory=dict)
    worded: bool = False
    dashed_until: float = 0.0

    @property
    def figure(self) -> float | None:
        return self.sounded or self.printed

    @property
    def sets_tempo(self) -> bool:
        return bool(self.figure) or any(kind in self.says for kind in _SETTING)

    @property
    def bend(self) -> Meaning | None:
        return self.says.get("ritardando") or self.says.get("accelerando")

    @property
    def is_played_bend(self) -> bool:
        """A rit. or accel. whose figure says how to play it."""
        return bool(self.figure and self.bend) and self.says.keys().isdisjoint(_SETTING)


def gather_marks(directions: list[Direction], grid: Grid, warnings: list[str]) -> list[TempoMark]:
    """A word and its figure are often set a little apart; within a beat they are one mark."""
    marks: list[TempoMark] = []
    for direction in sorted(directions, key=grid.beat):
        mark = _read_mark(direction, grid, warnings)
        if not (mark.figure or mark.says) or mark.beat >= grid.starts[-1]:
            continue
        last = marks[-1] if marks else None
        near = last is not None and mark.beat - last.beat <= 1 and not (last.figure and mark.figure)
        if last and (mark.beat == last.beat or (near and last.sets_tempo and mark.sets_tempo)):
            last.sounded, last.printed = last.sounded or mark.sounded, last.printed or mark.printed
            last.says = mark.says | last.says
            last.worded |= mark.worded
            last.dashed_until = max(last.dashed_until, mark.dashed_until)
        else:
            marks.append(mark)
    return marks


def _read_mark(direction: Direction, grid: Grid, warnings: list[str]) -> TempoMark:
    mark = TempoMark(grid.beat(direction), worded=bool(direction.words))
    if direction.until:
        mark.dashed_until = grid.beat(direction.until)
    if direction.words:
        mark.says = {meaning.kind: meaning for meaning in meanings(direction.words)}
        mark.printed = metronome_in(direction.words, grid.pulse(direction.bar))
    for metronome in direction.element.iterfind("direction-type/metronome"):
        _read_metronome(metronome, direction.words, mark)
    for sound in direction.element.iter("sound"):
        mark.sounded = number(sound.get("tempo")) or mark.sounded
    slowest, fastest = TEMPO_RANGE
    figures = [mark.sounded, mark.printed]
    mark.sounded, mark.printed = (f if f and slowest <= f <= fastest else None for f in figures)
    if not mark.figure and (absurd := figures[0] or figures[1]):
        warnings.append(
            f"The tempo {absurd:g} at bar {grid.numbers[direction.bar]} is not from {slowest:g} "
            f"to {fastest:g} quarter notes a minute; it is ignored."
        )
    return mark


def _read_metronome(metronome: Element, words: str, mark: TempoMark) -> None:
    if not (unit := notation.metronome_unit(metronome)):
        return
    if len(metronome.findall("beat-unit")) > 1:
        mark.says["scale"] = Meaning("scale", unit)
        return
    text = (metronome.findtext("per-minute") or "")[:40].strip() or words  # "c. 60", "60-66"
    if figures := re.findall(r"\d+(?:\.\d+)?", text.replace(",", "."))[:2]:
        mark.printed = unit * sum(map(float, figures)) / len(figures)
