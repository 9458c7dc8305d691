"""A line or two for what has just happened, or for what to do next."""

from collections.abc import Sequence

from textual.timer import Timer

from .canvas import Canvas
from .cells import Line, Run, wrapped

BRIEFEST_SECONDS = 3.0
LETTERS_READ_A_SECOND = 12.0


class Notice(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self._standing: Run = ("", "")
        self._passing: Run | None = None
        self._timer: Timer | None = None

    def stand(self, text: str, ink: str = "") -> None:
        """Show this whenever there is no news."""
        if (text, ink) != self._standing:
            self._standing = (text, ink)
            self._changed()

    def say(self, text: str, ink: str = "strong") -> None:
        """Show this for as long as it takes to read."""
        if self._timer:
            self._timer.stop()
        seconds = max(BRIEFEST_SECONDS, len(text) / LETTERS_READ_A_SECOND)
        self._passing, self._timer = (text, ink), self.set_timer(seconds, self.clear)
        self._changed()

    def clear(self) -> None:
        self._passing = None
        self._changed()

    def on_resize(self) -> None:
        self._changed()

    def _changed(self) -> None:
        """It grows with what it has to say, since the cure comes last."""
        self.styles.height = len(self.draw(self.size.width or self.app.size.width, 0))
        self.redraw()

    def draw(self, width: int, height: int) -> Sequence[Line]:
        return wrapped(*(self._passing or self._standing), width)
