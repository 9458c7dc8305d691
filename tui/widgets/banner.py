"""The program's name, over the list of songs."""

from collections.abc import Sequence

from . import big_type
from .canvas import Canvas
from .cells import Line, centred

MOTTO = "You sing, and the piano follows."


class Banner(Canvas):
    def draw(self, width: int, height: int) -> Sequence[Line]:
        if height <= big_type.HEIGHT:
            return [(("collavoce", "key"), (f"  {MOTTO}", "faint"))]
        name: list[Line] = [((row, "note"),) for row in big_type.set_big("collavoce")]
        return [centred(line, width) for line in (*name, ((MOTTO, "faint"),))]
