"""A Score set out as plain text, for a singer to check against the page."""

import re
import textwrap
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from rich.cells import cell_len

from ..engine.score.model import BEAT_TOLERANCE, Bar, Note, Score
from ..engine.score.navigation import phrase_notes, words_of
from ..engine.score.note_names import NoteNames

_LABEL_COLUMNS = 11
_INDENT = " " * 6
_CONFUSION_MEANS = (
    "(Grubb's expected likelihood of mistaking one place for another nearby; "
    "the higher, the harder to follow)"
)
_MARKINGS = {
    "ritardando": "Slowing",
    "accelerando": "Quickening",
    "fermata": "Fermatas",
    "free": "Free time",
    "strict": "In time",
}


def report(
    score: Score, confusion: float, phrase_confusions: Sequence[float], width: int
) -> Iterator[str]:
    yield " - ".join(filter(None, (score.title, score.composer)))
    yield ""
    names = NoteNames(score)
    for label, text in _summary(score, names):
        yield from _labelled(label, text, width)
    yield from _labelled("Confusion", f"{confusion:.2f} {_CONFUSION_MEANS}", width)
    yield ""
    yield "Phrases"
    for phrase, chance in enumerate(phrase_confusions):
        yield from _phrase(score, phrase, chance, width)
        yield from _underlay(phrase_notes(score, phrase), names, width)
        yield ""
    for warning in score.warnings:
        yield from _labelled("Warning", warning, width)


def _labelled(label: str, text: str, width: int) -> list[str]:
    return textwrap.wrap(
        text,
        width,
        initial_indent=label.ljust(_LABEL_COLUMNS),
        subsequent_indent=" " * _LABEL_COLUMNS,
        break_on_hyphens=False,
    )


def _summary(score: Score, names: NoteNames) -> Iterator[tuple[str, str]]:
    played = Counter(note.part for note in score.accompaniment)
    for index, part in enumerate(score.parts):
        role = f"played, {played[index]} notes" if played[index] else "silent"
        if index == score.followed:
            role = _followed(score, names)
        yield "" if index else "Parts", f"{index + 1} {part.name}: {role}"
    minutes, seconds = divmod(round(score.tempo_map.seconds_at(score.beats)), 60)
    yield "Length", f"{len(score.bars)} bars as played, about {minutes}:{seconds:02}"
    yield "Bars", _bar_order(score.bars)
    yield "Metre", ", ".join(dict.fromkeys("{}/{}".format(*bar.metre) for bar in score.bars))
    marks = (f"{bar.rehearsal_mark} (bar {bar.number})" for bar in score.bars if bar.rehearsal_mark)
    yield "Marks", ", ".join(dict.fromkeys(marks))
    yield "Tempo", _tempos(score)
    for kind, label in _MARKINGS.items():
        yield label, _bars_at(score, (m.beat for m in score.markings if m.kind == kind))
    yield "Breaths", _bars_at(score, (note.beat for note in score.notes if note.breath_after))
    yield "Waits", _bars_at(score, (note.beat for note in score.notes if note.wait))
    yield "Words", _words(score)


def _followed(score: Score, names: NoteNames) -> str:
    notes = score.followed_chords or score.notes
    low, high = (names.of(end(note.midi for note in notes)) for end in (min, max))
    chords = ", with its chords" if score.followed_chords else ""
    return f"followed{chords}, {len(notes)} notes from {low} to {high}"


def _words(score: Score) -> str:
    if not any(note.syllable for note in score.notes):
        return "none"
    if score.verses == 1:
        return "one line"
    sung = ", ".join(str(verse) for verse, _ in groupby(note.verse for note in score.notes))
    return f"{score.verses} lines; sung here: {sung}"


def _bar_order(bars: tuple[Bar, ...]) -> str:
    """Such as "1-16, 1-15, 17". The two halves of a split bar count once."""
    runs: list[list[Bar]] = []
    for bar in bars:
        if runs and _follows(runs[-1][-1], bar):
            runs[-1].append(bar)
        else:
            runs.append([bar])
    return ", ".join(_span(run[0], run[-1]) for run in runs)


def _follows(bar: Bar, following: Bar) -> bool:
    if bar.number == following.number:
        count, unit = bar.metre
        return bar.length < 4 * count / unit
    this, other = (re.fullmatch(r"(\d+)([a-z]?)", one.number) for one in (bar, following))
    if not (this and other):
        return False
    step = int(other[1]) - int(this[1])
    return step == 1 or (step == 0 and other[2] > this[2])  # 4, 4a, 5


def _span(first: Bar, last: Bar) -> str:
    return first.number if first.number == last.number else f"{first.number}-{last.number}"


def _tempos(score: Score) -> str:
    """Without the steps of each rit. and accel., and each change once however often it comes."""
    bends = [m for m in score.markings if m.kind in ("ritardando", "accelerando")]
    tempo_map = score.tempo_map
    bent = {beat for bend in bends for beat in _between(tempo_map.beats, bend.beat, bend.end)}
    changes = [
        pair for pair in zip(tempo_map.beats, tempo_map.tempos, strict=True) if pair[0] not in bent
    ]
    steady = [next(same) for _, same in groupby(changes, key=lambda change: round(change[1]))]
    later = (f"{tempo:.0f} at bar {score.bars[score.bar_at(b)].number}" for b, tempo in steady[1:])
    return ", ".join([f"{score.tempo:g} quarter notes a minute", *dict.fromkeys(later)])


def _between(beats: tuple[float, ...], start: float, end: float) -> tuple[float, ...]:
    return beats[bisect_right(beats, start) : bisect_left(beats, end)]


def _bars_at(score: Score, beats: Iterable[float]) -> str:
    numbers = dict.fromkeys(score.bars[score.bar_at(beat)].number for beat in beats)
    return f"bar{'s' * (len(numbers) > 1)} {', '.join(numbers)}" if numbers else ""


def _phrase(score: Score, phrase: int, confusion: float, width: int) -> Iterator[str]:
    notes = phrase_notes(score, phrase)
    start, end = notes[0].beat, notes[-1].end
    first, last = (score.bars[score.bar_at(beat)] for beat in (start, end - 2 * BEAT_TOLERANCE))
    seconds = score.tempo_map.seconds_at(end) - score.tempo_map.seconds_at(start)
    facts = [f"bar{'s' * (first.number != last.number)} {_span(first, last)}", f"{seconds:.0f} s"]
    if score.verses > 1:
        facts.append(f"verse {notes[0].verse}")
    facts.append(f"confusion {confusion:.2f}")
    heading = f"{phrase + 1:>4}  {words_of(notes)} ({', '.join(facts)})".replace("   (", "  (", 1)
    yield from textwrap.wrap(heading, width, subsequent_indent=_INDENT)


def _underlay(notes: tuple[Note, ...], spelling: NoteNames, width: int) -> Iterator[str]:
    """Note names, each over its syllable; a melisma has a hyphen inside a word, or else a line."""
    names = words = _INDENT
    filler = ""
    for note in notes:
        name = spelling.of(note.midi)
        syllable = note.syllable + "-" * note.word_continues if note.syllable else filler
        if note.syllable:
            filler = "-" if note.word_continues else "_"
        cells = max(len(name), cell_len(syllable)) + 1
        if len(names) + cells > width and names != _INDENT:
            yield from filter(None, (names.rstrip(), words.rstrip()))
            names = words = _INDENT
        names += name.ljust(cells)
        words += syllable + " " * (cells - cell_len(syllable))
    yield from filter(None, (names.rstrip(), words.rstrip()))
