"""A list to choose from, with the keys that a singer will try."""

from contextlib import suppress
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import OptionList
from textual.widgets.option_list import Option


class Menu(OptionList):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("space", "select")]

    def __init__(self, *options: Content | Option) -> None:
        super().__init__(*options, markup=False, compact=True)

    # Textual raises KeyError on paging a list that has not been laid out, or has no room.

    def action_page_up(self) -> None:
        with suppress(KeyError):
            super().action_page_up()  # type: ignore[no-untyped-call]

    def action_page_down(self) -> None:
        with suppress(KeyError):
            super().action_page_down()  # type: ignore[no-untyped-call]
