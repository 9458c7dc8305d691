"""A simulated singer who listens to the piano and adjusts to it, as no recording can.

The model is the usual one for people keeping time together. Each time the piano is heard early or
late, the singer moves their next note by a share of that (phase correction) and their tempo by a
smaller share (period correction). Grubb's singers answered a piano that hesitated by slowing, and
it slowed in its turn (1998, section 7.5), so a late piano may count for more than an early one.
"""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from ..accompanist.chart import Chart
from ..controls import Start
from ..hearing.observation import RATE
from ..options import Options
from ..score.model import BEAT_TOLERANCE, Score
from ..session import Session
from ..snapshot import Hop
from ..units import Floats, Samples
from .singer import Singer, SungNote, plan, voice_of
from .singer.performance import ROOM_NOISE

BLOCK = 800
MOST_HEEDED_SECONDS = 0.2  # a piano further out than this is a mishap, not a hint
PATIENCE_SECONDS = 0.5  # with a piano that stands still before an entry
LONGEST_SHARE = 3.0  # of the song's own length, after which the run is given up
DRIFT_PARTS = 18


@dataclass(frozen=True)
class Listening:
    phase_gain: float = 0.3
    period_gain: float = 0.05  # change of tempo, as a share, for each second of lateness
    bias_seconds: float = 0.0  # how far behind the piano they feel together with it
    early_share: float = 0.5  # how much an early piano moves them, against a late one
    reaction_seconds: float = 0.2  # a note this near is past changing
    memory_seconds: float = 60.0  # how long their own tempo takes to pull them back


class ListeningSinger:
    def __init__(self, score: Score, singer: Singer, listening: Listening) -> None:
        self.sung: list[SungNote] = []
        self._chart, self._listening = Chart(score), listening
        self._to_sing = deque(plan(score, singer))
        self._voice = voice_of(score, singer)
        self._noise = np.random.default_rng(singer.run)
        self._last_planned = self._to_sing[0]
        self._awaited: deque[tuple[float, float]] = deque()  # beats sung, and when
        self._own_slowness = score.tempo / (singer.tempo or score.tempo)
        self._slower = 0.0  # log of the ratio to their own tempo
        self._shift_seconds = 0.0
        self._piano_beat, self._moved_seconds = -math.inf, 0.0

    def hear(self, seconds: float, piano_beat: float | None) -> None:
        if piano_beat is not None and piano_beat != self._piano_beat:
            self._piano_beat, self._moved_seconds = piano_beat, seconds
        while self._awaited:
            beat, sung_seconds = self._awaited[0]
            late_seconds = seconds - sung_seconds
            if self._piano_beat < beat and late_seconds < MOST_HEEDED_SECONDS:
                break
            self._awaited.popleft()
            felt = max(late_seconds, -MOST_HEEDED_SECONDS) + self._listening.bias_seconds
            felt *= self._listening.early_share if felt < 0 else 1.0
            self._shift_seconds += self._listening.phase_gain * felt
            self._slower += self._listening.period_gain * felt

    def render(self, frames: int) -> Samples:
        now = self._voice.seconds
        while self._to_sing and (due := self._due(now)) < now + self._listening.reaction_seconds:
            self._sing(max(due, now + self._listening.reaction_seconds / 2))
        noise = ROOM_NOISE * self._noise.standard_normal(frames, np.float32)
        return self._voice.render(frames) + noise

    def _due(self, now: float) -> float:
        note = self._to_sing[0]
        cue = self._chart.cues[note.note]
        if not cue.entry:
            span = (note.seconds - self._last_planned.seconds) * math.exp(self._slower)
            return self.sung[-1].seconds + span + self._shift_seconds
        if now - self._moved_seconds > PATIENCE_SECONDS and (
            not self.sung or now > self.sung[-1].end
        ):
            return now
        away = cue.place - self._chart.place_of(self._piano_beat)
        return now + away * self._own_slowness * math.exp(self._slower)

    def _sing(self, seconds: float) -> None:
        planned = self._to_sing.popleft()
        length = (planned.end - planned.seconds) * math.exp(self._slower)
        note = planned._replace(seconds=seconds, end=seconds + length)
        if self.sung:
            elapsed = seconds - self.sung[-1].seconds
            self._slower *= math.exp(-elapsed / self._listening.memory_seconds)
        self._voice.add(note)
        self.sung.append(note)
        self._last_planned, self._shift_seconds = planned, 0.0
        beat = self._chart.score.notes[note.note].beat
        if self._chart.played_from(beat) < beat + BEAT_TOLERANCE:
            self._awaited.append((beat, seconds))


@dataclass(frozen=True)
class Outcome:
    """For each note sung: when it was planned, when it was sung, and when the piano was there."""

    planned: Floats
    sung: Floats
    played: Floats
    in_time: Floats  # 1 where the time to the next note is the singer's to keep

    @property
    def pull(self) -> float:
        """The tempo over the singer's own, less 1."""
        planned, sung = (np.diff(at) @ self.in_time for at in (self.planned, self.sung))
        return float(planned / sung - 1)

    @property
    def drift(self) -> float:
        """How the tempo changed from first note to last, as a share, by a line fitted to it.

        It is measured against the plan, so that the singer's own rubato does not count.
        """
        planned, sung = (np.diff(at) * self.in_time for at in (self.planned, self.sung))
        parts = np.array_split(np.column_stack((planned, sung)), DRIFT_PARTS)
        paces = [math.log(part[:, 0].sum() / part[:, 1].sum()) for part in parts]
        return math.expm1(np.polyfit(np.arange(DRIFT_PARTS) / DRIFT_PARTS, paces, 1)[0])


def sing_together(score: Score, options: Options, singer: Singer, listening: Listening) -> Outcome:
    """The closed loop: the real hearing, follower and accompanist, and a singer on headphones."""
    person = ListeningSinger(score, singer, listening)
    planned = plan(score, singer)
    beats = deque(score.notes[note.note].beat for note in planned)
    played: list[float] = []

    def listen(hop: Hop) -> None:
        piano_beat = hop.row.accompaniment_beat
        person.hear(hop.row.seconds, piano_beat)
        while beats and piano_beat is not None and piano_beat >= beats[0]:
            beats.popleft()
            played.append(hop.row.seconds)

    session = Session(score, options, RATE, on_hop=listen, stop_at_end=False)
    session.handle(Start(lead_in=False))
    for _ in range(round(LONGEST_SHARE * planned[-1].end * RATE / BLOCK)):
        session.process(person.render(BLOCK))
        if not beats and len(person.sung) == len(planned):
            break
    count = len(person.sung)
    cues = Chart(score).cues
    return Outcome(
        np.array([note.seconds for note in planned[:count]]),
        np.array([note.seconds for note in person.sung]),
        np.array([*played, *[math.inf] * len(beats)][:count]),
        np.array([float(not cues[note.note].entry) for note in planned[1:count]]),
    )
