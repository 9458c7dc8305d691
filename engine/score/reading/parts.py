"""A walk through one part's measures, which gives every note and direction its place."""

from collections import defaultdict
from xml.etree.ElementTree import Element

from msgspec.structs import replace

from .. import limits
from ..document import number
from ..text import plain
from . import notation
from .grid import metre_of
from .lyrics import read_words
from .notes import read_note
from .words import words_of
from .written import Direction, Harmony, Measure, Rest, Syllable, WrittenNote, WrittenPart, exact

LONGEST_NAME = 60
SHORTEST_BEATS = 1 / 256
_OVERLAP_BEATS = 0.05
_MOST_GRACES = 24
_FINE_DIVISIONS = 24  # with fewer to a beat, a duration is meant exactly and not rounded
_DRUM_CHANNEL = "10"


def read_part(
    declared: Element, measures: list[Element], place: int, warnings: list[str]
) -> WrittenPart:
    """`declared` is its <score-part>, and `place` its number from 1."""
    names = (
        declared.findtext("part-name"),
        declared.findtext("part-name-display/display-text"),
        declared.findtext("score-instrument/instrument-name"),
    )
    name = next(filter(None, (plain(name, LONGEST_NAME) for name in names)), f"Part {place}")
    program = int(number(declared.findtext("midi-instrument/midi-program"))) - 1
    part = WrittenPart(name=name, program=program if 0 <= program < 128 else None)
    drums = declared.findtext("midi-instrument/midi-channel") == _DRUM_CHANNEL
    walk = _Walk(part, drums and declared.find("midi-instrument/midi-unpitched") is not None)
    for bar, measure in enumerate(measures):
        walk.read_measure(bar, measure)
    if walk.unplayable:
        warnings.append(f"{name} has unpitched or unreadable notes ({walk.unplayable}), left out.")
    return part


