"""The singer's pulse, from the times of their notes: when will the next one come?

Three Kalman filters each follow the time of the last note and the *slowness* (1 / pace). One takes
the singer for a metronome, one for easy-going, one for wayward. Each counts for as much as it has
lately been right, and the first one's share is the singer's *steadiness*.
"""

import math
from typing import NamedTuple


class Manner(NamedTuple):
    """Standard deviations, after one second."""

    slip_seconds: float  # of the beat, which stays where it slipped to
    drift: float  # of the slowness, as a share of it


MANNERS = (Manner(0.004, 0.002), Manner(0.035, 0.02), Manner(0.06, 0.11))
FIRST_SHARES = (0.3, 0.4, 0.3)
ONSET_SD_SECONDS = 0.035  # of a note about its beat, as we hear it
FIRST_SLOWNESS_SD = 0.2
CHANGE_OF_MANNER = 0.01  # the chance, at each note
DEGREES = 5.0  # of the Student's t by which a filter is judged
BREAK_SDS = 5.0  # a note further out was held, or followed a breath: the pulse starts again from it
DOUBT_AFTER_BREAK = 0.04  # of the slowness, as a share of it
MOST_CHANGE = 0.3  # of the slowness, at one note
MISHEARD_SDS = 2.0  # a note further out may have been misheard, and counts for less
FIRST_MISS_SECONDS, WORST_MISS_SECONDS, MISS_NOTES = 0.05, 0.2, 12


class _Filter(NamedTuple):
    share: float
    seconds: float
    slowness: float
    seconds_variance: float
    covariance: float
    slowness_variance: float


class Pulse(NamedTuple):
    """Immutable, so that a note can be heard again once its time is better known."""

    place: float  # of the last note heard
    seconds: float  # when its beat fell
    slowness: float
    filters: tuple[_Filter, ...]
    miss_seconds: float  # how far from `due` the notes have lately fallen

    @property
    def steadiness(self) -> float:
        return self.filters[0].share

    def due(self, place: float) -> float:
        return self.seconds + (place - self.place) * self.slowness

    def heard(self, place: float, seconds: float, looseness: float) -> "Pulse":
        """After a note that may stray `looseness` times as far as usual."""
        span = place - self.place
        pairs = zip(self.filters, MANNERS, strict=True)
        filters = [_step(*pair, span, seconds, looseness) for pair in pairs]
        miss = min(abs(seconds - self.due(place)), WORST_MISS_SECONDS) - self.miss_seconds
        return _mixed(place, filters, self.miss_seconds + miss / MISS_NOTES)

    def resumed(self, place: float, seconds: float, slowness: float | None = None) -> "Pulse":
        """After a note whose time says nothing about the tempo."""
        filters = [_restarted(one, seconds, slowness or one.slowness) for one in self.filters]
        return _mixed(place, filters, self.miss_seconds)

    def hurried(self, factor: float) -> "Pulse":
        filters = [one._replace(slowness=one.slowness / factor) for one in self.filters]
        return _mixed(self.place, filters, self.miss_seconds)


def first_pulse(slowness: float) -> Pulse:
    variance = (FIRST_SLOWNESS_SD * slowness) ** 2
    filters = [_Filter(share, 0.0, slowness, 0.0, 0.0, variance) for share in FIRST_SHARES]
    return _mixed(0.0, filters, FIRST_MISS_SECONDS)


def _mixed(place: float, filters: list[_Filter], miss_seconds: float) -> Pulse:
    total = sum(one.share for one in filters) / (1 - CHANGE_OF_MANNER)
    shared = tuple(
        _Filter(one.share / total + CHANGE_OF_MANNER / len(filters), *one[1:]) for one in filters
    )
    seconds = sum(one.share * one.seconds for one in shared)
    slowness = sum(one.share * one.slowness for one in shared)
    return Pulse(place, seconds, slowness, shared, miss_seconds)


def _restarted(old: _Filter, seconds: float, slowness: float) -> _Filter:
    variance = old.slowness_variance + (DOUBT_AFTER_BREAK * slowness) ** 2
    return _Filter(old.share, seconds, slowness, ONSET_SD_SECONDS**2, 0.0, variance)


def _step(old: _Filter, manner: Manner, span: float, seconds: float, looseness: float) -> _Filter:
    elapsed = span * old.slowness * looseness**2
    drift = (manner.drift * old.slowness) ** 2 * elapsed
    slowness_variance = old.slowness_variance + drift
    covariance = old.covariance + span * (old.slowness_variance + drift / 2)
    variance = old.seconds_variance + span * (old.covariance + covariance) - span**2 * drift / 6
    variance += manner.slip_seconds**2 * elapsed
    surprise_variance = variance + ONSET_SD_SECONDS**2
    late = seconds - old.seconds - span * old.slowness
    misfit = late**2 / surprise_variance
    fit = (1 + min(misfit, 4 * BREAK_SDS**2) / DEGREES) ** (-(DEGREES + 1) / 2)
    share = old.share * fit / math.sqrt(surprise_variance)
    if misfit > BREAK_SDS**2:
        return _restarted(old._replace(share=share), seconds, old.slowness)
    surprise_variance *= max(1.0, math.sqrt(misfit) / MISHEARD_SDS)
    gain, slowness_gain = variance / surprise_variance, covariance / surprise_variance
    change = min(max(slowness_gain * late / old.slowness, -MOST_CHANGE), MOST_CHANGE)
    return _Filter(
        share,
        seconds - (1 - gain) * late,
        old.slowness * (1 + change),
        (1 - gain) * variance,
        (1 - gain) * covariance,
        slowness_variance - slowness_gain * covariance,
    )
