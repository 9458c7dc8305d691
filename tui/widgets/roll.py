"""Notes and words scroll past a fixed line, with the sung pitch over them and the density below."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from rich.cells import cell_len

from ...engine.score.model import Score
from ...engine.snapshot import Snapshot
from ...engine.units import octave_folded
from ..wording import note_names
from .canvas import Canvas
from .cells import Line, Row, block, shortened
from .engraving import WIDEST_SYLLABLE, Columns, Rows

MARGIN = 6  # for the names of the pitches
PAST_SHARE = 0.3  # of the width: a singer mostly looks ahead
IN_TUNE_SEMITONES = 0.5
FAINTEST_DENSITY = 0.02  # of the peak
UNDER_WAY = ("following", "waiting", "holding", "finding", "interlude", "introduction")


class Roll(Canvas):
    def __init__(self, score: Score) -> None:
        super().__init__()
        self._score = score
        self._columns = Columns(score)
        self._bar_columns = [self._columns.at(bar.beat) for bar in score.bars]
        self._rows: Rows | None = None
        self._snapshot: Snapshot | None = None
        self._column = 0
        self._sung: dict[int, tuple[float, float]] = {}  # by column: pitch, and semitones sharp
        self._voice: tuple[float, float] | None = None
        self._marked: tuple[float, float] | None = None
        self._awaited: int | None = None  # the note to come in on
        self._sight: object = None  # all that the last drawing depended on

    def show(self, snapshot: Snapshot, marked: tuple[float, float] | None = None) -> None:
        """`marked` is a loop that is still being chosen."""
        column = self._columns.at(snapshot.beat)
        self._voice = self._placed_voice(snapshot)
        self._keep_voice(column, snapshot)
        self._snapshot, self._column, self._marked = snapshot, column, marked
        self._awaited = snapshot.waiting_for if snapshot.state != "holding" else None
        settings = (marked, snapshot.loop, snapshot.transpose)
        sight = (column, self._voice, self._awaited, snapshot.density, *settings)
        if sight != self._sight:
            self._sight = sight
            self.redraw()

    def _placed_voice(self, snapshot: Snapshot) -> tuple[float, float] | None:
        """The sung pitch in the written key and the nearest octave, and how sharp it is."""
        if snapshot.midi is None:
            return None
        score = self._score
        note = max(score.note_at(snapshot.beat), 0)
        if snapshot.beat >= score.notes[note].end:
            note = min(note + 1, len(score.notes) - 1)
        written = score.notes[note].midi
        sharp = octave_folded(snapshot.midi - snapshot.transpose - written)
        return written + sharp, sharp

    def _keep_voice(self, column: int, snapshot: Snapshot) -> None:
        if column != self._column:
            oldest = column - self.size.width
            self._sung = {at: sung for at, sung in self._sung.items() if oldest <= at < column}
        if self._voice and snapshot.state in UNDER_WAY:
            passed = range(max(self._column + 1, column - 2), column)
            for at in (*passed, column):
                self._sung[at] = self._voice

    def draw(self, width: int, height: int) -> Sequence[Line]:
        if self._snapshot is None or height < 2:
            return ()
        has_ruler, has_density = height >= 5, height >= 7
        pitch_rows = height - 1 - has_ruler - has_density
        if self._rows is None or len(self._rows.pitches) != pitch_rows:
            self._rows = Rows(self._score, pitch_rows)
        line_x = MARGIN + int(PAST_SHARE * (width - MARGIN))
        view = range(self._column - line_x, self._column - line_x + width)
        rows = [*self._staff(view, self._rows, self._snapshot), self._lyrics(view)]
        if has_ruler:
            rows.insert(0, self._ruler(view, self._snapshot.loop or self._marked))
        if has_density:
            rows.append(self._density(view, self._snapshot))
        return [row.line() for row in rows]

    def _notes_in(self, view: range) -> range:
        starts = self._columns.starts
        first = max(bisect_right(starts, view.start) - 1, 0)
        return range(first, bisect_left(starts, view.stop))

    def _note_width(self, index: int) -> int:
        return max(self._columns.at(self._score.notes[index].end) - self._columns.starts[index], 1)

    def _tense(self, index: int) -> int:
        """0 for a note that is past, 1 for the one to sing now, 2 for one to come."""
        if self._awaited is not None:
            return (index >= self._awaited) + (index > self._awaited)
        behind = self._column - self._columns.starts[index]
        return (behind < self._note_width(index)) + (behind < 0)

    def _staff(self, view: range, rows: Rows, snapshot: Snapshot) -> list[Row]:
        staff = [Row(len(view)) for _ in rows.pitches]
        line_x = self._column - view.start
        for row in staff:
            row.put(line_x, "│", "playing-line")
        for index in self._notes_in(view):
            x, width = self._columns.starts[index] - view.start, self._note_width(index)
            ink = ("note-past", "note-now", "note")[self._tense(index)]
            row = staff[rows.at(self._score.notes[index].midi)]
            row.put(x, "█" * min(width - 1, len(view) - x) + "▌", ink)
        for column, (midi, sharp) in self._sung.items():
            if column < self._column:
                _put_voice(staff[rows.at(midi)], column - view.start, sharp, "•")
        if self._voice:
            _put_voice(staff[rows.at(self._voice[0])], line_x, self._voice[1], "●")
        names = note_names(self._score, snapshot.transpose)
        for row, midi in zip(staff, reversed(rows.pitches), strict=True):
            _put_label(row, names.of(midi + snapshot.transpose) if midi in rows.used else "")
        return staff

    def _ruler(self, view: range, loop: tuple[float, float] | None) -> Row:
        row = Row(len(view))
        row.put(0, "─" * len(view), "faint")
        if loop:
            start, end = (self._columns.at(beat) - view.start for beat in loop)
            row.put(max(start, 0), "═" * (min(end, len(view)) - max(start, 0)), "loop")
        first, last = (bisect_left(self._bar_columns, edge) for edge in (view.start, view.stop))
        for bar, column in zip(
            self._score.bars[first:last], self._bar_columns[first:last], strict=True
        ):
            x, number = column - view.start, f"┬{shortened(bar.number, 6)}"
            row.put(x, number, row.ink_at(x))
            if bar.rehearsal_mark:
                row.put(x + cell_len(number), f" {shortened(bar.rehearsal_mark, 12)} ", "cursor")
        row.put(self._columns.at(self._score.beats) - view.start, "┐".ljust(len(view)), "faint")
        _put_label(row, "bar")
        return row

    def _lyrics(self, view: range) -> Row:
        row, notes = Row(len(view)), self._score.notes
        shown = self._notes_in(view)
        for index in shown:
            note, x = notes[index], self._columns.starts[index] - view.start
            text = shortened(note.syllable, WIDEST_SYLLABLE)
            row.put(x, text, ("faint", "singing", "to-sing")[self._tense(index)])
            self._join_syllable(row, index, x + cell_len(text), x + self._note_width(index))
        _put_label(row, "")
        return row

    def _join_syllable(self, row: Row, index: int, x: int, end: int) -> None:
        """Fill what is left of a note with a hyphen inside a word, or a line under a melisma."""
        notes = self._score.notes
        owner = next((notes[i] for i in range(index, -1, -1) if notes[i].syllable), None)
        goes_on = index + 1 < len(notes) and not notes[index + 1].syllable
        if owner and owner.word_continues:
            row.put(x + max(end - x - 1, 0) // 2, "-", "faint")
        elif owner and (goes_on or owner is not notes[index]):
            row.put(x, "_" * (end - x - (not goes_on)), "faint")

    def _density(self, view: range, snapshot: Snapshot) -> Row:
        row, density = Row(len(view)), snapshot.density
        row.put(0, block(0) * len(view), "faint")
        if (peak := max(density, default=0.0)) > 0:
            for index, height in enumerate(density):
                if height > FAINTEST_DENSITY * peak:
                    beat = snapshot.density_beat + index * snapshot.density_step
                    self._raise_density(row, view, beat, snapshot.density_step, height / peak)
        _put_label(row, "where")
        return row

    def _raise_density(
        self, row: Row, view: range, beat: float, step: float, height: float
    ) -> None:
        start, end = self._columns.at(beat), self._columns.at(beat + step)
        x = start - view.start
        if not MARGIN <= x < len(view):  # the singer may be at a place that is out of sight
            row.put(*((MARGIN, "◂") if x < MARGIN else (len(view) - 1, "▸")), "warn")
            return
        cell = max(block(height), row.text_at(x)) if row.ink_at(x) == "density" else block(height)
        row.put(x, cell + block(height) * (end - start - 1), "density")


def _put_label(row: Row, label: str) -> None:
    row.put(0, " " * MARGIN)
    row.put(MARGIN - 1 - len(label), label, "faint")


def _put_voice(row: Row, x: int, sharp: float, dot: str) -> None:
    if not row.ink_at(x).startswith("note"):
        row.put(x, dot, "voice")
    elif abs(sharp) <= IN_TUNE_SEMITONES:
        row.put(x, dot, "voice-on-note")
    else:
        row.put(x, "▴" if sharp > 0 else "▾", "voice-off-note")
