"""`jiang-tempo`: each hypothesis tracks the tempo with a Kalman filter (chapter 4).

    next onset = onset + length * t + epsilon        next t = t + eta

His t is seconds a whole note. Ours is seconds for each second of the score at its marked tempo,
which is the same thing until a new marking, and needs no resetting there.
"""

import numpy as np
from scipy.special import log_ndtr

from ...units import Floats, Ints
from ..chain import NEGLIGIBLE
from .follower import BEAM, ENTRY_PROBABILITY, FRAME_SECONDS, ChordFollower
from .spectrum import Templates

# Section 5.3.1 makes the noises proportional, but gives no figures. Chosen on the takes.
ONSET_NOISE = 0.35  # deviation of epsilon, as a share of the expected length
TEMPO_NOISE = 0.05  # deviation of eta, as a share of t
STARTING_DOUBT = 0.2  # deviation of the first t, likewise
SLOWNESS_RANGE = (0.25, 4.0)  # ours: t stays within this of the first


class TempoFollower(ChordFollower):
    """A hypothesis is a chord, its age in frames, a weight, and the mean and variance of t."""

    def transpose(self, semitones: int) -> None:
        self._templates = Templates(self._kinds, semitones)

    def _reset(self, pace: float) -> None:
        self._told = 1 / pace
        self._chord: Ints = np.zeros(1, np.int64)
        self._age, self._weight = np.ones(1), np.ones(1)
        self._mean = np.array([self._told])
        self._variance = (STARTING_DOUBT * self._mean) ** 2

    def _own_pace(self) -> float:
        return 1 / float(self._weight @ self._mean)

    def _filter(self, spectrum: Floats, silent: bool) -> tuple[int, Floats]:
        length = self._chords.seconds[self._chord]
        expected = length * self._mean
        doubt = length**2 * self._variance + (ONSET_NOISE * expected) ** 2 + FRAME_SECONDS**2 / 12
        lasted = self._age * FRAME_SECONDS
        stays = self._stay_probability(lasted - expected, np.sqrt(doubt))
        ages = self._age + 1
        if silent:
            waiting = np.take(self._chords.onsets, self._chord + 1, mode="clip")
            stays[waiting] = 1.0
            ages -= waiting & (lasted > expected)  # a pause says nothing about the tempo

        gain = length * self._variance / doubt
        mean = np.clip(
            self._mean + gain * (lasted - expected), *np.multiply(SLOWNESS_RANGE, self._told)
        )
        variance = (1 - gain * length) * self._variance + (TEMPO_NOISE * mean) ** 2
        staying = (self._chord, ages, self._weight * stays, self._mean, self._variance)
        advancing = _merge(self._chord + 1, self._weight * (1 - stays), mean, variance)
        chord, *rest = (
            np.concatenate(pair, dtype=np.float64) for pair in zip(staying, advancing, strict=True)
        )
        return self._weigh_and_prune(None if silent else spectrum, chord.astype(np.int64), *rest)

    def _stay_probability(self, overdue: Floats, deviation: Floats) -> Floats:
        """That a chord lasts one more frame, given that it has lasted so far (equation 4.9)."""
        longer = log_ndtr(-(overdue + FRAME_SECONDS) / deviation)
        stays: Floats = np.exp(longer - log_ndtr(-overdue / deviation))
        stays[self._chord == 0] = 1 - ENTRY_PROBABILITY
        stays[self._chord == len(self._chords.kinds) - 1] = 1.0
        return stays

    def _weigh_and_prune(
        self,
        spectrum: Floats | None,
        chord: Ints,
        age: Floats,
        weight: Floats,
        mean: Floats,
        variance: Floats,
    ) -> tuple[int, Floats]:
        first = int(chord.min())
        if spectrum is not None:
            kinds = self._chords.kinds[first : chord.max() + 1]
            weight = weight * self._templates.likelihoods(spectrum, kinds)[chord - first]
        kept = np.argpartition(weight, -min(BEAM, len(weight)))[-BEAM:]
        kept = kept[weight[kept] > NEGLIGIBLE * weight.max()]
        self._chord, self._age = chord[kept], age[kept]
        self._mean, self._variance = mean[kept], variance[kept]
        self._weight = weight[kept] / weight[kept].sum()
        return first, np.bincount(self._chord - first, self._weight).astype(np.float64)


def _merge(
    chord: Ints, weight: Floats, mean: Floats, variance: Floats
) -> tuple[Ints, Floats, Floats, Floats, Floats]:
    """Hypotheses that enter one chord together become one, of age 1, with their moments."""
    first = chord.min()
    total, moment, square = (
        np.bincount(chord - first, weight * value) for value in (1.0, mean, variance + mean**2)
    )
    entered = np.flatnonzero(total > 0)
    weight = total[entered].astype(np.float64)
    mean = moment[entered] / weight
    return first + entered, np.ones(len(entered)), weight, mean, square[entered] / weight - mean**2
