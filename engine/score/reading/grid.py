"""One length for every bar, whatever each part puts in it, and the map from page to performance."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, takewhile
from typing import NamedTuple, Protocol, TypeVar
from xml.etree.ElementTree import Element

from .. import limits
from ..document import number
from .written import Measure, WrittenPart, exact

_Value = TypeVar("_Value")
_ROUNDING_BEATS = 1 / 20  # a bar this near to its metre is taken to fit it


class Placed(Protocol):
    bar: int
    offset: float


class _Run(NamedTuple):
    """Bars that are played one after another as written."""

    start: float
    end: float
    shift: float  # from a written beat to a played one


class Grid:
    """*Written* beats count through the page once; *played* beats follow the order of bars."""

    def __init__(
        self, parts: list[WrittenPart], numbers: list[str], order: list[int], warnings: list[str]
    ) -> None:
        self.numbers = numbers
        self.order = order
        columns = list(zip(*(part.measures for part in parts), strict=True))
        self.metres = list(_metres(columns))
        self.lengths = _lengths(columns, self.metres)
        limits.UNFOLDED_BEATS.check(max(sum(self.lengths), sum(self.lengths[b] for b in order)))
        self.starts = [exact(beat) for beat in accumulate(self.lengths, initial=0.0)]
        played = accumulate((self.lengths[bar] for bar in order), initial=0.0)
        self.played_starts = [exact(beat) for beat in played]
        self._runs = list(self._find_runs())
        self._turns = sorted({self.starts[-1], *(run.end for run in self._runs)})
        if uneven := [numbers[bar] for bar, c in enumerate(columns) if self._is_uneven(bar, c)]:
            listed = ", ".join(uneven[:8]) + ", ..." * (len(uneven) > 8)
            warnings.append(f"Parts differ in length in bar {listed}; all wait for the longest.")

    def beat(self, item: Placed) -> float:
        return exact(self.starts[item.bar] + min(item.offset, self.lengths[item.bar]))

    def bar_at(self, written_beat: float) -> int:
        return min(bisect_right(self.starts, written_beat), len(self.lengths)) - 1

    def bars_on(self, written_beat: float, bars: int) -> float:
        """The barline about `bars` bars later, unless the music turns back or skips before it."""
        bar = self.bar_at(written_beat)
        late = written_beat - self.starts[bar] > self.lengths[bar] / 2
        end = self.starts[min(bar + bars + late, len(self.lengths))]
        turn = min(bisect_right(self._turns, written_beat), len(self._turns) - 1)
        return min(end, self._turns[turn])

    def pulse(self, bar: int) -> float:
        count, unit = self.metres[bar]
        compound = count > 3 and count % 3 == 0
        return 4 / unit * (3 if compound else 1)

    def as_played(
        self, spans: Sequence[tuple[float, float, _Value]]
    ) -> Iterator[tuple[float, float, _Value]]:
        """Written spans, sorted and not overlapping, wherever they come in the performance."""
        count = 0
        for run in self._runs:
            index = bisect_right(spans, run.start, key=lambda span: span[1])
            while index < len(spans) and spans[index][0] < run.end:
                start, end, value = spans[index]
                start, end = max(start, run.start), min(end, run.end)
                index += 1
                count += 1
                limits.UNFOLDED_NOTES.check(count)
                if end > start:
                    yield exact(start + run.shift), exact(end + run.shift), value

    def _find_runs(self) -> Iterator[_Run]:
        order = self.order
        cuts = [place for place in range(1, len(order)) if order[place] != order[place - 1] + 1]
        for first, after in pairwise([0, *cuts, len(order)]):
            start, end = self.starts[order[first]], self.starts[order[after - 1] + 1]
            yield _Run(start, end, self.played_starts[first] - start)

    def _is_uneven(self, bar: int, column: Sequence[Measure]) -> bool:
        count, unit = self.metres[bar]
        overfull = count and self.lengths[bar] > 4 * count / unit
        return bool(overfull) and any(
            measure.sounding_end and measure.end < self.lengths[bar] - _ROUNDING_BEATS
            for measure in column
        )


def align_pickup(parts: list[WrittenPart], numbers: list[str]) -> None:
    """A part that leaves out the rests before its upbeat still leads into the second bar."""
    longest = max(part.measures[0].end for part in parts)
    for part in parts:
        first = part.measures[0]
        missing = longest - first.end
        if missing > _ROUNDING_BEATS and (first.implicit or numbers[0] == "0"):
            for note in takewhile(lambda note: note.bar == 0, part.notes):
                note.offset = exact(note.offset + missing)


def metre_of(time: Element) -> tuple[int, int]:
    """3+2/8 is 5/8, and 3/8 + 2/4 is 7/8."""
    pairs = [
        (sum(map(int, re.findall(r"\d{1,3}", count.text or "")[:20])), int(number(unit.text)))
        for count, unit in zip(time.findall("beats"), time.findall("beat-type"), strict=False)
    ]
    if not pairs or not all(0 < count < 256 and 0 < unit <= 128 for count, unit in pairs):
        return 0, 4
    finest = max(unit for _, unit in pairs)
    return sum(count * finest // unit for count, unit in pairs), finest


def _metres(columns: list[tuple[Measure, ...]]) -> Iterator[tuple[int, int]]:
    metre = (0, 4)
    for column in columns:
        metre = next((measure.metre for measure in column if measure.metre), metre)
        yield metre


def _lengths(columns: list[tuple[Measure, ...]], metres: list[tuple[int, int]]) -> list[float]:
    filled = [max(measure.end for measure in column) for column in columns]
    lengths = []
    for bar, (column, (count, unit)) in enumerate(zip(columns, metres, strict=True)):
        nominal = 4 * count / unit
        beside = (*filled[max(0, bar - 1) : bar], *filled[bar + 1 : bar + 2])
        may_be_short = (
            bar in (0, len(columns) - 1)
            or any(measure.implicit for measure in column)
            or any(0 < other < nominal for other in beside)
        )
        lengths.append(_length(column, nominal, may_be_short))
    return lengths


def _length(column: Sequence[Measure], nominal: float, may_be_short: bool) -> float:
    filled = max(measure.end for measure in column)
    sounding = max(measure.sounding_end for measure in column)
    rests = [measure.whole_rest for measure in column if measure.whole_rest]
    if filled < _ROUNDING_BEATS:
        # A whole rest fills any bar, though some programs always give it four beats.
        as_written = rests and (min(rests) != 4 or not nominal) and min(rests) > _ROUNDING_BEATS
        return min(rests) if as_written else nominal or 4.0
    if not nominal:
        return max([filled, *rests])
    if abs(filled - nominal) < _ROUNDING_BEATS:
        return nominal
    if filled > nominal:
        fits = any(nominal in (measure.end, measure.whole_rest) for measure in column)
        return nominal if fits and sounding <= nominal else filled
    shorter_rests = [rest for rest in rests if rest < nominal]
    return nominal if nominal in rests and not may_be_short else max([filled, *shorter_rests])
