"""Find a score anywhere on the machine."""

import os
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import OptionList, Static

from ...engine.score.files import SUFFIXES
from ...engine.score.text import folded, plain
from ..widgets.hints import Hints
from ..widgets.menu import Menu
from ..wording import path_words
from .base import Dialog

EXPORTABLE = (".mscz", ".sib", ".musx", ".dorico", ".mid", ".pdf")  # opening one says how


class Browser(Dialog[Path]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,backspace", "up"),
        Binding("right", "focused.select"),
        Binding("tilde", "home"),
        Binding("q", "close"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._folder = Path.home()
        self._entries: list[Path] = []

    def compose(self) -> ComposeResult:
        with Vertical(classes="box") as box:
            box.border_title = "Open a file"
            yield Static(markup=False, classes="text")
            yield Menu()
            yield Hints(
                ("↑↓", "move"), ("←", "up"), ("~", "home"), ("enter", "open"), ("esc", "back")
            )

    def on_mount(self) -> None:
        try:
            self._enter(Path.cwd())
        except FileNotFoundError:
            self.action_home()

    def _enter(self, folder: Path) -> None:
        try:
            folders, files = _contents(folder)
        except OSError as error:
            folders, files = [], []
            self.query_one(Static).update(f"{path_words(folder)}: {error.strerror}")
        else:
            self.query_one(Static).update(path_words(folder))
        left, self._folder = self._folder, folder
        self._entries = [folder.parent, *folders, *files]
        menu = self.query_one(Menu)
        menu.set_options(
            [
                Content.styled("../", "bold"),
                *(Content.styled(f"{plain(path.name)}/", "bold") for path in folders),
                *(Content(plain(path.name)) for path in files),
            ]
        )
        menu.highlighted = (
            folders.index(left) + 1 if left in folders else min(len(self._entries) - 1, 1)
        )

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if event.option not in event.option_list.options:  # chosen from the folder before
            return
        path = self._entries[event.option_index]
        self._enter(path) if os.path.isdir(path) else self.answer(path)  # noqa: PTH112

    def action_up(self) -> None:
        self._enter(self._folder.parent)

    def action_home(self) -> None:
        self._enter(Path.home())


def _contents(folder: Path) -> tuple[list[Path], list[Path]]:
    shown = [path for path in folder.iterdir() if not path.name.startswith(".")]
    shown.sort(key=lambda path: folded(path.name))
    folders = [path for path in shown if os.path.isdir(path)]  # noqa: PTH112 (never raises)
    kinds = (*SUFFIXES, *EXPORTABLE)
    return folders, [path for path in shown if path.suffix.lower() in kinds and path not in folders]
