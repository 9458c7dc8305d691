"""A take's review, a row for each phrase, and what was amiss in the one that is chosen."""

from collections.abc import Sequence

from rich.cells import set_cell_size

from ...engine.score.model import Score
from ...engine.takes.report import PhraseReport, Report
from ..review_text import fault_words
from ..wording import beat_unit
from .canvas import Canvas
from .cells import Line, shortened, wrapped

NOTICED_CENTS = 10  # for a whole phrase
WIDEST_WORDS = 70
_COLUMNS = {
    **{"pitch": 10, "off-key": 8, "missed": 7, "restarts": 9},
    **{"tempo": 6, "marked": 7, "before": 7},
}


class PhraseTable(Canvas):
    def __init__(self, score: Score) -> None:
        super().__init__()
        self._score = score
        self._report: Report | None = None
        self._chosen = 0
        self._instead = ""

    def show(self, report: Report, chosen: int) -> None:
        self._report, self._chosen = report, chosen
        self.redraw()

    def show_instead(self, text: str) -> None:
        self._report, self._instead = None, text
        self.redraw()

    def draw(self, width: int, height: int) -> Sequence[Line]:
        report = self._report
        if report is None:
            return wrapped(self._instead, "", width)
        count = 7 if width >= 90 else 6 if width >= 76 else 3 if width >= 44 else 1
        columns = {name: _COLUMNS[name] + 2 * (width >= 110) for name in list(_COLUMNS)[:count]}
        words_width = min(width - 6 - sum(columns.values()), WIDEST_WORDS)
        detail_height = min(3, height // 3)
        count = max(height - 2 - detail_height, 1)
        first = min(max(self._chosen - count // 2, 0), max(len(report.phrases) - count, 0))
        heads = "".join(name.rjust(room) for name, room in columns.items())
        lines: list[Line] = [((f" bar  {_column('words', words_width)}{heads}", "faint"),)]
        for index, phrase in enumerate(report.phrases[first : first + count], first):
            figures = self._figures(phrase)
            row = (
                ("!" if index == report.weakest else " ", "bad"),
                (f"{phrase.bar[:3]:>3}  {_column(phrase.words, words_width)}", ""),
                *(
                    (figures[name][0].rjust(room), figures[name][1])
                    for name, room in columns.items()
                ),
            )
            lines.append(tuple((t, "cursor") for t, _ in row) if index == self._chosen else row)
        detail = wrapped(_detail(report, self._chosen), "strong", width)
        return [*lines, (), *detail]

    def _figures(self, phrase: PhraseReport) -> dict[str, tuple[str, str]]:
        unit = beat_unit(self._score, phrase.beat)[1]
        missed = sum(note.verdict == "missed" for note in phrase.notes)
        tempos = {
            "tempo": (phrase.tempo, ""),
            "marked": (phrase.marked_tempo, "faint"),
            "before": (phrase.earlier_tempo, "faint"),
        }
        counts = {
            "off-key": len(phrase.faults) - missed,
            "missed": missed,
            "restarts": phrase.restarts,
        }
        return {
            "pitch": _pitch(phrase.cents),
            **{name: (str(n), "warn") if n else ("·", "faint") for name, n in counts.items()},
            **{name: (f"{t / unit:.0f}" if t else "·", ink) for name, (t, ink) in tempos.items()},
        }


def _column(text: str, width: int) -> str:
    return set_cell_size(shortened(text, width), max(width, 0))


def _pitch(cents: int | None) -> tuple[str, str]:
    if cents is None:
        return "·", "faint"
    if abs(cents) < NOTICED_CENTS:
        return "in tune", "good"
    return f"{abs(cents)}¢ {'sharp' if cents > 0 else 'flat'}", "warn"


def _detail(report: Report, index: int) -> str:
    phrase = report.phrases[index]
    faults = [*map(fault_words, phrase.faults), *["not finished"] * (not phrase.finished)]
    name = "The weakest phrase" if index == report.weakest else f"Bar {phrase.bar}"
    key = f"All sung {report.key_semitones:+d} semitones from the piano. " * bool(
        report.key_semitones
    )
    return f"{key}{name}: {', '.join(faults) or 'every note was good'}."
