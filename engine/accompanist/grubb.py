"""Grubb's control rules (1998, sections 7.2 and 7.4), the baseline.

The accompaniment takes the singer's tempo over the last three seconds. A little way off it goes a
fixed step faster or slower, and a long way off it jumps or stops. It ignores the singer through
their long rests. Unlike his, it waits at each entry, and it stays within the song.
"""

from ..followers.grubb.tempo import Entry, RateEstimator
from ..followers.protocol import WAITING_BEATS, Belief
from ..hearing.observation import HOP_SECONDS
from ..options import FollowMode
from .chart import Chart

TOGETHER_SECONDS = 0.05  # section 7.4, as are the next two
APART_SECONDS = 0.75
CORRECTION = 0.1


class GrubbAccompanist:
    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self.follow: FollowMode = "flexible"  # his rules know only one way
        self.start(0.0, 1.0)

    def start(self, beat: float, pace: float) -> None:
        self.beat = beat - WAITING_BEATS
        self.pace = self._set_pace = pace
        self._rate, self._seconds = RateEstimator(), 0.0
        self.waiting_for: int | None = None
        self._first = self._chart.note_from(beat)

    def hurry(self, factor: float) -> None:
        self.pace *= factor
        self._set_pace *= factor
        self._rate.forget()

    def advance(self, belief: Belief, singing: bool, latency_seconds: float) -> None:
        chart = self._chart
        place = chart.place_of(self.beat)
        sung = self._first - 1 if belief.beat is None else chart.note_at(belief.beat)
        last = sung + 1 == len(chart.cues)
        entry = not last and (belief.beat is None or chart.cues[sung + 1].entry)
        self.waiting_for = None
        self._seconds += HOP_SECONDS
        if belief.beat is None or ((last or entry) and self._has_begun(sung)):
            place += self.pace * HOP_SECONDS
            self._rate.forget()
        else:
            singer = chart.place_of(belief.beat)
            self._rate.update(Entry(sung, singer / self._set_pace, self._seconds))
            self.pace = self._rate.rate * self._set_pace
            place = self._towards(singer + self.pace * latency_seconds, place, sung)
        if entry and place >= chart.cues[sung + 1].gate:
            place, self.waiting_for = chart.cues[sung + 1].gate, sung + 1
        self.beat = min(chart.beat_of(place), chart.end_beat)

    def _has_begun(self, note: int) -> bool:
        return self._chart.note_at(self.beat) == note

    def _towards(self, singer: float, place: float, sung: int) -> float:
        behind_seconds = (singer - place) / self.pace
        if behind_seconds > APART_SECONDS:
            return singer
        if behind_seconds < -APART_SECONDS:
            self.waiting_for = min(sung + 1, len(self._chart.cues) - 1)
            return place
        step = (behind_seconds > TOGETHER_SECONDS) - (behind_seconds < -TOGETHER_SECONDS)
        return place + self.pace * (1 + CORRECTION * step) * HOP_SECONDS
