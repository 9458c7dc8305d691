"""The order of bars, found from the signs alone, before any note is read."""

from collections import Counter
from xml.etree.ElementTree import Element

from .. import limits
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
        return order * rounds
