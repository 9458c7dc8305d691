"""The microphone check: a live meter, the guided sound check, and measuring the delay."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from ...engine.live.client import Engine
from ...engine.live.messages import Check, CheckKind, Status
from ..widgets.hints import Hints
from ..widgets.meter import Meter
from ..widgets.notice import Notice
from .base import Stage


class Microphone(Stage):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space,enter", "check('sound')", priority=True),
        Binding("d", "check('round trip')", priority=True),
        Binding("escape,m", "close", priority=True),
        Binding("q", "app.quit", priority=True),
    ]

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self._engine = engine
        self._meter, self._notice = Meter(), Notice()
        self._had_trouble = False

    def compose(self) -> ComposeResult:
        yield from (self._meter, self._notice)
        yield Hints(
            ("space", "sound check"), ("d", "measure the delay"), ("esc", "back"), ("q", "quit")
        )

    def on_mount(self) -> None:
        self.action_check("meter")

    def show(self, status: Status) -> None:
        if self._had_trouble and not status.trouble:
            self.action_check("meter")  # this is a new engine
        self._had_trouble = bool(status.trouble)
        self._meter.show(status)
        repeats_advice = status.reading and status.warning == status.reading.levels.advice
        warning = "" if repeats_advice else status.warning
        self._notice.stand(status.trouble or warning, "bad" if status.trouble else "warn")

    def action_check(self, kind: CheckKind) -> None:
        self._engine.send(Check(kind))

    def action_close(self) -> None:
        self._engine.send(Check(None))
        super().action_close()
