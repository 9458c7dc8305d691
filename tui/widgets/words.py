"""The line being sung and those that follow, as large as the window allows."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rich.cells import cell_len

from ...engine.score.model import Score
from ...engine.snapshot import Snapshot
from ..wording import coming_note
from . import big_type
from .canvas import Canvas
from .cells import Line, centred


class _Syllable(NamedTuple):
    note: int
    text: str  # with a space after the last of a word


class Words(Canvas):
    def __init__(self, score: Score) -> None:
        super().__init__()
        self._score = score
        self._can_be_big = big_type.can_set("".join({note.syllable for note in score.notes}))
        self._place = (0, False)  # the note that is sung or comes next, and whether it is sung
        self._broken_for = (0, False)
        self._text_lines: list[list[_Syllable]] = []
        self.display = any(note.syllable for note in score.notes)

    def show(self, snapshot: Snapshot) -> None:
        note = coming_note(self._score, snapshot)
        if snapshot.state == "finished":
            note = len(self._score.notes)
        begun = snapshot.state in ("following", "holding", "finding")
        place = (note, begun and self._score.notes[note].beat <= snapshot.beat)
        if place != self._place:
            self._place = place
            self.redraw()

    def draw(self, width: int, height: int) -> Sequence[Line]:
        big = self._can_be_big and height >= 2 * big_type.HEIGHT
        if self._broken_for != (width, big):
            self._broken_for = (width, big)
            self._text_lines = list(_broken(self._score, width, _big_width if big else cell_len))
        first = max(bisect_right(self._text_lines, self._place[0], key=lambda s: s[0].note) - 1, 0)
        count = height // big_type.HEIGHT if big else height
        lines = [
            self._inked(syllables) if index == 0 else tuple((s.text, "faint") for s in syllables)
            for index, syllables in enumerate(self._text_lines[first : first + count])
        ]
        if big:
            lines = [row for line in lines for row in _enlarged(line)]
        return [centred(line, width) for line in lines]

    def _inked(self, syllables: list[_Syllable]) -> Line:
        note, begun = self._place
        now = bisect_right(syllables, note, key=lambda syllable: syllable.note) - 1
        now += note == len(self._score.notes)  # after the end
        inks = ["sung"] * now + ["singing"] * (begun and now >= 0) + ["to-sing"] * len(syllables)
        return tuple(
            run
            for (_, text), ink in zip(syllables, inks, strict=False)
            for run in ((text.rstrip(), ink), (" " * text.endswith(" "), ""))
        )


def _enlarged(line: Line) -> Iterator[Line]:
    for row in range(big_type.HEIGHT):
        yield tuple((big_type.set_big(text)[row], ink) for text, ink in line)


def _big_width(text: str) -> int:
    return len(big_type.set_big(text)[0])


def _broken(score: Score, width: int, measure: Callable[[str], int]) -> Iterator[list[_Syllable]]:
    """A line for each phrase, or several of about equal length, broken between words."""
    for words in _phrases(score):
        widths = [sum(measure(syllable.text) for syllable in word) for word in words]
        aim = sum(widths) / (sum(widths) // width + 1)
        line: list[_Syllable] = []
        used = 0
        for word, word_width in zip(words, widths, strict=True):
            if line and (used >= aim or used + word_width > width):
                yield line
                line, used = [], 0
            line, used = line + word, used + word_width
        yield line


def _phrases(score: Score) -> list[list[list[_Syllable]]]:
    """The words of each phrase that has any."""
    phrases: dict[int, list[list[_Syllable]]] = {}
    inside_word = False
    for index, note in enumerate(score.notes):
        if note.syllable:
            words = phrases.setdefault(score.phrase_at(note.beat), [])
            if not (inside_word and words):
                words.append([])
            inside_word = note.word_continues
            words[-1].append(_Syllable(index, note.syllable + ("" if inside_word else " ")))
    return list(phrases.values())
