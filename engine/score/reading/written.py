"""A part as it stands on the page. Offsets are in beats from the start of their bar."""

from typing import Literal
from xml.etree.ElementTree import Element

from msgspec import Struct

# Every common tuplet lands on this grid, so one moment is the same float in every part.
_TICKS_PER_BEAT = 2**8 * 3**3 * 5**2 * 7 * 11 * 13


def exact(beats: float) -> float:
    return round(beats * _TICKS_PER_BEAT) / _TICKS_PER_BEAT


class Syllable(Struct, frozen=True):
    text: str
    word_continues: bool = False
    label: int = 0  # the verse number that stood before it
    language: str = ""


class WrittenNote(Struct, kw_only=True):
    """One notehead, at its sounding pitch."""

    bar: int
    offset: float
    length: float
    midi: int
    voice: str = "1"
    words: dict[int, Syllable] = {}  # by line of lyrics
    marks: frozenset[str] = frozenset()  # the names of its notations: "fermata", "staccato"
    tied_on: bool = False
    tied_from: bool = False
    slurred: bool = False  # to the next note
    cue: bool = False
    small: bool = False  # printed small, or not at all
    silent: bool = False
    graces: tuple[int, ...] = ()
    trill_midi: int | None = None
    tremolo_beats: float | None = None
    alternates: Literal["", "start", "stop"] = ""  # in a tremolo between two chords

    @property
    def end(self) -> float:
        return exact(self.offset + self.length)


class Direction(Struct):
    """A <direction>, <sound>, <listening>, or a note's <notations> that hold dynamics."""

    bar: int
    offset: float
    element: Element
    words: str = ""
    until: "Direction | None" = None  # where its line of dashes stops


class Harmony(Struct):
    bar: int
    offset: float
    element: Element
    semitones: int  # the part's transposition


class Rest(Struct):
    bar: int
    offset: float
    length: float
    voice: str
    fermata: bool = False


class Measure(Struct):
    """How much of its bar one part fills."""

    sounding_end: float = 0.0
    end: float = 0.0  # with rests, unless they stand for the whole bar
    whole_rest: float = 0.0
    metre: tuple[int, int] | None = None  # where it changes; (0, 4) is senza misura
    implicit: bool = False  # a pickup, or half of a split bar


class WrittenPart(Struct, kw_only=True):
    name: str
    program: int | None = None
    staves: int = 1
    notes: list[WrittenNote] = []
    rests: list[Rest] = []
    directions: list[Direction] = []
    harmonies: list[Harmony] = []
    measures: list[Measure] = []
