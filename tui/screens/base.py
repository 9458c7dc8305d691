"""What the screens have in common."""

from typing import ClassVar, TypeVar

from textual.binding import Binding, BindingType
from textual.screen import ModalScreen, Screen

from ...engine.live.messages import Status
from ..widgets.notice import Notice

Answer = TypeVar("Answer")


class Stage(Screen[None]):
    """A whole screen. It has a Notice, and while in front is shown the engine's status."""

    @property
    def is_current(self) -> bool:
        """Behind another screen it stands still. There Textual would repaint it without end."""
        return self.is_active

    def show(self, status: Status) -> None:
        pass

    def take_saved(self) -> None:
        pass

    def say(self, text: str, ink: str = "strong") -> None:
        self.query_one(Notice).say(text, ink)

    def action_close(self) -> None:
        if self.is_active:
            self.dismiss()


class Dialog(ModalScreen[Answer | None]):
    """A box over the screen. Closing it answers None."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "close", priority=True)]

    def answer(self, answer: Answer | None) -> None:
        if self.is_active:  # a second Enter may already be on its way
            self.dismiss(answer)

    def action_close(self) -> None:
        self.answer(None)
