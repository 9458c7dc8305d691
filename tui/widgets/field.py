"""A line to type in."""

from textual.widgets import Input


class Field(Input):
    def __init__(self, placeholder: str = "") -> None:
        super().__init__(placeholder=placeholder, compact=True, select_on_focus=False)
        self.cursor_blink = False  # an idle screen sends nothing
