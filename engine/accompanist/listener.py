"""What the pianist makes of the follower's beliefs: the singer's note, and their pulse."""

from ..followers.protocol import Belief
from ..hearing.observation import HOP_SECONDS
from .anchor import Anchor
from .chart import Chart
from .protocol import sure_of_place
from .pulse import first_pulse

SECOND_LOOK_SECONDS = 0.15  # by then the follower knows better when the note began
NEAR_NOTES = 2  # any further at a step is a jump
SURE_OF_JUMP, JUMP_SECONDS = 0.6, 0.06
FLICKER_SECONDS = 0.12  # a step back that lasts no longer is ignored
FALSE_START_SECONDS = 0.5
BENDING_LOOSENESS = 2.5
MOST_REHEARSED_HASTE_SECONDS = 0.04  # any earlier was the consonant, taken for the vowel


class Listener:
    def __init__(self, chart: Chart, first_note: int, pace: float) -> None:
        self._chart = chart
        self.seconds = 0.0
        self.note = first_note - 1
        self.begun = False
        self.jumped = False  # in this hop
        self.current = True  # whether the follower's belief is about `note`
        self.false_start = False  # what seemed to be the entry was not
        self.onset_seconds = 0.0
        self.pulse = self._pulse_before = first_pulse(1 / pace)
        self.anchor = Anchor(1 / pace)
        self._in_time = False  # whether the time taken to reach this note tells the tempo
        self._looked_again = True
        self._doubt_seconds = 0.0

    def hurry(self, factor: float) -> None:
        self.pulse = self.pulse.hurried(factor)
        self._looked_again = True
        self.anchor.slowness /= factor

    def hear(self, belief: Belief) -> None:
        self.seconds += HOP_SECONDS
        self.jumped = False
        self.current = belief.beat is None and not self.begun
        if belief.beat is None or (note := self._chart.note_at(belief.beat)) < 0:
            self._doubt_seconds += HOP_SECONDS
            self.false_start = self.begun and self._doubt_seconds > FALSE_START_SECONDS
            return
        step = note - self.note
        self._doubt_seconds = self._doubt_seconds + HOP_SECONDS if step else 0.0
        if step == 0:
            if not self._looked_again and self.seconds - self.onset_seconds > SECOND_LOOK_SECONDS:
                self._looked_again = True
                self._time_onset(belief.beat, belief.tempo)
        elif self._believes(step, belief):
            self._enter(note)
            self._time_onset(belief.beat, belief.tempo)
        self.current = note == self.note

    def _believes(self, step: int, belief: Belief) -> bool:
        if abs(step) > NEAR_NOTES:
            lasting = self._doubt_seconds > JUMP_SECONDS or not self.begun
            return lasting and sure_of_place(belief) > SURE_OF_JUMP
        return step > 0 or self._doubt_seconds > FLICKER_SECONDS

    def _enter(self, note: int) -> None:
        cues = self._chart.cues
        self.jumped = abs(note - self.note) > NEAR_NOTES
        passed = cues[self.note + 1 : note + 1]
        onward = self.begun and note > self.note and not self.jumped
        self._in_time = onward and not any(cue.entry or cue.wait for cue in passed)
        if self._in_time and not cues[note].bending:
            slowness = self.pulse.slowness
            self.anchor.hear(slowness, (cues[note].place - cues[self.note].place) * slowness)
        self.note, self.begun = note, True
        self._pulse_before, self._looked_again, self._doubt_seconds = self.pulse, False, 0.0

    def _time_onset(self, beat: float, tempo: float) -> None:
        chart, before = self._chart, self._pulse_before
        cue = chart.cues[self.note]
        into_beats = beat - chart.score.notes[self.note].beat
        self.onset_seconds = self.seconds - 60 * into_beats / tempo
        if cue.a_tempo or cue.entry:
            self.pulse = before.resumed(cue.place, self.onset_seconds, self.anchor.slowness)
        elif self._in_time:
            looseness = cue.spread * (BENDING_LOOSENESS if cue.bending else 1.0)
            seconds = self.onset_seconds
            if cue.rehearsed:
                seconds = max(seconds, before.due(cue.place) - MOST_REHEARSED_HASTE_SECONDS)
            self.pulse = before.heard(cue.place, seconds, looseness)
        else:
            self.pulse = before.resumed(cue.place, self.onset_seconds)
