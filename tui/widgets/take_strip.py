"""The takes of a song side by side, newest first, with one of them chosen."""

from collections.abc import Sequence
from datetime import date

from ...engine.takes.store import StoredTake
from ..wording import duration_words
from .canvas import Canvas
from .cells import Line, fitted, spread

TAB_WIDTH = 22


class TakeStrip(Canvas):
    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title
        self._takes: Sequence[StoredTake] = ()
        self._chosen = 0

    def show(self, takes: Sequence[StoredTake], chosen: int) -> None:
        self._takes, self._chosen = takes, chosen
        self.redraw()

    def draw(self, width: int, height: int) -> Sequence[Line]:
        takes, fit = self._takes, max((width - 2) // TAB_WIDTH, 1)
        first = self._chosen // fit * fit
        name = (("Takes", "strong"), (f" · {self._title}", "faint"))
        count = f"take {len(takes) - self._chosen} of {len(takes)}" if takes else ""
        tabs = (
            (_label(take).center(TAB_WIDTH), "cursor" if index == self._chosen else "")
            for index, take in enumerate(takes[first : first + fit], first)
        )
        before, after = "◂" if first else " ", "▸" if first + fit < len(takes) else ""
        return [
            spread(name, ((count, "faint"),), width),
            (("─" * width, "faint"),),
            fitted(((before, "key"), *tabs, (after, "key")), width),
        ]


def _label(take: StoredTake) -> str:
    started = take.facts.started.astimezone()
    day = "Today" if started.date() == date.today() else f"{started.day} {started:%b}"
    return f"{day} {started:%H:%M} · {duration_words(take.seconds)}"
