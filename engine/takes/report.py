"""How a take went, phrase by phrase. Free of numpy, so that the screen can decode one."""

from datetime import datetime
from typing import Literal

from msgspec import Struct

Verdict = Literal["good", "flat", "sharp", "wrong", "missed"]


class NoteReport(Struct, frozen=True, kw_only=True):
    note: int  # index into `Score.notes`
    beat: float
    bar: str
    count: float  # where it stands in its bar, in the metre's unit, from 1
    syllable: str  # in a melisma, the one that is being held; "-" ends it if the word goes on
    midi: int  # as the piano had it
    name: str  # of that pitch
    verdict: Verdict
    sung_name: str = ""  # of the nearest pitch to what was sung
    seconds: float | None = None  # when it began in the take; None if it was missed
    cents: int | None = None  # above the note; None if it was missed
    tempo: float | None = None  # around this note
    marked_tempo: float
    earlier_tempos: tuple[float | None, ...] = ()  # one for each of `Report.earlier_takes`


class PhraseReport(Struct, frozen=True, kw_only=True):
    """The last attempt at the whole phrase, or else the fullest."""

    phrase: int  # index into `Score.phrases`
    beat: float
    bar: str
    words: str
    notes: tuple[NoteReport, ...]  # from the first to the last that was sung
    attempts: int
    restarts: int  # how often the singer broke off here and went back, outside a loop
    finished: bool
    cents: int  # the median note's
    tempo: float | None
    marked_tempo: float
    earlier_tempo: float | None  # the mean of the earlier takes'
    weakness: float  # 0 if nothing was amiss

    @property
    def faults(self) -> tuple[NoteReport, ...]:
        return tuple(note for note in self.notes if note.verdict != "good")


class Restart(Struct, frozen=True):
    seconds: float  # when the singing broke off
    from_bar: str
    to_bar: str


class Report(Struct, frozen=True, kw_only=True):
    take: str  # its name
    song: str
    started: datetime
    seconds: float
    key_semitones: int  # not 0 if it was all sung in another key; cents are then against that key
    phrases: tuple[PhraseReport, ...]  # only those that were sung
    weakest: int | None  # index into `phrases`; None if nothing was amiss
    restarts: tuple[Restart, ...]
    earlier_takes: tuple[str, ...]  # their names, newest first
