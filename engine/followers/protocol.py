"""What every follower does: observations in, a belief about the singer's position out."""

from dataclasses import dataclass
from typing import Protocol

from ..hearing.observation import Observation
from ..units import Floats

# A position that stands at a note says the note has begun, so one that waits stays this far short.
WAITING_BEATS = 0.02


@dataclass(slots=True, frozen=True)
class Belief:
    beat: float | None  # None until the singer begins
    tempo: float
    confidence: float  # probability that the singer is on the note at `beat`
    # The rest is for followers that look ahead.
    next_note_seconds: float | None = None  # median wait for the next note; inf if none is in sight
    place_confidence: float | None = None  # like `confidence`, give or take a note


class Follower(Protocol):
    """Built from a Score, off the audio path. Every method is quick, and none touches a disk."""

    def start(self, beat: float, pace: float) -> None:
        """Forget the past, and expect the first note at or after `beat`, sung at `pace`."""

    def transpose(self, semitones: int) -> None:
        """Expect the tune this far from the written key from now on."""

    def hear(self, observation: Observation, piano_beat: float | None = None) -> Belief:
        """Take one hop. `piano_beat` is given while the piano leads through the singer's rest."""

    def density(self, edges: Floats) -> Floats:
        """Probability that the singer is between each two neighbouring beats of `edges`."""
