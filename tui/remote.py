"""The singer's remote control: each press becomes a Control, and a few words to confirm it."""

import time
from typing import Any

from msgspec.structs import replace

from ..engine import controls
from ..engine.live.client import Engine
from ..engine.live.messages import Status
from ..engine.options import FOLLOW_MODES, MOST_SEMITONES, TEMPO_RANGE
from ..engine.score.model import Score
from ..engine.score.navigation import phrase_notes
from ..engine.snapshot import Snapshot
from .wording import (
    bars_words,
    beat_unit,
    coming_note,
    coming_pitch,
    is_running,
    note_names,
    tempo_words,
)

TEMPO_STEP = 2  # in the score's own beat unit
VOLUME_STEP_DB, VOLUME_RANGE_DB = 2.0, (-40.0, 20.0)
TRUSTED_SECONDS = 1.0
FOLLOW_WORDS = {
    "steady": "Steady: the piano holds the tempo.",
    "flexible": "Flexible: the piano goes with you, and keeps a pulse.",
    "free": "Free: the piano waits for every note.",
}


class Remote:
    """Keys come faster than snapshots, so what was just asked for is taken as done."""

    def __init__(self, engine: Engine, score: Score) -> None:
        self._engine, self._score = engine, score
        self._asked: dict[str, tuple[Any, float]] = {}  # a field of Snapshot: its value, and when
        self._marks: dict[str, int] = {}  # "first" and "last", as indexes of bars

    @property
    def status(self) -> Status:
        assert self._engine.status, "a rehearsal opens with its first status"
        return self._engine.status

    @property
    def now(self) -> Snapshot:
        since = time.monotonic() - TRUSTED_SECONDS
        asked = {name: value for name, (value, when) in self._asked.items() if when > since}
        return replace(self.status.snapshot, **asked)

    @property
    def marked(self) -> tuple[float, float] | None:
        if not self._marks:
            return None
        first, last = (self._score.bars[end(self._marks.values())] for end in (min, max))
        return first.beat, last.beat + last.length

    def start_or_stop(self) -> None:
        if is_running(self.now):
            self._send(controls.Stop(), state="ready")
        else:
            self._send(controls.Start(), state="lead-in")

    def stop(self) -> None:
        self._send(controls.Stop(), state="ready")

    def restart(self) -> None:
        self._send(controls.RestartPhrase(), state="lead-in")

    def step_phrase(self, by: int) -> None:
        self._asked.pop("beat", None)
        self._send(controls.StepPhrase(by))

    def go_to(self, beat: float) -> None:
        self._send(controls.GoTo(beat), beat=beat)

    def mark(self, end: str) -> str:
        self._marks[end] = self._score.bar_at(self.now.beat)
        assert self.marked
        return f"Marked {bars_words(self._score, self.marked)}. Press l to loop."

    def toggle_loop(self) -> str:
        now, score = self.now, self._score
        if self.marked:
            return self.loop(self.marked)
        if now.loop:
            self._send(controls.Loop(None), loop=None)
            return "Loop off."
        singing = self.status.snapshot.state not in ("ready", "lead-in")
        beat = self.status.resume_beat if singing else score.notes[coming_note(score, now)].beat
        return self.loop_phrase(score.phrase_at(beat))

    def loop_phrase(self, phrase: int) -> str:
        notes = phrase_notes(self._score, phrase)
        return self.loop((notes[0].beat, notes[-1].end))

    def loop(self, beats: tuple[float, float]) -> str:
        self._marks.clear()
        self._send(controls.Loop(beats), loop=beats)
        self._send(controls.Start(), state="lead-in")
        return f"Looping {bars_words(self._score, beats)}. Press l to go on."

    def change_tempo(self, steps: int) -> str:
        unit = beat_unit(self._score, 0.0)[1]
        tempo = unit * (round(self.now.starting_tempo / unit) + steps * TEMPO_STEP)
        tempo = _within(tempo, *TEMPO_RANGE)
        self._send(controls.SetTempo(tempo), starting_tempo=tempo)
        return f"Starting tempo {tempo_words(self._score, tempo)}."

    def transpose(self, by: int) -> str:
        semitones = int(_within(self.now.transpose + by, -MOST_SEMITONES, MOST_SEMITONES))
        self._send(controls.Transpose(semitones), transpose=semitones)
        pitches, names = (
            [note.midi for note in self._score.notes],
            note_names(self._score, semitones),
        )
        low, high = (names.of(end(pitches) + semitones) for end in (min, max))
        moved = f"{abs(semitones)} semitone{'s' * (abs(semitones) > 1)}"
        key = f"{moved} {'up' if semitones > 0 else 'down'}" if semitones else "The written key"
        return f"{key}: the song runs from {low} to {high}."

    def change_volume(self, steps: int) -> str:
        db = _within(self.now.volume_db + steps * VOLUME_STEP_DB, *VOLUME_RANGE_DB)
        self._send(controls.SetVolume(db), volume_db=db)
        return f"Piano volume {db:+.0f} dB."

    def next_follow_mode(self) -> str:
        mode = FOLLOW_MODES[(FOLLOW_MODES.index(self.now.follow) + 1) % len(FOLLOW_MODES)]
        self._send(controls.SetFollow(mode), follow=mode)
        return FOLLOW_WORDS[mode]

    def give_note(self) -> str:
        self._send(controls.GiveNote())
        return f"Your note is {coming_pitch(self._score, self.now)}."

    def toggle_my_line(self) -> str:
        on = not self.now.my_line
        self._send(controls.PlayMyLine(on), my_line=on)
        return "The piano plays your line too." if on else "The piano leaves your line to you."

    def toggle_hands_free(self) -> str:
        on = not self.now.armed
        self._send(controls.Arm(on), armed=on)
        return "Hands free: sing the first notes to start." if on else "Hands free is off."

    def _send(self, control: controls.Control, **expected: object) -> None:
        self._engine.send(control)
        self._asked |= {name: (value, time.monotonic()) for name, value in expected.items()}


def _within(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
