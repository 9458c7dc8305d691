"""Options: the part, the verse, the devices, and whether runs are recorded."""

from typing import ClassVar

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import OptionList, Static
from textual.widgets.option_list import Option

from ...engine.errors import CollavoceError
from ...engine.live.client import Engine
from ...engine.live.messages import SetRecording
from ...engine.score.model import Score
from ...engine.score.text import plain
from ...engine.sound.devices import Direction, list_devices
from ..background import in_background
from ..widgets.hints import Hints
from ..widgets.menu import Menu
from .base import Dialog
from .question import Question

LABELS = {
    "part": "Part",
    "verse": "Verse",
    "input": "Microphone",
    "output": "Loudspeaker",
    "recording": "Recording",
}
IN_THE_DEMO = ("part", "verse", "output")
KEPT = "Part and verse are kept for this song, the rest for all songs."
EVERY_VERSE = "As written, verse after verse"
Answers = dict[str | int | None, str]  # the value for an option, and what it is called


class OptionsMenu(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("q,o", "close")]

    def __init__(self, engine: Engine, score: Score, *, demo: bool) -> None:
        super().__init__()
        self._engine, self._score = engine, score
        self._names = IN_THE_DEMO if demo else tuple(LABELS)
        self._aside = "The demo keeps nothing." if demo else KEPT
        self._recording = bool(engine.status and engine.status.recording)

    def compose(self) -> ComposeResult:
        with Vertical(classes="box") as box:
            box.border_title = "Options"
            yield Menu(*(Option(self._row(name), id=name) for name in self._names))
            yield Static(self._aside, markup=False, classes="aside")
            yield Hints(("↑↓", "move"), ("enter", "change"), ("esc", "back"))

    def _row(self, name: str) -> Content:
        return Content.assemble(LABELS[name].ljust(14), self._value(name))

    def _value(self, name: str) -> str:
        score, status = self._score, self._engine.status
        verse = status and status.options.verse
        match name:
            case "part":
                return score.parts[score.followed].name
            case "verse":
                return f"Verse {verse}" if verse else EVERY_VERSE
            case "recording":
                return (
                    "On: each run is kept as a take" if self._recording else "Off: nothing is kept"
                )
        return plain(getattr(status, name, "")) or "None"

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        score = self._score
        match event.option_id:
            case "part":
                self._ask("part", {str(n): part.name for n, part in enumerate(score.parts, 1)})
            case "verse":
                verses: Answers = {n: f"Verse {n}" for n in range(1, score.verses + 1)}
                self._ask("verse", {None: EVERY_VERSE} | verses)
            case "input" | "output" as direction:
                self._ask_device(direction)
            case "recording":
                self._recording = not self._recording
                self._engine.send(SetRecording(self._recording))
                event.option_list.replace_option_prompt("recording", self._row("recording"))

    @work(exclusive=True)
    async def _ask_device(self, direction: Direction) -> None:
        aside = self.query_one(".aside", Static)
        aside.update("Looking for devices…")
        try:
            devices = await in_background(list_devices)
        except CollavoceError as error:
            aside.update(str(error))
            return
        aside.update(self._aside)
        able: Answers = {d.name: plain(d.name) for d in devices if d.channels[direction]}
        self._ask(direction, {None: "The system's default"} | able)

    def _ask(self, name: str, answers: Answers) -> None:
        def change(answer: int | None) -> None:
            if answer is not None:
                self._engine.change(**{name: list(answers)[answer]})
                self.call_later(self.action_close)

        names, current = list(answers.values()), self._value(name)
        first = names.index(current) if current in names else 0
        if self.is_active:
            self.app.push_screen(Question(LABELS[name], "", names, first), change)
