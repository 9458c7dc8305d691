"""The default accompanist: it aims at the singer's next note, and gets there smoothly.

Times are the singer's: what is decided now is heard one latency later.
"""

import math

from ..followers.protocol import WAITING_BEATS, Belief
from ..hearing.observation import HOP_SECONDS
from ..options import FollowMode
from .chart import Chart, Cue
from .listener import Listener

# When to play the singer's next note
HEARING_SECONDS = 0.03  # from a note's start to the follower's saying so
HEARD_COMING_SECONDS = 0.02  # a wait so short is foretold only by the sound of the note itself
WARY_SECONDS = 0.01  # a loose singer is far more often much later than foretold than much earlier
STEADY_TRUST = 0.1  # in the follower's forecast, against the pulse, when the singer is steady
REHEARSED_TRUST, REHEARSED_EARLY_SECONDS = 0.7, 0.005  # the follower knows the learnt timing too
STEADY_SHARES = (0.3, 0.5)  # of the pulse's metronome: from not steady at all, to quite steady
LEADING_SECONDS = (0.0, 0.02)  # and of the lean: no one can lead while waiting to hear the note
LEADABLE_SECONDS = (0.065, 0.045)  # and of the pulse's misses: nor lead one who cannot be foreseen

# How to get there
MOST_BEND = 0.15  # of the tempo
PATIENCE_SECONDS = 0.08  # a steady singer who is this little ahead is not jumped to
CLOSEST_SHARE, CLOSEST_SECONDS = 0.65, 0.13  # hurried notes keep one of these apart
LEAP_SECONDS = 0.2  # notes that are further behind than this are left out

# When to stop, and when to go on
ALONE_SECONDS = 0.35  # how far to go on after a note that the singer has not sung
GIVEN_UP_SECONDS = 3.0  # on the last note before an interlude
FERMATA_SHARE, FERMATA_RANGE_SECONDS = 0.8, (0.5, 2.5)  # added to one of our own
LONGEST_FERMATA_SECONDS = 12.0

# Following "steady"
STEADY_BEND, STEADY_MENDING_SECONDS = 0.02, 4.0
STEADY_APART_SECONDS = 1.2  # any further from the singer, it stops or leaps and starts afresh


