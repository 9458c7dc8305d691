"""The sung line in played order: one note at a time, each with its syllable for this verse."""

from collections import Counter, defaultdict
from itertools import groupby, takewhile

from msgspec import Struct
from msgspec.structs import replace

from ..model import BEAT_TOLERANCE, Note, PlayedNote
from .grid import Grid
from .singers import main_voice
from .verses import Stretch, Verses
from .written import Syllable, WrittenNote, WrittenPart, exact

_REFRAIN_SYLLABLES = 4  # so many in a row that this verse lacks are shared by all verses
_BREATHS = frozenset({"breath-mark", "caesura"})


class _Head(Struct):
    """A written note on one pass."""

    note: WrittenNote
    place: int  # of its bar in the played order
    beat: float
    verse: int
    syllable: Syllable | None = None

    @property
    def end(self) -> float:
        return exact(self.beat + self.note.length)


def sung_line(
    part: WrittenPart, grid: Grid, verses: Verses, stretches: list[Stretch]
) -> list[Note]:
    by_bar = _one_head_a_chord(part.notes)
    main = main_voice(part.notes)
    chosen: list[_Head] = []
    for stretch in stretches:
        heads = [
            _Head(note, place, exact(grid.played_starts[place] + note.offset), stretch.verse)
            for place in stretch.places
            for note in by_bar[grid.order[place]]
        ]
        worded = [head for head in heads if head.note.words]
        upbeat = _next_verses_upbeat(worded, stretch, verses.lines[0])
        _lay_words(worded[: len(worded) - len(upbeat)], stretch.line, verses.same_language)
        for _, bar in groupby(heads, key=lambda head: head.place):
            _choose(list(bar), main, len(verses.lines) > 1, chosen)
    return _joined(chosen)


def top_line(chords: list[PlayedNote]) -> list[Note]:
    """The tune of a polyphonic part: each highest note that begins above all that still sounds."""
    line: list[Note] = []
    for beat, chord in groupby(chords, key=lambda note: note.beat):
        top = max(chord, key=lambda note: note.midi)
        if line and line[-1].end > beat + BEAT_TOLERANCE:
            if top.midi < line[-1].midi:
                continue
            line[-1] = replace(line[-1], length=exact(beat - line[-1].beat))
        line.append(Note(beat, top.length, top.midi))
    return line


def _one_head_a_chord(notes: list[WrittenNote]) -> dict[int, list[WrittenNote]]:
    """The highest note of full size, with the words and marks of the whole chord."""
    chords: dict[tuple[int, float, str], list[WrittenNote]] = defaultdict(list)
    for note in notes:
        chords[note.bar, note.offset, note.voice].append(note)
    by_bar: dict[int, list[WrittenNote]] = defaultdict(list)
    for (bar, _, _), chord in sorted(chords.items()):
        head = min(chord, key=lambda note: (note.cue, note.small, -note.midi))
        words = {line: text for note in reversed(chord) for line, text in note.words.items()}
        marks = frozenset[str]().union(*(note.marks for note in chord))
        by_bar[bar].append(replace(head, words=words, marks=marks))
    return by_bar


def _next_verses_upbeat(heads: list[_Head], stretch: Stretch, first_line: int) -> list[_Head]:
    """Gives their words to the closing notes that stand on the next verse's line."""
    line = stretch.upbeat_line
    if line is None:
        return []
    upbeat = list(
        takewhile(lambda h: line in h.note.words and first_line not in h.note.words, heads[::-1])
    )
    if not upbeat or not (stretch.is_ending or upbeat[-1].note.words[line].label):
        return []
    for head in upbeat:
        head.syllable = head.note.words[line]
    return upbeat


def _lay_words(heads: list[_Head], line: int, preferred: list[int]) -> None:
    """Where `line` is silent for long, the words come from the line that has the refrain."""
    for head in heads:
        head.syllable = head.note.words.get(line)
    own_bars = {head.place for head in heads if head.syllable}
    in_word = False
    for has_words, group in groupby(heads, key=lambda head: head.syllable is not None):
        gap = list(group)
        if has_words:
            in_word = bool(gap[-1].syllable and gap[-1].syllable.word_continues)
            continue
        closes = gap[-1] is heads[-1]
        fills_a_bar = any(head.place not in own_bars for head in gap)
        signs_of_refrain = closes + fills_a_bar + (len(gap) > 1)
        if len(gap) >= _REFRAIN_SYLLABLES * (1 + in_word) or (signs_of_refrain > 1 and not in_word):
            tally = Counter(other for head in gap for other in head.note.words)
            fullest = max(tally, key=lambda other: (other in preferred, tally[other], -other))
            _lay_words(gap, fullest, preferred)


def _choose(heads: list[_Head], main: str, has_verses: bool, chosen: list[_Head]) -> None:
    """Adds one bar's notes. Another voice is sung where it has the words, or the bar to itself."""
    voices = {head.note.voice for head in heads if not head.note.cue}
    for beat, group in groupby(heads, key=lambda head: head.beat):
        rivals = list(group)
        worded = next((head for head in rivals if head.syllable), None)
        best = min(
            rivals, key=lambda h: (h.note.cue, h.note.small, not h.syllable, h.note.voice != main)
        )
        last = chosen[-1] if chosen else None
        sounding = last is not None and last.end > beat + BEAT_TOLERANCE
        carries_on = last is not None and last.note.voice == best.note.voice and last.end == beat
        if best.note.cue:
            # Small notes are another verse's rhythm or a cadenza, unless they cue someone else.
            mine = has_verses or best.note.voice in voices
            sung = (worded is not None and mine) or (carries_on and chosen[-1].note.cue)
        elif worded:
            sung = True
        else:
            sung = not sounding and (best.note.voice == main or carries_on or main not in voices)
        if sung:
            best.syllable = best.syllable or (worded.syllable if worded else None)
            chosen.append(best)


def _joined(heads: list[_Head]) -> list[Note]:
    notes: list[Note] = []
    tied = in_word = False
    for head in heads:
        written, syllable = head.note, head.syllable
        breath = not _BREATHS.isdisjoint(written.marks)
        touches = bool(notes) and notes[-1].end > head.beat - BEAT_TOLERANCE
        for_other_verses = syllable is None and bool(written.words)
        if (
            touches
            and not syllable
            and notes[-1].midi == written.midi
            and (tied or for_other_verses)
        ):
            length = exact(head.end - notes[-1].beat)
            notes[-1] = replace(notes[-1], length=length, breath_after=breath)
        elif touches or in_word or not for_other_verses or not notes:
            if touches:
                notes[-1] = replace(notes[-1], length=exact(head.beat - notes[-1].beat))
            in_word = syllable.word_continues if syllable else in_word
            notes.append(
                Note(
                    beat=head.beat,
                    length=written.length,
                    midi=written.midi,
                    syllable=syllable.text if syllable else "",
                    word_continues=syllable is not None and in_word,
                    breath_after=breath,
                    wait="wait" in written.marks,
                    verse=head.verse,
                )
            )
        tied = written.tied_on
    if in_word:
        last = max(index for index, note in enumerate(notes) if note.syllable)
        notes[last] = replace(notes[last], word_continues=False)
    return notes
