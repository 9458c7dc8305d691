"""Dialogs that are only read: the keys, and the warnings about a song."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, VerticalScroll
from textual.content import Content
from textual.widgets import Static

from ..actions import TOPICS, Action
from ..widgets.hints import Hints
from .base import Dialog


class Keys(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("q,question_mark,enter,space", "close")]

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="box") as box:
            box.border_title = "Keys"
            with Container(id="topics"):
                for topic, actions in TOPICS.items():
                    yield Static(
                        Content("\n").join([Content.styled(topic, "dim"), *map(_row, actions)])
                    )
            yield Hints(("esc", "back"))


def _row(action: Action) -> Content:
    return Content.assemble((action.shown.ljust(7), "bold $primary"), action.description)


class Warnings(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("q,w,enter,space", "close")]

    def __init__(self, warnings: Sequence[str]) -> None:
        super().__init__()
        self._warnings = warnings or ["Nothing is known to be wrong."]

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="box") as box:
            box.border_title = "Warnings"
            for warning in self._warnings:
                yield Static(warning, markup=False, classes="text")
            yield Hints(("esc", "back"))
