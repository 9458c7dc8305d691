"""A song as it is performed: one bar order, one sung line, one accompaniment, one tempo map."""

from bisect import bisect_right
from typing import Literal

from msgspec import Struct

from .tempo_map import TempoMap

BEAT_TOLERANCE = 1e-6  # triplets do not add up exactly


class Note(Struct, frozen=True, omit_defaults=True):
    """A note of the followed line, with its ties joined."""

    beat: float
    length: float
    midi: int
    syllable: str = ""  # empty inside a melisma, and in a song without words
    word_continues: bool = False  # the word's next syllable is on a later note
    breath_after: bool = False  # a breath mark or caesura
    wait: bool = False  # the accompanist is told to wait for this note
    verse: int = 1
    spread: float = 1.0  # how uncertain its length is, against an unrehearsed note's

    @property
    def end(self) -> float:
        return self.beat + self.length


class PlayedNote(Struct, frozen=True, omit_defaults=True):
    """A written note of any part, with the marks that say how to play it."""

    beat: float
    length: float
    midi: int
    part: int = 0  # index into `Score.parts`
    velocity: int = 72  # MIDI scale, from the dynamics and hairpins
    accent: bool = False
    touch: Literal["plain", "slurred", "tenuto", "staccato"] = "plain"
    rolled: bool = False  # one note of an arpeggiated chord
    graces: tuple[int, ...] = ()  # pitches that lead into it
    trill_midi: int | None = None  # the pitch it alternates with
    tremolo_beats: float | None = None  # the length of each repetition

    @property
    def end(self) -> float:
        return self.beat + self.length


class Pedal(Struct, frozen=True):
    beat: float
    end: float
    part: int


class Part(Struct, frozen=True):
    name: str
    program: int = 0  # General MIDI, from 0


class Bar(Struct, frozen=True):
    number: str  # as printed
    beat: float
    length: float
    metre: tuple[int, int] = (4, 4)
    pulse: float = 1.0  # beats in one felt pulse: 1.5 in 6/8
    rehearsal_mark: str = ""
    file_number: str = ""  # such as "X1", where the page prints none and `number` is the last bar's


class Marking(Struct, frozen=True):
    """A stretch where the score loosens or tightens the time.

    Written changes of speed, *rit.* and *accel.* among them, are in the tempo map as well.
    """

    kind: Literal["fermata", "ritardando", "accelerando", "free", "strict"]
    beat: float
    end: float


class Score(Struct, frozen=True, kw_only=True):
    """Every sequence is sorted by beat. All text is printable, and is never read as markup."""

    title: str = ""
    composer: str = ""
    parts: tuple[Part, ...] = (Part("Voice"),)
    followed: int = 0  # index into `parts`
    notes: tuple[Note, ...]  # never empty, never overlapping
    followed_chords: tuple[PlayedNote, ...] = ()  # all of a followed part that is polyphonic
    accompaniment: tuple[PlayedNote, ...] = ()
    pedals: tuple[Pedal, ...] = ()
    bars: tuple[Bar, ...]
    phrases: tuple[float, ...]  # the beat of each one's first note
    tempo_map: TempoMap
    markings: tuple[Marking, ...] = ()
    verses: int = 1  # how many `--verse` can choose from
    language: str = ""  # ISO 639-1, if the file says
    warnings: tuple[str, ...] = ()

    @property
    def beats(self) -> float:
        return self.bars[-1].beat + self.bars[-1].length

    @property
    def tempo(self) -> float:
        return self.tempo_map.tempo_at(0.0)

    def note_at(self, beat: float) -> int:
        """Index of the last note begun by `beat`, or -1."""
        return bisect_right(self.notes, beat + BEAT_TOLERANCE, key=lambda note: note.beat) - 1

    def bar_at(self, beat: float) -> int:
        return max(0, bisect_right(self.bars, beat + BEAT_TOLERANCE, key=lambda bar: bar.beat) - 1)

    def phrase_at(self, beat: float) -> int:
        return max(0, bisect_right(self.phrases, beat + BEAT_TOLERANCE) - 1)
