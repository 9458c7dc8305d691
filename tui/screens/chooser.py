"""Choose a song: a recent one, a bundled one, one from the songs folder, or any file."""

import asyncio
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual import events, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.message import Message
from textual.widgets import Input, OptionList

from ...engine.errors import CollavoceError
from ...engine.live.messages import Failed
from ...engine.score.library import find_score, songs_folder
from ...engine.score.text import plain
from ...engine.settings import Resume, read_settings
from ...engine.sound.devices import NOUNS, choose_device, list_devices
from ..background import in_background
from ..launch import DEMO_SONG
from ..widgets.banner import Banner
from ..widgets.field import Field
from ..widgets.hints import Hints
from ..widgets.notice import Notice
from ..widgets.shelves import BROWSE, DEMO, Shelves, read_shelves
from ..wording import path_words
from .base import Stage
from .question import Question

REREAD_SECONDS = 3.0


class Pick(Message):
    def __init__(self, path: Path, *, beat: float | None = None, demo: bool = False) -> None:
        super().__init__()
        self.path, self.beat, self.demo = path, beat, demo


class Chooser(Stage):
    AUTO_FOCUS = "Shelves"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "back", priority=True),
        Binding("up", "move(-1)", priority=True),
        Binding("down", "move(1)", priority=True),
        Binding("ctrl+o", "browse", priority=True),
    ]

    def __init__(self, *, first: bool) -> None:
        """The `first` of a run has no song to go back to, and makes the opening offers."""
        super().__init__()
        self._first = first
        self.opening: Path | None = None
        self._search, self._shelves = Field("Type to search"), Shelves()

    def compose(self) -> ComposeResult:
        with Vertical(id="column"):
            yield from (Banner(), self._search, self._shelves, Notice())
            back = [] if self._first else [("esc", "back")]
            keys = [("↑↓", "move"), ("enter", "sing"), ("/", "search"), ("^o", "open a file")]
            yield Hints(*keys, *back, ("q", "quit"))

    def on_mount(self) -> None:
        settings, fault = read_settings()
        folder = f"Scores copied to {path_words(songs_folder())} appear here."
        self.query_one(Notice).stand(fault or folder, "warn" if fault else "faint")
        self._read_shelves()
        if self._first and settings.resume and settings.resume.path in settings.recent_songs():
            self._offer_to_go_on(settings.resume)
        elif self._first:
            self._look_for_card()

    @work
    async def _read_shelves(self) -> None:
        while True:
            self._shelves.stock(await in_background(read_shelves))
            await asyncio.sleep(REREAD_SECONDS)

    @work
    async def _look_for_card(self) -> None:
        try:
            devices = await in_background(list_devices)
            for direction in NOUNS:
                choose_device(devices, direction, None)
        except CollavoceError as error:
            if self.is_active and not self.opening and not self._search.value:
                self._offer_demo(str(error), find_score(DEMO_SONG))

    def _offer(self, question: Question, accept: Callable[[], None]) -> None:
        self.app.push_screen(question, lambda answer: accept() if answer == 0 else None)

    def _offer_to_go_on(self, resume: Resume) -> None:
        text = f"Your rehearsal of {plain(resume.title)} was cut off."
        answers = [f"Go on at bar {plain(resume.bar)}", "Choose a song"]
        go_on = partial(self._pick, Pick(resume.path, beat=resume.beat))
        self._offer(Question("Welcome back", text, answers), go_on)

    def _offer_demo(self, fault: str, song: Path) -> None:
        answers = ["Watch the demo: a built-in singer rehearses", "Choose a song"]
        self._offer(
            Question("No sound card", fault, answers), partial(self._pick, Pick(song, demo=True))
        )

    def _pick(self, pick: Pick) -> None:
        if not self.opening:
            self.opening = pick.path
            self.query_one(Notice).stand(f"Opening {plain(pick.path.name)}…", "strong")
            self.post_message(pick)

    def refuse(self, failure: Failed) -> None:
        song, self.opening = self.opening, None
        self.query_one(Notice).stand(failure.text, "bad")
        if failure.no_card and song:
            self._offer_demo(failure.text, song)

    def on_key(self, event: events.Key) -> None:
        """Typing starts a search; / is for one that begins with q."""
        if self._search.has_focus or not event.is_printable or event.key == "space":
            return
        event.stop()
        if event.key == "q" and not self._search.value:
            self.app.exit()
            return
        self.set_focus(self._search)
        if event.character and event.key != "slash":
            self._search.insert_text_at_cursor(event.character)

    def on_input_changed(self, event: Input.Changed) -> None:
        self._shelves.narrow(event.value)

    def on_input_submitted(self) -> None:
        self._shelves.action_select()

    async def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if event.option_id == BROWSE:
            await self.action_browse()
        elif event.option_id == DEMO:
            self._pick(Pick(find_score(DEMO_SONG), demo=True))
        elif event.option_id:
            self._pick(Pick(Path(event.option_id)))

    def action_move(self, by: int) -> None:
        self._shelves.action_cursor_down() if by > 0 else self._shelves.action_cursor_up()

    async def action_browse(self) -> None:
        from .browser import Browser

        await self.app.push_screen(Browser(), lambda path: self._pick(Pick(path)) if path else None)

    def action_back(self) -> None:
        if self._search.value or self._search.has_focus:
            self._search.clear()
            self.set_focus(self._shelves)
        elif not self._first:
            self.action_close()
