"""The tempo that the singer means, and how to hold them to it.

Two who only follow each other drift, since nothing says what the tempo should be. So the first
phrases set a *usual* tempo. The piano leans ahead of a singer who sinks from it, and behind one who
rushes. A change that is large, or that outlasts the leaning, is meant, and the usual tempo moves.
"""

import math

FIRST_NOTES = 4  # until then the pulse still owes much to the tempo that we were told
SETTLING_SECONDS = 8.0  # after those, in which the singer sets the tempo
LATELY_SECONDS, LONG_SECONDS = 4.0, 40.0  # over which the drag is averaged
LEAN_LATELY_SECONDS, LEAN_LONG_SECONDS = 0.4, 3.0  # for each unit of those averages
MOST_AHEAD_SECONDS, MOST_BEHIND_SECONDS = 0.065, 0.05
MEANT = 0.1  # a drag beyond this is rubato or a new tempo
GIVING_WAY_SECONDS = 6.0
OUTLASTED_SECONDS = 60.0


class Anchor:
    """The *drag* is the log of the singer's slowness over the usual one."""

    def __init__(self, slowness: float) -> None:
        self.slowness = slowness
        self.lean_seconds = 0.0  # how far ahead of the singer to play
        self._notes, self._sung_seconds = 0, 0.0
        self._drag_lately = self._drag_long = 0.0

    def hear(self, slowness: float, seconds: float) -> None:
        """The singer has sung a note at `slowness`, which took `seconds`."""
        self._notes += 1
        if self._notes <= FIRST_NOTES:
            self.slowness = slowness
            return
        self._sung_seconds += seconds
        drag = math.log(slowness / self.slowness)
        meant = 1 - math.exp(-((drag / MEANT) ** 8))
        unmeant = drag * (1 - meant)
        self._drag_lately += (unmeant - self._drag_lately) * min(1.0, seconds / LATELY_SECONDS)
        self._drag_long += (unmeant - self._drag_long) * min(1.0, seconds / LONG_SECONDS)
        lean = LEAN_LATELY_SECONDS * self._drag_lately + LEAN_LONG_SECONDS * self._drag_long
        self.lean_seconds = min(max(lean, -MOST_BEHIND_SECONDS), MOST_AHEAD_SECONDS)
        if self._sung_seconds < SETTLING_SECONDS:
            rate = 1 / self._sung_seconds
        else:
            rate = meant / GIVING_WAY_SECONDS + (lean != self.lean_seconds) / OUTLASTED_SECONDS
        self.slowness *= math.exp(drag * min(1.0, rate * seconds))
