"""A count-in that gives the singer their note and the pulse, where the score does not."""

import math

from ..hearing.observation import HOP_SECONDS
from ..score.model import BEAT_TOLERANCE
from .chart import Chart

SHORTEST_SECONDS, LONGEST_SECONDS = 1.6, 4.5  # time to hear a note and breathe; time to lose it
LONGEST_PULSE_SECONDS = 1.5  # any slower is counted in halves
FEWEST_PULSES = 2


def introduces_itself(chart: Chart, beat: float) -> bool:
    """Whether the accompaniment from `beat` gives a pulse before the singer comes in."""
    notes = chart.score.notes
    entry = chart.note_from(beat)
    if entry == len(notes):
        return True
    pulse = chart.score.bars[chart.score.bar_at(beat)].pulse
    played_beats = notes[entry].beat - chart.played_from(beat)
    return played_beats >= FEWEST_PULSES * pulse - BEAT_TOLERANCE


class LeadIn:
    """About a bar of pulses before `to_beat`, in step with the bar that it lies in."""

    def __init__(self, chart: Chart, to_beat: float, pace: float) -> None:
        score = chart.score
        bar = score.bars[score.bar_at(to_beat)]
        self.to_beat = to_beat
        self._beats_a_second = pace * score.tempo_map.tempo_at(to_beat) / 60
        pulse = bar.pulse
        while pulse / self._beats_a_second > LONGEST_PULSE_SECONDS:
            pulse /= 3 if math.isclose(pulse % 0.75, 0) else 2
        pulse_seconds = pulse / self._beats_a_second
        whole_bar = 4 * bar.metre[0] / bar.metre[1]
        is_pickup = bar is score.bars[0] and bar.length < whole_bar
        downbeat = bar.beat + bar.length if is_pickup else bar.beat
        count = min(round(whole_bar / pulse), int(LONGEST_SECONDS / pulse_seconds))
        count = max(count, FEWEST_PULSES, math.ceil(SHORTEST_SECONDS / pulse_seconds))
        after_last = math.ceil((to_beat - downbeat) / pulse - BEAT_TOLERANCE)
        offsets = [pulse * n for n in range(after_last - count, after_last)]
        self.beat = downbeat + offsets[0]
        # When each pulse falls, and whether it begins a bar.
        self.pulses = [
            (rank * pulse_seconds, abs(math.remainder(offset, whole_bar)) < BEAT_TOLERANCE)
            for rank, offset in enumerate(offsets)
        ]
        self.breath_seconds = min(pulse_seconds, 0.7)  # the note stops this long before the end

    @property
    def seconds_left(self) -> float:
        return (self.to_beat - self.beat) / self._beats_a_second

    def advance(self) -> None:
        self.beat += self._beats_a_second * HOP_SECONDS
