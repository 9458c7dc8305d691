"""Lines of inked text, measured in terminal cells. Nothing here is ever read as markup."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby

from rich.cells import cell_len, chop_cells, get_character_cell_size, set_cell_size

Run = tuple[str, str]  # text, and the name of its ink in the stylesheet; "" is plain
Line = tuple[Run, ...]

_BLOCKS = "▁▂▃▄▅▆▇█"
_SECOND_HALF = ""  # of a wide character


class Row:
    """A line to paint on, in any order. Whatever falls outside it is dropped."""

    def __init__(self, width: int) -> None:
        self._cells = [" "] * width
        self._inks = [""] * width

    def ink_at(self, x: int) -> str:
        return self._inks[x] if 0 <= x < len(self._inks) else ""

    def text_at(self, x: int) -> str:
        return self._cells[x]

    def put(self, x: int, text: str, ink: str = "") -> None:
        cells = _cells_of(text)
        start, end = max(x, 0), min(x + len(cells), len(self._cells))
        if start >= end:
            return
        shown = list(cells[start - x : end - x])
        if shown[0] == _SECOND_HALF:
            shown[0] = " "
        if end - x < len(cells) and cells[end - x] == _SECOND_HALF:
            shown[-1] = " "
        self._split_wide_at(start)
        self._split_wide_at(end)
        self._cells[start:end] = shown
        self._inks[start:end] = [ink] * len(shown)

    def line(self) -> Line:
        runs, x = [], 0
        for ink, same in groupby(self._inks):
            end = x + len(list(same))
            runs.append(("".join(self._cells[x:end]), ink))
            x = end
        return tuple(runs)

    def _split_wide_at(self, x: int) -> None:
        if x < len(self._cells) and self._cells[x] == _SECOND_HALF:
            self._cells[x - 1] = self._cells[x] = " "


@lru_cache(1024)
def _cells_of(text: str) -> tuple[str, ...]:
    cells: list[str] = []
    last = None
    for letter in text:
        if size := get_character_cell_size(letter):
            last = len(cells)
            cells += [letter, _SECOND_HALF][:size]
        elif last is not None:
            cells[last] += letter
    return tuple(cells)


def width_of(runs: Iterable[Run]) -> int:
    return sum(cell_len(text) for text, _ in runs)


def shortened(text: str, width: int) -> str:
    if cell_len(text) <= width:
        return text
    return set_cell_size(text, width - 1) + "…" if width > 0 else ""


def fitted(line: Line, width: int) -> Line:
    """`line`, cut short with an ellipsis if it is wider than `width`."""
    runs = []
    for text, ink in line:
        runs.append((shortened(text, width), ink))
        width -= cell_len(text)
    return tuple(runs)


def wrapped(text: str, ink: str, width: int) -> list[Line]:
    lines: list[str] = []
    for paragraph in text.split("\n"):
        lines.append("")
        for word in (piece for whole in paragraph.split() for piece in chop_cells(whole, width)):
            if lines[-1] and cell_len(f"{lines[-1]} {word}") > width:
                lines.append("")
            lines[-1] = f"{lines[-1]} {word}".lstrip()
    return [((line, ink),) for line in lines]


def centred(line: Line, width: int) -> Line:
    return ((" " * ((width - width_of(line)) // 2), ""), *fitted(line, width))


def spread(left: Line, right: Line, width: int) -> Line:
    """`left` and `right` at the two ends of a line. The left gives way."""
    left = fitted(left, width - width_of(right) - 2)
    return (*left, (" " * (width - width_of(left) - width_of(right)), ""), *right)


def joined(pieces: Iterable[Line], between: Run = (" · ", "faint")) -> Line:
    return tuple(run for piece in pieces if piece for run in (between, *piece))[1:]


def block(height: float) -> str:
    """One cell of a sparkline, for a height from 0 to 1."""
    return _BLOCKS[min(max(int(height * len(_BLOCKS)), 0), len(_BLOCKS) - 1)]
