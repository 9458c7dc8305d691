"""The footer: as many keys as there is room for."""

from collections.abc import Sequence

from .canvas import Canvas
from .cells import Line, joined, width_of

ALWAYS_SHOWN = 2  # the last ones say how to get help, or out


class Hints(Canvas):
    def __init__(self, *hints: tuple[str, str]) -> None:
        super().__init__()
        self._hints = hints

    def show(self, *hints: tuple[str, str]) -> None:
        if hints != self._hints:
            self._hints = hints
            self.redraw()

    def draw(self, width: int, height: int) -> Sequence[Line]:
        pieces = [((key, "key"), (f" {word}", "faint")) for key, word in self._hints]
        while width_of(line := joined(pieces, ("  ", ""))) > width and len(pieces) > ALWAYS_SHOWN:
            del pieces[-ALWAYS_SHOWN - 1]
        roomy = joined(pieces, ("    ", ""))
        return [roomy if width_of(roomy) <= width else line]
