"""The takes of this song, and the review of one: loop a phrase of it, play, export or delete it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import ClassVar

import msgspec
from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.message import Message

from ...engine.errors import CollavoceError
from ...engine.live.client import Engine
from ...engine.live.messages import PlayBack, Status
from ...engine.score.model import Score
from ...engine.takes.report import Report
from ...engine.takes.store import StoredTake, delete_take, list_takes
from ..background import in_background, output_of
from ..widgets.hints import Hints
from ..widgets.notice import Notice
from ..widgets.phrase_table import PhraseTable
from ..widgets.take_strip import TakeStrip
from ..widgets.tempo_curve import TempoCurve
from ..wording import duration_words
from .base import Stage
from .question import Question

RUN_UP_SECONDS = 1.0  # of playback before a phrase
NO_TAKES = "There are no takes of this song yet. Each run is kept while recording is on."


class Exported(Message):
    def __init__(self, how_to_fetch: str) -> None:
        super().__init__()
        self.how_to_fetch = how_to_fetch


class Takes(Stage):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(keys, action, priority=True)
        for keys, action in {
            "left": "step_take(-1)",
            "right": "step_take(1)",
            "up": "step_phrase(-1)",
            "down": "step_phrase(1)",
            "w": "loop_weakest",
            "l,enter": "loop",
            "p,space": "play",
            "e": "export",
            "d,delete": "delete",
            "escape,t": "close",
            "q": "app.quit",
        }.items()
    ]

    def __init__(
        self, engine: Engine, path: Path, score: Score, drill: Callable[[float], None]
    ) -> None:
        """`drill` is called with the beat of a phrase to loop."""
        super().__init__()
        self._engine, self._path, self._drill = engine, path, drill
        self._strip, self._notice = TakeStrip(score.title), Notice()
        self._table, self._curve = PhraseTable(score), TempoCurve(score)
        self._takes: list[StoredTake] = []
        self._reports: dict[Path, Report] = {}
        self._chosen = self._phrase = 0
        self._news = ("", "")

    @property
    def _take(self) -> StoredTake | None:
        return self._takes[self._chosen] if self._takes else None

    @property
    def _report(self) -> Report | None:
        report = self._reports.get(self._take.folder) if self._take else None
        return report if report and report.phrases else None

    def compose(self) -> ComposeResult:
        yield from (self._strip, self._table, self._curve, self._notice)
        yield Hints(
            *(("w", "loop weakest"), ("p", "play"), ("e", "export"), ("d", "delete")),
            *(("←→", "take"), ("↑↓", "phrase"), ("l", "loop this"), ("esc", "back"), ("q", "quit")),
        )

    def on_mount(self) -> None:
        self.take_saved()

    def show(self, status: Status) -> None:
        if status.playback_seconds is not None and self._take:
            times = (duration_words(time) for time in (status.playback_seconds, self._take.seconds))
            self._notice.stand("Playing {} of {}. Press p to stop.".format(*times), "good")
        else:
            self._notice.stand(*((status.trouble, "bad") if status.trouble else self._news))

    def take_saved(self) -> None:
        self._chosen = 0
        self._list_takes()

    @work(exclusive=True, group="list")
    async def _list_takes(self) -> None:
        try:
            self._takes, faults = await in_background(partial(list_takes, self._path))
        except CollavoceError as error:
            faults = [str(error)]
        self._news = (faults[0], "warn") if faults else ("", "")
        self.action_step_take(0)

    def action_step_take(self, by: int) -> None:
        self._chosen = max(min(self._chosen + by, len(self._takes) - 1), 0)
        self._phrase = 0
        self._engine.send(PlayBack(None))
        self._strip.show(self._takes, self._chosen)
        self._curve.show(None)
        self._table.show_instead("Listening to it again…" if self._take else NO_TAKES)
        self._review(self._take)

    @work(exclusive=True, group="review")
    async def _review(self, take: StoredTake | None) -> None:
        if take is None:
            return
        try:
            if take.folder not in self._reports:
                answer = await output_of("review", str(take.folder), "--json")
                self._reports[take.folder] = msgspec.json.decode(answer, type=Report)
        except CollavoceError as error:
            self._table.show_instead(str(error))
            return
        self._table.show_instead("No singing was heard in this take.")
        self.action_step_phrase(0)

    def action_step_phrase(self, by: int) -> None:
        if report := self._report:
            self._phrase = min(max(self._phrase + by, 0), len(report.phrases) - 1)
            self._table.show(report, self._phrase)
            self._curve.show(report, self._phrase)

    def action_loop_weakest(self) -> None:
        if self._report and self._report.weakest is None:
            self.say("Nothing was amiss in this take.")
        elif self._report and self._report.weakest is not None:
            self._phrase = self._report.weakest
            self.action_loop()

    def action_loop(self) -> None:
        if report := self._report:
            self.action_close()
            self._drill(report.phrases[self._phrase].beat)

    def action_play(self) -> None:
        status = self._engine.status
        if self._take is None or (status and status.playback_seconds is not None):
            self._engine.send(PlayBack(None))
            return
        notes = self._report.phrases[self._phrase].notes if self._report and self._phrase else ()
        seconds = next((note.seconds for note in notes if note.seconds is not None), 0.0)
        self._engine.send(PlayBack(self._take.folder, max(seconds - RUN_UP_SECONDS, 0.0)))

    @work(exclusive=True, group="export")
    async def action_export(self) -> None:
        if self._take is None:
            return
        self._news = ("Exporting…", "strong")
        try:
            lines = (await output_of("review", str(self._take.folder), "--export")).splitlines()
        except CollavoceError as error:
            self._news = (str(error), "bad")
            return
        self._news = (f"Exported. To fetch it (printed again when you quit):\n{lines[-1]}", "")
        self.post_message(Exported(lines[-1].strip()))

    async def action_delete(self) -> None:
        if take := self._take:
            question = Question(
                "Delete this take?", "It cannot be brought back.", ["Keep it", "Delete it"]
            )
            await self.app.push_screen(question, partial(self._delete, take))

    def _delete(self, take: StoredTake, answer: int | None) -> None:
        if answer == 1:
            try:
                delete_take(take.folder)
            except CollavoceError as error:
                self.say(str(error), "bad")
            self._reports.clear()  # they compare with the earlier takes
            self._list_takes()

    def action_close(self) -> None:
        self._engine.send(PlayBack(None))
        super().action_close()
