"""Everything that is played: the accompaniment, the singer's own line, their note and lead-ins."""

from ..hearing.observation import HOP_SECONDS, Observation
from .balance import Balance
from .chart import Chart
from .hands import Hands
from .keyboard import Keyboard, KeyEvent, playable
from .lead_in import LeadIn
from .strokes import CUE_CHANNEL, PEDAL, accompaniment_strokes, sung_line_strokes

NOTE_VELOCITY, NOTE_SECONDS = 88, 1.5
HARMONY_VELOCITY = 44
PULSE_VELOCITY, DOWNBEAT_VELOCITY, PULSE_SECONDS = 58, 76, 0.06
PULSE_ABOVE_NOTE = 24  # semitones
LONGEST_HOLD_SECONDS = 8.0  # strings or a trill would go on for ever


class Player:
    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._keyboard = Keyboard()
        self._accompaniment = Hands(accompaniment_strokes(chart), self._keyboard)
        self._line = Hands(sung_line_strokes(chart.score), self._keyboard)
        self._balance = Balance()
        self._still_seconds = 0.0
        self.beat: float | None = None  # None while the hands are off the keys
        self.semitones = 0
        self.my_line = False

    def lift(self) -> None:
        self._accompaniment.lift()
        self._line.lift()

    def silence(self) -> None:
        self.lift()
        self._keyboard.lift_all()
        self.beat = None

    def join(self, beat: float) -> None:
        self.beat = beat
        self._accompaniment.join(beat)
        self.play_my_line(self.my_line)

    def move_to(self, beat: float) -> None:
        assert self.beat is not None
        self._still_seconds = self._still_seconds + HOP_SECONDS if beat == self.beat else 0.0
        if self._still_seconds > LONGEST_HOLD_SECONDS:
            self.lift()
        self._accompaniment.move(self.beat, beat)
        if self.my_line:
            self._line.move(self.beat, beat)
        self.beat = beat

    def transpose(self, semitones: int) -> None:
        self.semitones = self._accompaniment.semitones = self._line.semitones = semitones
        if self.beat is not None:
            self.join(self.beat)

    def play_my_line(self, on: bool) -> None:
        self.my_line = on
        if on and self.beat is not None:
            self._line.join(self.beat)
        else:
            self._line.lift()

    def give_note(self, note: int) -> None:
        self._cue(self._chart.score.notes[note].midi, NOTE_VELOCITY, 0.0, NOTE_SECONDS)

    def count_in(self, lead_in: LeadIn) -> None:
        """The singer's note over its harmony, and a light tap on each pulse."""
        note = self._chart.score.notes[self._chart.note_from(lead_in.to_beat)]
        seconds = lead_in.seconds_left - lead_in.breath_seconds
        self._cue(note.midi, NOTE_VELOCITY, 0.0, seconds)
        tap_midi = note.midi + PULSE_ABOVE_NOTE
        harmony = {stroke.midi for stroke in self._accompaniment.sounding_at(note.beat)}
        for midi in sorted(harmony - {PEDAL, note.midi, tap_midi}):
            self._cue(midi, HARMONY_VELOCITY, 0.0, seconds)
        for at, downbeat in lead_in.pulses:
            self._cue(
                tap_midi, DOWNBEAT_VELOCITY if downbeat else PULSE_VELOCITY, at, PULSE_SECONDS
            )

    def listen(self, observation: Observation) -> None:
        added = self._balance.added_velocity(observation)
        self._accompaniment.added_velocity = self._line.added_velocity = added

    def next_hop(self) -> list[KeyEvent]:
        return self._keyboard.next_hop()

    def _cue(self, midi: int, velocity: int, at: float, seconds: float) -> None:
        self._keyboard.tap(CUE_CHANNEL, playable(midi, self.semitones), velocity, at, seconds)
