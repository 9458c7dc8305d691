"""What the screen calls things: states, places, pitches and tempi, in a singer's words."""

import math
from pathlib import Path

from ..engine.score.model import BEAT_TOLERANCE, Score
from ..engine.score.note_names import NoteNames
from ..engine.score.text import plain
from ..engine.snapshot import Snapshot

SLOWEST_COUNT = 40  # a minute; a metronome goes no lower, and a singer counts quarter notes
_BEAT_UNITS = {0.5: "♪", 0.75: "♪.", 1.0: "♩", 1.5: "♩.", 2.0: "minim", 3.0: "dotted minim"}
_named: tuple[Score, int, NoteNames] | None = None


def beat_unit(score: Score, beat: float) -> tuple[str, float]:
    """The note that the score counts in at `beat`, and its length in beats."""
    pulse = score.bars[score.bar_at(beat)].pulse
    if pulse >= 2 and score.tempo / pulse < SLOWEST_COUNT:
        pulse = 1.0
    return (_BEAT_UNITS[pulse], pulse) if pulse in _BEAT_UNITS else (_BEAT_UNITS[1.0], 1.0)


def tempo_words(score: Score, tempo: float, beat: float = 0.0) -> str:
    sign, beats = beat_unit(score, beat)
    return f"{sign} = {tempo / beats:.0f}"


def key_words(semitones: int) -> str:
    return f"key {semitones:+d}" if semitones else "written key"


def bars_words(score: Score, beats: tuple[float, float]) -> str:
    edges = (beats[0], beats[1] - 2 * BEAT_TOLERANCE)
    first, last = (score.bars[score.bar_at(beat)].number for beat in edges)
    return f"bar {first}" if first == last else f"bars {first}–{last}"


def duration_words(seconds: float) -> str:
    return "{}:{:02d}".format(*divmod(round(seconds), 60))


def path_words(path: Path) -> str:
    at_home = path.is_relative_to(Path.home())
    return plain(str("~" / path.relative_to(Path.home()) if at_home else path))


def coming_note(score: Score, snapshot: Snapshot) -> int:
    """The note that is being sung or waited for; in a rest, the next."""
    if snapshot.waiting_for is not None and snapshot.state != "holding":
        return snapshot.waiting_for
    note = score.note_at(snapshot.beat)
    note += note < 0 or snapshot.beat >= score.notes[note].end
    return min(note, len(score.notes) - 1)


def note_names(score: Score, transpose: int) -> NoteNames:
    """The last is kept: it is asked for in every frame, and a Score is too large to hash."""
    global _named
    if _named is None or _named[0] is not score or _named[1] != transpose:
        _named = score, transpose, NoteNames(score, transpose)
    return _named[2]


def coming_pitch(score: Score, snapshot: Snapshot) -> str:
    midi = score.notes[coming_note(score, snapshot)].midi + snapshot.transpose
    return note_names(score, snapshot.transpose).of(midi)


def state_words(score: Score, snapshot: Snapshot) -> str:
    note = score.notes[coming_note(score, snapshot)]
    match snapshot.state:
        case "ready" if snapshot.armed:
            return "READY: JUST SING"
        case "lead-in":
            pulses = (note.beat - snapshot.beat) / beat_unit(score, note.beat)[1]
            return f"COME IN: {max(math.ceil(pulses - BEAT_TOLERANCE), 1)}"
        case "waiting" if note.syllable:
            return f'WAITING for "{note.syllable}{"-" * note.word_continues}"'
        case "waiting":
            return f"WAITING for {coming_pitch(score, snapshot)}"
        case "finding":
            return "FINDING YOU"
    return snapshot.state.upper()


def is_running(snapshot: Snapshot) -> bool:
    return snapshot.state not in ("ready", "finished")
