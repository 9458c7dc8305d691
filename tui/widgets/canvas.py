"""A widget that draws with the line API, and sends the terminal only the lines that changed."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import ClassVar

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from .cells import Line, width_of

INKS = (
    *("faint", "strong", "key", "good", "warn", "bad", "cursor", "loop", "density"),
    *("note", "note-now", "note-past", "playing-line", "voice", "voice-on-note", "voice-off-note"),
    *(
        "sung",
        "singing",
        "to-sing",
        "badge",
        "badge-good",
        "badge-warn",
        "badge-bad",
        "badge-piano",
    ),
)


class Canvas(Widget):
    COMPONENT_CLASSES: ClassVar[set[str]] = {f"ink-{ink}" for ink in INKS}
    ALLOW_SELECT = False

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._lines: Sequence[Line] = ()
        self._ink_styles = {"": Style.null()}

    def draw(self, width: int, height: int) -> Sequence[Line]:
        raise NotImplementedError

    def redraw(self) -> None:
        width, height = self.size
        before, self._lines = self._lines, self.draw(width, height) if width and height else ()
        changed = [
            Region(0, y, _changed_width(old, new), 1)
            for y, (old, new) in enumerate(zip_longest(before, self._lines, fillvalue=()))
            if old != new
        ]
        if changed:
            self.refresh(*changed)

    def on_resize(self) -> None:
        self.redraw()

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._ink_styles = {"": Style.null()}  # some inks change with the window's size

    def render_line(self, y: int) -> Strip:
        line = self._lines[y] if y < len(self._lines) else ()
        segments = [Segment(text, self._style_of(ink)) for text, ink in line if text]
        return Strip(segments).adjust_cell_length(self.size.width, Style.null())

    def _style_of(self, ink: str) -> Style:
        if ink not in self._ink_styles:
            self._ink_styles[ink] = self.get_component_rich_style(f"ink-{ink}", partial=True)
        return self._ink_styles[ink]


def _changed_width(old: Line, new: Line) -> int:
    """How far the change reaches. Textual always repaints a line from the widget's left edge."""
    width = width_of(old)
    if width != width_of(new):
        return max(width, width_of(new))
    for (old_text, old_ink), (text, ink) in zip(reversed(old), reversed(new), strict=False):
        if old_ink != ink:
            break
        if old_text != text:
            return width - min(_trailing_blanks(old_text), _trailing_blanks(text))
        width -= cell_len(text)
    return width


def _trailing_blanks(text: str) -> int:
    return len(text) - len(text.rstrip(" "))
