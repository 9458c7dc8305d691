"""A Session with the doubt taken out: its follower is told the truth, and its keys are noted."""

import math
from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from collavoce.engine.controls import Start
from collavoce.engine.followers.protocol import WAITING_BEATS, Belief
from collavoce.engine.options import Options
from collavoce.engine.session import Session

RATE = 16_000
LATENCY = 0.03
HEARING = 0.02  # how late the follower is
PEDAL = "pedal"


class Press(NamedTuple):
    seconds: float  # as the singer hears it
    midi: int | str
    velocity: int
    channel: int
    until: float = math.inf


class NotedKeys:
    """Takes a Synth's place. It fails on a key that is struck while down, or lifted while up."""

    def __init__(self):
        self.presses, self.down, self.volume_db, self._frames = [], {}, 0.0, RATE // 100

    def note_on(self, channel, midi, velocity, offset):
        assert (channel, midi) not in self.down
        assert midi == PEDAL or (0 <= midi <= 127 and 0 < velocity <= 127)
        self.down[channel, midi] = len(self.presses)
        self.presses.append(Press(self._heard(offset), midi, velocity, channel))

    def note_off(self, channel, midi, offset):
        index = self.down.pop((channel, midi))
        self.presses[index] = self.presses[index]._replace(until=self._heard(offset))

    def pedal(self, channel, down, offset):
        if down:
            self.note_on(channel, PEDAL, 127, offset)
        else:
            self.note_off(channel, PEDAL, offset)

    def render(self, frames):
        self._frames += frames
        return np.zeros((frames, 2), np.float32)

    def _heard(self, offset):
        return (self._frames + offset) / RATE + LATENCY


class Sung(NamedTuple):
    seconds: float
    until: float
    note: int


def in_time(score, at=0.0, pace=1.0, first=0, last=None, late=None):
    """Notes `first` to `last`, from second `at`. `late` maps a note to a pause before it."""
    clock, notes, sung = score.tempo_map.seconds_at, score.notes, []
    at -= clock(notes[first].beat) / pace
    for index in range(first, len(notes) if last is None else last + 1):
        at += (late or {}).get(index, 0.0)
        note = notes[index]
        sung.append(Sung(at + clock(note.beat) / pace, at + clock(note.end) / pace, index))
    return sung


class ToldFollower:
    """Knows which note was last sung, but nothing of the next until it hears it."""

    def __init__(self, score, sung):
        self.score, self.sung, self.sure = score, sung, 1.0
        self._seconds = 0.0

    def start(self, beat, pace):
        self._since, self._pace = self._seconds, pace

    def transpose(self, semitones):
        self.semitones = semitones

    def hear(self, observation, piano_beat=None):
        self._seconds, self.piano_beat = observation.seconds, piano_beat
        begun = bisect_right(self.sung, (self._seconds - HEARING, math.inf))
        if not begun or self.sung[begun - 1].seconds < self._since:
            return Belief(None, self._pace * self.score.tempo, 0.0)
        last, notes, tempo_map = self.sung[begun - 1], self.score.notes, self.score.tempo_map
        note = notes[last.note]
        span = notes[last.note + 1].beat - note.beat if note is not notes[-1] else note.length
        tempo = self._pace * tempo_map.tempo_at(note.beat)
        into = (self._seconds - last.seconds) * tempo / 60
        wait = max(0.1, (span - into) * 60 / tempo)
        if self._seconds > last.until + 0.2 and into > span:
            wait = math.inf
        beat = note.beat + min(into, span - WAITING_BEATS)
        return Belief(beat, tempo, self.sure, wait, self.sure)

    def density(self, edges):
        return np.zeros(len(edges) - 1)


class Duet:
    def __init__(self, score, sung=(), start=Start(lead_in=False), **options):  # noqa: B008
        self.keys, self.follower = NotedKeys(), ToldFollower(score, list(sung))
        self.rows, self.events, self.level = [], [], 0.05
        self.session = Session(
            score,
            Options(**options),
            RATE,
            synth=self.keys,
            follower=self.follower,
            on_hop=self._note,
        )
        self._frames = 0
        if start:
            self.session.handle(start)

    @property
    def seconds(self):
        return self._frames / RATE

    @property
    def state(self):
        return self.session.snapshot().state

    def until(self, seconds):
        frames = round(100 * seconds) * RATE // 100
        time = np.arange(self._frames, frames) / RATE
        voice = np.random.default_rng(frames).normal(0, 1e-4, len(time))
        for sung in self.follower.sung:
            during = slice(*np.searchsorted(time, (sung.seconds, sung.until)))
            voice[during] += self.level * np.sin(2 * np.pi * 220 * time[during])
        self._frames = frames
        self.session.process(voice.astype(np.float32))
        return self

    def send(self, control, then=0.1):
        """The keys that go down in the `then` seconds after `control`."""
        before = len(self.keys.presses)
        self.session.handle(control)
        self.until(self.seconds + then)
        return self.keys.presses[before:]

    def times(self, midi=None):
        return np.array([key.seconds for key in self.keys.presses if midi in (None, key.midi)])

    def reaches(self, beat):
        """When the trace first has the accompaniment at `beat`."""
        beats = [(row.seconds, row.accompaniment_beat) for row in self.rows]
        return next((at for at, here in beats if here is not None and here >= beat), math.inf)

    def _note(self, hop):
        self.rows.append(hop.row)
        self.events += [hop.event] * bool(hop.event)
