"""Old editions print the later verses for the voice alone, under the first verse's bar numbers."""

from collections import defaultdict
from itertools import groupby

from msgspec.structs import replace

from .. import limits
from .grid import Grid
from .written import WrittenNote, WrittenPart

_FEWEST_BARS = 4


def accompany_bare_verses(part: WrittenPart, singer: WrittenPart, grid: Grid) -> WrittenPart:
    """`part`, playing again what it played under the same tune. Itself, if nothing is bare."""
    played, sung = _by_bar(part), _by_bar(singer)
    first_of = {number: bar for bar, number in reversed(list(enumerate(grid.numbers)))}
    earlier = [first_of[number] for number in grid.numbers]

    def is_bare(bar: int) -> bool:
        same_length = grid.lengths[bar] == grid.lengths[earlier[bar]]
        return not played[bar] and bool(played[earlier[bar]]) and same_length

    def has_same_tune(bar: int) -> bool:
        pitches = {note.midi for note in sung[bar]}
        return bool(pitches) and pitches == {note.midi for note in sung[earlier[bar]]}

    added: list[WrittenNote] = []
    for bare, group in groupby(range(len(earlier)), key=is_bare):
        bars = list(group)
        if bare and len(bars) >= _FEWEST_BARS and sum(map(has_same_tune, bars)) > len(bars) / 2:
            limits.UNFOLDED_NOTES.check(len(added) + sum(len(played[earlier[b]]) for b in bars))
            added += [replace(note, bar=bar) for bar in bars for note in played[earlier[bar]]]
    return replace(part, notes=[*part.notes, *added]) if added else part


def _by_bar(part: WrittenPart) -> dict[int, list[WrittenNote]]:
    by_bar: dict[int, list[WrittenNote]] = defaultdict(list)
    for note in part.notes:
        by_bar[note.bar].append(note)
    return by_bar
