"""Ask for a bar or a rehearsal mark, and answer with its beat."""

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Input, Static

from ...engine.errors import CollavoceError
from ...engine.score.model import Score
from ...engine.score.navigation import beat_of
from ..widgets.field import Field
from ..widgets.hints import Hints
from .base import Dialog


class GoTo(Dialog[float]):
    def __init__(self, score: Score, near_beat: float) -> None:
        super().__init__()
        self._score, self._near_beat = score, near_beat

    def compose(self) -> ComposeResult:
        marks = dict.fromkeys(bar.rehearsal_mark for bar in self._score.bars if bar.rehearsal_mark)
        text = "Type a bar number" + (f", or a mark: {', '.join(marks)}" if marks else ".")
        with Vertical(classes="box") as box:
            box.border_title = "Go to"
            yield Static(text, markup=False, classes="text")
            yield Field()
            yield Hints(("enter", "go"), ("esc", "back"))

    def on_input_submitted(self, event: Input.Submitted) -> None:
        try:
            typed = event.value.strip()
            self.answer(beat_of(self._score, typed, self._near_beat) if typed else None)
        except CollavoceError as error:
            self.query_one(Static).update(str(error))
            event.input.clear()
