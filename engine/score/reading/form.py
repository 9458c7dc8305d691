"""The order of bars, found from the signs alone, before any note is read."""

from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from .. import limits
from ..document import number
from .columns import file_numbers, printed_numbers
from .jumps import find_routes
from .repeats import pair_repeats
from .signs import read_signs
from .unfold import unfold


class Form:
    def __init__(self, rows: list[list[Element]], warnings: list[str]) -> None:
        self.file_numbers = file_numbers(rows)
        self.numbers = printed_numbers(self.file_numbers)
        self._notes_in_bar = [
            sum(len(measure.findall("note")) for measure in column)
            for column in zip(*rows, strict=True)
        ]
        self._least_beats = [max(bar) for bar in zip(*map(_least_beats, rows), strict=True)]
        signs = read_signs(rows, self.numbers)
        self.repeats = pair_repeats(signs, warnings)
        self._routes = find_routes(signs, warnings)
        self.order = self.played(rounds=1)
        if missed := sorted(set(range(len(signs))) - set(self.order)):
            warnings.append(f"The signs never lead to bar {self.numbers[missed[0]]}.")

    @property
    def most_passes(self) -> int:
        return max(Counter(self.order).values())

    def played(self, rounds: int) -> list[int]:
        order = unfold(len(self.numbers), self.repeats, self._routes)
        limits.UNFOLDED_BARS.check(rounds * len(order))
        limits.UNFOLDED_NOTES.check(rounds * sum(self._notes_in_bar[bar] for bar in order))
        limits.UNFOLDED_BEATS.check(rounds * sum(self._least_beats[bar] for bar in order))
        return order * rounds


def _least_beats(row: list[Element]) -> Iterator[float]:
    """A quick bound on each bar's length, so that an absurd one is refused before the slow part."""
    divisions = 1.0
    for measure in row:
        if (stated := number(measure.findtext("attributes/divisions"))) > 0:
            divisions = stated
        notes = (note for note in measure.findall("note") if note.find("chord") is None)
        voices = 1 + len(measure.findall("backup"))
        yield max(0, sum(number(note.findtext("duration")) for note in notes)) / divisions / voices
