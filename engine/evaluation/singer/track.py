"""Values that glide from one target to the next."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...units import Floats

LONGEST_BLEND_SECONDS = 0.6


class _Target(NamedTuple):
    seconds: float  # the middle of the glide towards it
    blend_seconds: float
    values: Floats


class Track:
    def __init__(self, values: Sequence[float]) -> None:
        self._targets = [_Target(-np.inf, 1.0, np.array(values, float))]

    def aim(self, seconds: float, blend_seconds: float, values: Sequence[float]) -> None:
        """Head for `values`, and drop whatever was planned for later."""
        del self._targets[self._count_by(seconds) :]
        blend_seconds = min(blend_seconds, LONGEST_BLEND_SECONDS)
        self._targets.append(_Target(seconds, blend_seconds, np.array(values, float)))

    def at(self, times: Floats) -> Floats:
        """A row for each of `times`, which never go back from one call to the next."""
        margin = LONGEST_BLEND_SECONDS / 2
        del self._targets[: self._count_by(times[0] - margin) - 1]
        values = np.tile(self._targets[0].values, (len(times), 1))
        for seconds, blend, target in self._targets[1 : self._count_by(times[-1] + margin)]:
            if seconds + blend / 2 <= times[0]:
                values[:] = target
            elif seconds - blend / 2 < times[-1]:
                way = np.clip((times - seconds) / blend + 0.5, 0, 1)[:, None]
                values += way * way * (3 - 2 * way) * (target - values)
        return values

    def _count_by(self, seconds: float) -> int:
        return bisect_right(self._targets, seconds, key=lambda target: target.seconds)
