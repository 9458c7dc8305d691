"""The song's name, the place in it, and a line that shows how far it has come."""

from collections.abc import Sequence

from ...engine.score.model import Score
from ...engine.snapshot import Snapshot
from ..wording import coming_note
from .canvas import Canvas
from .cells import Line, Row, joined, spread


class Heading(Canvas):
    def __init__(self, score: Score) -> None:
        super().__init__()
        self._score = score
        numbers = [int(bar.number) for bar in score.bars if bar.number.isdecimal()]
        self._last_bar = str(max(numbers)) if numbers else score.bars[-1].number
        self._snapshot: Snapshot | None = None

    def show(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self.redraw()

    def draw(self, width: int, height: int) -> Sequence[Line]:
        score, snapshot = self._score, self._snapshot
        name = joined(
            [((score.title, "strong"),), ((score.composer, "faint"),) * bool(score.composer)]
        )
        if snapshot is None:
            return [spread(name, (), width)]
        return [spread(name, self._place(snapshot, width), width), self._progress(snapshot, width)]

    def _place(self, snapshot: Snapshot, width: int) -> Line:
        score = self._score
        note = score.notes[coming_note(score, snapshot)]
        bar = _count("bar", score.bars[score.bar_at(snapshot.beat)].number, self._last_bar)
        verse = _count("verse", note.verse) if score.verses > 1 else ()
        phrase = _count("phrase", score.phrase_at(note.beat) + 1, len(score.phrases))
        return joined([bar, verse, phrase] if width >= 60 else [bar])

    def _progress(self, snapshot: Snapshot, width: int) -> Line:
        def x_of(beat: float) -> int:
            return min(max(int(width * beat / self._score.beats), 0), width - 1)

        row = Row(width)
        row.put(0, "─" * width, "faint")
        row.put(0, "━" * x_of(snapshot.beat), "note")
        if snapshot.loop:
            start, end = map(x_of, snapshot.loop)
            row.put(start, "═" * (end - start + 1), "loop")
        row.put(x_of(snapshot.beat), "●", "note")
        return row.line()


def _count(name: str, number: object, of: object = None) -> Line:
    return ((f"{name} ", "faint"), (str(number), "strong"), (f"/{of}" if of else "", "faint"))