class _Walk:
    def __init__(self, part: WrittenPart, drums: bool) -> None:
        self.unplayable = 0
        self._part = part
        self._drums = drums
        self._divisions = 1.0
        self._semitones = 0
        self._fifths = 0
        self._repeats_bars = 0  # under a % sign
        self._first_note_of_bar: list[int] = []
        self._graces: dict[str, list[WrittenNote]] = defaultdict(list)
        self._dashes: dict[str, Direction] = {}
        self._slurs: dict[str, str] = {}  # from the number of each open slur to its voice

    def read_measure(self, bar: int, element: Element) -> None:
        self._bar = bar
        self._measure = Measure(implicit=element.get("implicit") == "yes")
        self._cursor = self._onset = 0.0
        self._voice = "1"
        self._voice_ends: dict[str, float] = {}
        # Durations as the file rounds them, and the true place that each sum of them stands for.
        self._rounded = 0.0
        self._true_places = {0.0: 0.0}
        # Another verse's extra syllable may hang on the rest that its note is printed beside.
        self._words_on_rests: dict[float, dict[int, Syllable]] = {}
        self._first_note_of_bar.append(len(self._part.notes))
        for child in element:
            match child.tag:
                case "note":
                    self._read_note(child)
                case "backup" | "forward":
                    self._move(child)
                case "attributes":
                    self._read_attributes(child)
                case "direction" | "sound" | "listening":
                    self._read_direction(child)
                case "harmony":
                    place = self._place_of(child)
                    self._part.harmonies.append(Harmony(bar, place, child, self._semitones))
        for note in self._part.notes[self._first_note_of_bar[bar] :]:
            note.words = self._words_on_rests.pop(note.offset, {}) | note.words
        if self._repeats_bars and not self._measure.sounding_end:
            self._copy_earlier_bar()
        self._part.measures.append(self._measure)

    def _beats(self, text: str | None) -> float:
        beats = number(text) / self._divisions
        limits.UNFOLDED_BEATS.check(abs(beats))
        return beats

    def _place_of(self, element: Element) -> float:
        return exact(max(0.0, self._cursor + self._beats(element.findtext("offset"))))

    def _read_direction(self, element: Element) -> None:
        direction = Direction(self._bar, self._place_of(element), element, words_of(element))
        self._part.directions.append(direction)
        for dashes in element.iterfind("direction-type/dashes"):
            if dashes.get("type") == "start":
                self._dashes[dashes.get("number", "1")] = direction
            elif opened := self._dashes.pop(dashes.get("number", "1"), None):
                opened.until = direction

    def _move(self, element: Element) -> None:
        beats = max(0.0, self._beats(element.findtext("duration")))
        signed = beats if element.tag == "forward" else -beats
        self._rounded = exact(max(0.0, self._rounded + signed))
        if self._rounded in self._true_places:
            self._cursor = self._true_places[self._rounded]
        else:
            self._cursor = exact(max(0.0, self._cursor + signed))
        self._measure.end = max(self._measure.end, self._cursor)

    def _read_attributes(self, attributes: Element) -> None:
        if (divisions := number(attributes.findtext("divisions"))) > 0:
            self._divisions = divisions
        self._part.staves = max(self._part.staves, int(number(attributes.findtext("staves"))))
        if (fifths := attributes.findtext("key/fifths")) is not None:
            self._fifths = min(max(int(number(fifths)), -7), 7)
        if (transpose := attributes.find("transpose")) is not None:
            self._semitones = notation.semitones_of(transpose) or 0
        if (time := attributes.find("time")) is not None:
            self._measure.metre = metre_of(time)
        if (sign := attributes.find("measure-style/measure-repeat")) is not None:
            self._repeats_bars = max(1, int(number(sign.text))) * (sign.get("type") == "start")

    def _read_note(self, element: Element) -> None:
        grace = element.find("grace") is not None
        has_chord = grace or self._cursor > self._onset  # to join: some note has gone before
        in_chord = has_chord and element.find("chord") is not None
        rounded, length = (0.0, 0.0) if grace else self._lengths(element)
        if not in_chord:
            self._onset = self._cursor
            self._cursor = exact(self._cursor + length)
            self._rounded = exact(self._rounded + rounded)
            self._true_places.setdefault(self._rounded, self._cursor)
        if element.find("notations/dynamics") is not None:
            notations = element.findall("notations")
            self._part.directions += [Direction(self._bar, self._onset, n) for n in notations]
        voice = self._voice_of(element, in_chord)
        slurred = self._follow_slurs(element, voice)
        if (rest := element.find("rest")) is not None:
            self._read_rest(element, rest, length, voice)
            return
        self._measure.end = max(self._measure.end, self._cursor)
        if (midi := self._sounding_pitch(element)) is None:
            return
        note = read_note(element, self._bar, self._onset, length, midi, self._fifths)
        note.voice, note.slurred = voice, slurred
        if grace and not in_chord:
            self._graces[voice].append(note)
        elif length >= SHORTEST_BEATS:
            self._take_graces(note)
            self._measure.sounding_end = max(self._measure.sounding_end, note.end)
            self._measure.end = max(self._measure.end, note.end)  # it may outlast its chord
            self._part.notes.append(note)

    def _voice_of(self, element: Element, in_chord: bool) -> str:
        """Some programs give every staff's voice one number; a voice cannot overlap itself."""
        if not in_chord:
            self._voice = (element.findtext("voice") or "").strip() or "1"
            if self._voice_ends.get(self._voice, 0.0) > self._onset + _OVERLAP_BEATS:
                self._voice += f" on staff {element.findtext('staff')}"
            self._voice_ends[self._voice] = self._cursor
        return self._voice

    def _lengths(self, element: Element) -> tuple[float, float]:
        """As the file gives it, and as it is meant: they differ in a tuplet that was rounded."""
        given = max(0.0, self._beats(element.findtext("duration")))
        if given and element.find("time-modification") is None:
            return given, exact(given)
        notated = notation.notated_length(element) or given
        limits.UNFOLDED_BEATS.check(notated)
        was_rounded = self._divisions >= _FINE_DIVISIONS
        if not given or (was_rounded and abs(notated - given) * self._divisions < 1):
            return given or notated, exact(notated)
        return given, exact(given)

    def _read_rest(self, element: Element, rest: Element, length: float, voice: str) -> None:
        fermata = element.find("notations/fermata") is not None
        self._part.rests.append(Rest(self._bar, self._onset, length, voice, fermata))
        self._words_on_rests.setdefault(self._onset, {}).update(read_words(element))
        shape = element.findtext("type")
        if rest.get("measure") == "yes" or (not self._onset and shape in (None, "whole")):
            self._measure.whole_rest = max(self._measure.whole_rest, length)
        else:
            self._measure.end = max(self._measure.end, self._cursor)

    def _sounding_pitch(self, element: Element) -> int | None:
        if element.findtext("notehead") == "slash":
            return None  # "play the chord symbol"
        midi = None if self._drums else notation.midi_of(element)
        if midi is None or not 0 <= midi + self._semitones < 128:
            self.unplayable += 1
            return None
        return midi + self._semitones

    def _follow_slurs(self, element: Element, voice: str) -> bool:
        for slur in element.iterfind("notations/slur"):
            if slur.get("type") == "start":
                self._slurs[slur.get("number", "1")[:2]] = voice
            elif slur.get("type") == "stop":
                self._slurs.pop(slur.get("number", "1")[:2], None)
        return voice in self._slurs.values()

    def _take_graces(self, note: WrittenNote) -> None:
        """A syllable that begins on a grace note belongs to the note that it leads into."""
        graces = [g for g in self._graces.pop(note.voice, ()) if g.bar >= note.bar - 1]
        for grace in graces:
            note.words = grace.words | note.words
        sounding = [grace.midi for grace in graces if not grace.cue and not grace.silent]
        note.graces = (*sounding[-_MOST_GRACES:], *note.graces)

    def _copy_earlier_bar(self) -> None:
        if (source := self._bar - self._repeats_bars) >= 0:
            first, after = self._first_note_of_bar[source : source + 2]
            limits.UNFOLDED_NOTES.check(len(self._part.notes) + after - first)
            self._part.notes += [replace(n, bar=self._bar) for n in self._part.notes[first:after]]
