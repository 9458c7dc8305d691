"""What every accompanist does: a belief about the singer in, the accompaniment's position out."""

from typing import Protocol

from ..followers.protocol import Belief
from ..options import FollowMode


class Accompanist(Protocol):
    """Built from a Chart. Its `beat` is where the singer will hear it, one latency from now."""

    beat: float
    pace: float
    waiting_for: int | None  # the index of the sung note that it stands before
    follow: FollowMode

    def start(self, beat: float, pace: float) -> None:
        """Forget the past, and stand just before `beat`."""

    def hurry(self, factor: float) -> None:
        """Go on this many times faster."""

    def advance(self, belief: Belief, singing: bool, latency_seconds: float) -> None:
        """Move `beat` to where it should be at the end of the next hop."""


def sure_of_place(belief: Belief) -> float:
    """The probability that the follower is right, give or take a note if it can tell."""
    return belief.confidence if belief.place_confidence is None else belief.place_confidence
