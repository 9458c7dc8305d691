"""A list to choose from, with the keys that a singer will try."""

from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import OptionList
from textual.widgets.option_list import Option


class Menu(OptionList):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("space", "select")]

    def __init__(self, *options: Content | Option) -> None:
        super().__init__(*options, markup=False, compact=True)