class Pianist:
    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self.follow: FollowMode = "flexible"
        self.start(0.0, 1.0)

    def start(self, beat: float, pace: float) -> None:
        chart = self._chart
        self.beat = beat - WAITING_BEATS
        self.pace = self._set_pace = pace
        self.waiting_for: int | None = None
        self._place = chart.place_of(self.beat)
        self._first_note = min(chart.note_from(beat), len(chart.cues) - 1)
        self._singer = Listener(chart, chart.note_from(beat), pace)
        self._struck_place = self._struck_seconds = -math.inf
        self._still_seconds = 0.0
        self._keeping_time = False

    def hurry(self, factor: float) -> None:
        self.pace *= factor
        self._set_pace *= factor
        self._singer.hurry(factor)

    def advance(self, belief: Belief, singing: bool, latency_seconds: float) -> None:
        chart, singer = self._chart, self._singer
        singer.hear(belief)
        if singer.false_start:
            self.start(chart.score.notes[self._first_note].beat, self._set_pace)
            return
        now = singer.seconds + latency_seconds
        coming = chart.note_at(self.beat) + 1
        self.waiting_for = None
        self.pace = self._pace(coming)
        if singer.jumped and singer.note < coming - 2:
            place = self._singers_place(now)
            self._struck_place, self._struck_seconds = place, now
        elif self.follow == "steady" and self._in_step(coming):
            place = self._keep_time(now)
        elif singer.note >= coming:
            place = self._catch_up(now)
        elif self._left_out(coming, singing):
            place = self._hasten(chart.cues[coming].place, now)
        elif coming == len(chart.cues):
            place = self._place + self.pace * HOP_SECONDS
        else:
            place = self._approach(coming, belief, now)
        if singer.note < coming:
            place = self._respect_fermata(place, singing)
        self._move_to(place, now)

    def _pace(self, coming: int) -> float:
        singer, cues = self._singer, self._chart.cues
        if self.follow == "steady":
            return self._set_pace
        if coming == len(cues) or cues[coming].entry:
            return 1 / singer.anchor.slowness
        return 1 / singer.pulse.slowness

    def _left_out(self, coming: int, singing: bool) -> bool:
        """Whether a singer who has one note to go is by now waiting for the interlude."""
        cues = self._chart.cues
        if singing or self._still_seconds < GIVEN_UP_SECONDS or coming == len(cues):
            return False
        return not cues[coming].entry and (coming + 1 == len(cues) or cues[coming + 1].entry)

    def _singers_place(self, now: float) -> float:
        cues, note = self._chart.cues, self._singer.note
        place = cues[note].place + (now - self._singer.onset_seconds) * self.pace
        return min(place, cues[note + 1].gate) if note + 1 < len(cues) else place

    def _in_step(self, coming: int) -> bool:
        """Whether to go on keeping time. Once it has stopped, it starts again with the singer."""
        singer, cues = self._singer, self._chart.cues
        if not singer.begun or coming == len(cues) or cues[coming].entry or cues[coming].held:
            self._keeping_time = False
        elif self._keeping_time:
            behind = cues[singer.note].place - self._place
            ahead = self._place - cues[min(singer.note + 1, coming)].place
            self._keeping_time = max(behind, ahead) < STEADY_APART_SECONDS * self.pace
        else:
            self._keeping_time = singer.note == coming - 1 and not self._still_seconds
        return self._keeping_time

    def _keep_time(self, now: float) -> float:
        singer = self._singer
        behind = now - singer.pulse.seconds - (self._place - singer.pulse.place) / self.pace
        bend = min(max(behind / STEADY_MENDING_SECONDS, -STEADY_BEND), STEADY_BEND)
        return self._place + self.pace * (1 + bend) * HOP_SECONDS

    def _catch_up(self, now: float) -> float:
        """The singer has begun a note that we have not reached."""
        cue = self._chart.cues[self._singer.note]
        strike = self._chart.strike_after(self._place)
        if (cue.place - strike) / self.pace > LEAP_SECONDS:
            return cue.place + self.pace * HOP_SECONDS
        if (
            self._steadiness(cue) > 0.5
            and not cue.rehearsed
            and cue.place - self._place < PATIENCE_SECONDS * self.pace
            and not self._still_seconds
        ):
            return self._place + self.pace * (1 + MOST_BEND) * HOP_SECONDS
        return self._hasten(cue.place, now)

    def _hasten(self, target: float, now: float) -> float:
        """Go straight to `target`, but without crowding the notes on the way."""
        strike = self._chart.strike_after(self._place)
        step = self.pace * HOP_SECONDS
        if strike > target + step:
            return target + step
        spacing = min(CLOSEST_SHARE * (strike - self._struck_place) / self.pace, CLOSEST_SECONDS)
        seconds_left = self._struck_seconds + spacing - now
        if seconds_left <= HOP_SECONDS:
            return min(strike, target) + step
        return self._place + (strike - self._place) * HOP_SECONDS / seconds_left

    def _approach(self, coming: int, belief: Belief, now: float) -> float:
        chart, singer = self._chart, self._singer
        cue = chart.cues[coming]
        if cue.entry or cue.wait or cue.free or self.follow != "flexible" or not singer.begun:
            wait = belief.next_note_seconds
            if (
                coming == singer.note + 1
                and singer.current
                and wait is not None
                and wait < HEARD_COMING_SECONDS
            ):
                return self._hasten(cue.place, now)
            bend = 0.0
        else:
            left = self._due(coming, belief) - now
            if left < HOP_SECONDS:
                return self._hasten(cue.place, now)
            bend = 0.0 if math.isinf(left) else (cue.place - self._place) / left / self.pace - 1
        gate = cue.gate
        if coming > singer.note + 1 and not cue.entry:
            alone = chart.cues[singer.note + 1].place + ALONE_SECONDS * self.pace
            gate = min(gate, chart.gate_after(alone))
        place = self._place + self.pace * (1 + min(max(bend, -MOST_BEND), MOST_BEND)) * HOP_SECONDS
        if place < gate:
            return place
        self.waiting_for = singer.note + 1
        return max(gate, self._place)

    def _steadiness(self, cue: Cue) -> float:
        """How far the pulse can be trusted to say when this note comes, from 0 to 1."""
        if cue.entry or cue.wait or cue.bending or self.follow == "free":
            return 0.0
        steady = _ramp(self._singer.pulse.steadiness, *STEADY_SHARES)
        leading = _ramp(abs(self._singer.anchor.lean_seconds), *LEADING_SECONDS)
        leading *= _ramp(self._singer.pulse.miss_seconds, *LEADABLE_SECONDS)
        return max(cue.strict, steady, leading)

    def _due(self, coming: int, belief: Belief) -> float:
        """When to play the singer's note: between their pulse and what the follower hears."""
        singer, cues = self._singer, self._chart.cues
        pulse, cue, unsung = singer.pulse, cues[coming], cues[singer.note + 1]
        due = pulse.due(unsung.place)
        wait = belief.next_note_seconds
        if not singer.current:
            wait = math.inf
        if wait is not None:
            if math.isinf(wait):
                return math.inf
            hint, steadiness = singer.seconds + wait - due, self._steadiness(cue)
            if cue.rehearsed:
                due += REHEARSED_TRUST * hint - REHEARSED_EARLY_SECONDS
            else:
                hint += (1 - steadiness) * WARY_SECONDS
                due += (1 - (1 - STEADY_TRUST) * steadiness) * hint
        if cue is not unsung:
            due = (
                max(due, singer.seconds - HEARING_SECONDS)
                + (cue.place - unsung.place) * pulse.slowness
            )
        return due - singer.anchor.lean_seconds

    def _respect_fermata(self, place: float, singing: bool) -> float:
        fermata = self._chart.fermata_after(self._place)
        if fermata is None or place <= fermata.gate:
            return place
        if fermata.sung:
            held = singing and self._still_seconds < LONGEST_FERMATA_SECONDS
        else:
            shortest, longest = FERMATA_RANGE_SECONDS
            held = self._still_seconds < min(
                max(FERMATA_SHARE * fermata.seconds / self.pace, shortest), longest
            )
        return fermata.gate if held else place

    def _move_to(self, place: float, now: float) -> None:
        chart = self._chart
        if place == self._place:
            self._still_seconds += HOP_SECONDS
            return
        if place >= chart.strike_after(self._place):
            self._struck_place, self._struck_seconds = place, now + HOP_SECONDS / 2
        self._place, self._still_seconds = place, 0.0
        self.beat = min(chart.beat_of(place), chart.end_beat)


def _ramp(value: float, at_zero: float, at_one: float) -> float:
    return min(max((value - at_zero) / (at_one - at_zero), 0.0), 1.0)
