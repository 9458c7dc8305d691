"""A take's tempo from note to note, against the marked tempo and earlier takes."""

from collections.abc import Sequence

from ...engine.score.model import Score
from ...engine.takes.report import NoteReport, Report
from ..wording import beat_unit
from .canvas import Canvas
from .cells import Line, Row, fitted

MARGIN = 5
LEAST_SPAN = 0.2  # of the marked tempo, so that a steady take looks steady
OFF_THE_SCALE = 0.05  # of the notes, at each end
LEGEND: Line = (
    *(("tempo   ", "faint"), ("● this take   ", "density")),
    *(("─ marked   ", "faint"), ("· earlier takes", "note")),
)


class TempoCurve(Canvas):
    def __init__(self, score: Score) -> None:
        super().__init__()
        self._unit = beat_unit(score, 0.0)[1]
        self._report: Report | None = None
        self._chosen = 0

    def show(self, report: Report | None, chosen: int = 0) -> None:
        self._report, self._chosen = report, chosen
        self.redraw()

    def draw(self, width: int, height: int) -> Sequence[Line]:
        phrases = self._report.phrases if self._report else ()
        notes = [(index, note) for index, phrase in enumerate(phrases) for note in phrase.notes]
        if not notes or height < 3 or width <= MARGIN:
            return ()
        low, high = _span([note for _, note in notes])
        rows = [Row(width) for _ in range(height - 1)]

        def plot(x: int, tempo: float | None, mark: str, ink: str) -> None:
            if tempo:
                mark = "▴" if tempo > high else "▾" if tempo < low else mark
                depth = (high - min(max(tempo, low), high)) / (high - low)
                rows[round(depth * (len(rows) - 1))].put(x, mark, ink)

        for x in range(MARGIN, width):
            phrase, note = notes[(x - MARGIN) * len(notes) // (width - MARGIN)]
            plot(x, note.marked_tempo, "─", "faint")
            for tempo in note.earlier_tempos:
                plot(x, tempo, "·", "note")
            plot(x, note.tempo, *(("●", "voice") if phrase == self._chosen else ("•", "density")))
        for row, tempo in ((rows[0], high), (rows[-1], low)):
            row.put(0, f"{tempo / self._unit:{MARGIN - 1}.0f}", "faint")
        return [fitted(LEGEND, width), *(row.line() for row in rows)]


def _span(notes: list[NoteReport]) -> tuple[float, float]:
    """A few held notes are left off the scale, or they would flatten all the rest."""
    sung = sorted(t for note in notes for t in (note.tempo, *note.earlier_tempos) if t)
    outliers = int(OFF_THE_SCALE * len(sung))
    tempos = [*sung[outliers : len(sung) - outliers], *(note.marked_tempo for note in notes)]
    spare = max(LEAST_SPAN * notes[0].marked_tempo - (max(tempos) - min(tempos)), 0) / 2
    return min(tempos) - spare, max(tempos) + spare
