"""Discrete notes from pitch and power: while they last, or after the fact if they were short."""

from collections import deque
from itertools import islice
from typing import NamedTuple

from ...hearing.observation import HOP_SECONDS

STEADY_HOPS = 30  # 300 ms: a cycle or two of vibrato
MOST_EXCURSION = 4.0  # semitones
RISES = ((5, 2.0), (10, 3.0), (20, 4.0))  # within so many hops, the power rises by such a factor

# Chosen on the takes, whose notes are mostly shorter than his 300 ms, and a tone apart. So where
# a short note is awaited, the time and the excursion above shrink together.
STEADY_SHARE_OF_NOTE = 0.3
FEWEST_STEADY_HOPS = 6
DROP = 4.0  # the fall in power that must come before a rise
REST_HOPS = 15  # of silence make a rest
FEWEST_PITCHED_HOPS = 6  # of a note found after the fact


class Heard(NamedTuple):
    midi: float | None  # not rounded; None is a rest


class NoteDetector:
    def __init__(self) -> None:
        self.onset = False  # in the newest hop
        self._steady_hops = STEADY_HOPS
        self._on: tuple[float, float] | None = None  # in the "on" state: a pitch and its leeway
        self._pitches: deque[float] = deque(maxlen=STEADY_HOPS)  # newest first
        self._powers: deque[float] = deque(maxlen=RISES[-1][0])  # since the drop, newest first
        self._peak = 0.0  # power, since the onset
        self._unreported: list[tuple[float, float]] | None = None  # power and pitch, since then
        self._silent_hops = REST_HOPS

    def await_note(self, seconds: float) -> None:
        hops = round(STEADY_SHARE_OF_NOTE * seconds / HOP_SECONDS)
        self._steady_hops = min(max(hops, FEWEST_STEADY_HOPS), STEADY_HOPS)

    def hear(self, midi: float | None, power: float) -> Heard | None:
        """`power` is zero when it is under the threshold."""
        self.onset = self._is_onset(power)
        self._silent_hops = 0 if power else self._silent_hops + 1
        if self._silent_hops == REST_HOPS:
            return Heard(None)
        if self.onset or not power:
            short_note = self._after_the_fact()
            self._turn_off()
            self._unreported = [] if self.onset else None
            return short_note
        if midi is None:
            self._turn_off()
            return None
        if self._unreported is not None:
            self._unreported.append((power, midi))
        return self._ongoing(midi)

    def _is_onset(self, power: float) -> bool:
        """A drop in power, and then a rapid rise."""
        powers = self._powers
        if powers and any(
            power > rise * powers[min(hops, len(powers)) - 1] for hops, rise in RISES
        ):
            powers.clear()
            self._peak = power
            return True
        self._peak = max(self._peak, power)
        if powers or DROP * power <= self._peak:
            powers.appendleft(power)
        return False

    def _ongoing(self, midi: float) -> Heard | None:
        """Section 3.0.1. The middle of the excursion is the pitch, however deep the vibrato."""
        if self._on:
            reported, leeway = self._on
            if abs(midi - reported) <= leeway:
                return None
            self._turn_off()
        self._pitches.appendleft(midi)
        recent = list(islice(self._pitches, self._steady_hops))
        excursion = MOST_EXCURSION * self._steady_hops / STEADY_HOPS
        if len(recent) < self._steady_hops or max(recent) - min(recent) > excursion:
            return None
        middle = (min(recent) + max(recent)) / 2
        self._on, self._unreported = (middle, excursion / 2), None
        return Heard(middle)

    def _after_the_fact(self) -> Heard | None:
        """Section 3.0.2. A note that never settled has the pitch of its loudest moment."""
        if self._unreported and len(self._unreported) >= FEWEST_PITCHED_HOPS:
            return Heard(max(self._unreported)[1])
        return None

    def _turn_off(self) -> None:
        self._on = None
        self._pitches.clear()
