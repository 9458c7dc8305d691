"""A question, with a list of answers to choose from."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import OptionList, Static

from ..widgets.hints import Hints
from ..widgets.menu import Menu
from .base import Dialog


class Question(Dialog[int]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("q", "close")]

    def __init__(self, heading: str, text: str, answers: Sequence[str], first: int = 0) -> None:
        super().__init__()
        self._heading, self._text, self._answers, self._first = heading, text, answers, first

    def compose(self) -> ComposeResult:
        with Vertical(classes="box") as box:
            box.border_title = Content(self._heading)
            if self._text:
                yield Static(self._text, markup=False, classes="text")
            menu = Menu(*map(Content, self._answers))
            menu.highlighted = self._first
            yield menu
            yield Hints(("↑↓", "move"), ("enter", "choose"), ("esc", "back"))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.answer(event.option_index)
