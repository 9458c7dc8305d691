"""`jiang-timbre`: each hypothesis tracks the amplitude of every partial (chapter 3).

The state graph is the baseline's. In place of a fixed template, a Kalman filter for each partial
says how loud it should be, and decays it from frame to frame.
"""

import numpy as np

from ...units import Floats, Ints
from .chords import Kinds
from .follower import ChordFollower
from .graph import StateGraph
from .spectrum import BINS, partial_bumps

# He set the five by hand and gives none. These were chosen on the takes, for a spectrum of norm 1.
DECAY = 0.98  # lambda
PROCESS_VARIANCE = 0.01**2  # sigma squared
OBSERVATION_VARIANCE = 0.15**2  # rho squared
NEW_MEAN = 0.2  # m0
NEW_VARIANCE = 0.2**2  # v0
HARMONICS = 4
REACH_BINS = 1.5  # where a partial's Gaussian is cut off

NO_BAND = -1


class Bands:
    """Each kind of chord's partials, fused where they overlap so that they are independent."""

    def __init__(self, kinds: Kinds, semitones: int) -> None:
        notes = partial_bumps(semitones, HARMONICS, REACH_BINS)
        bumps = kinds.sounding @ notes
        inside = bumps > 0
        opens = inside & ~np.pad(inside, ((0, 0), (1, 0)))[:, :-1]
        self.most = max(1, int(opens.sum(axis=1).max()))
        self._band_of = np.where(inside, np.cumsum(opens, axis=1) - 1, NO_BAND)
        every = np.arange(len(bumps))
        norms = np.sqrt(self._total(every, bumps**2))
        self.present = norms > 0
        self._shapes = bumps / np.maximum(np.take_along_axis(norms, self._band_of, 1), 1e-12)
        self._held = self.present & (self._total(every, kinds.struck @ notes) == 0)
        self._first_bins = self._total(every, opens * np.arange(float(BINS))).astype(np.int64)

    def project(self, spectrum: Floats, kinds: Ints) -> Floats:
        """The amplitude that fits each band best: b . y, as b has norm 1."""
        return self._total(kinds, self._shapes[kinds] * spectrum)

    def sources(self, before: Ints, after: Ints) -> Ints:
        """Which band of each chord `before` goes on as each band `after`; NO_BAND if it is new."""
        earlier = self._band_of[before[:, None], self._first_bins[after]]
        return np.where(self._held[after], earlier, NO_BAND)

    def _total(self, kinds: Ints, values: Floats) -> Floats:
        """Sum each row's bins by band. Values outside every band must be zero."""
        slots = np.maximum(self._band_of[kinds], 0) + self.most * np.arange(len(kinds))[:, None]
        totals = np.bincount(slots.ravel(), values.ravel(), len(kinds) * self.most)
        return totals.astype(np.float64).reshape(len(kinds), self.most)


class TimbreFollower(ChordFollower):
    _amplitudes: Floats = np.zeros((2, 1, 0))  # mean and variance, by state and band

    def transpose(self, semitones: int) -> None:
        self._bands = Bands(self._kinds, semitones)
        self._amplitudes = self._new_partials(self._amplitudes.shape[1])

    def _reset(self, pace: float) -> None:
        self._graph = StateGraph(self._chords, pace)
        self._amplitudes = self._new_partials(1)

    def _filter(self, spectrum: Floats, silent: bool) -> tuple[int, Floats]:
        chords, staying, arriving = self._graph.predict(silent)
        kinds = self._chords.kinds[chords]
        in_reach = self._chords.kinds[chords[0] : chords[-1] + 1]
        heard = self._bands.project(spectrum / np.linalg.norm(spectrum), in_reach)
        heard = heard[chords - chords[0]]

        # Each state has two ways in: axis 0 is staying, then arriving.
        mean, variance = np.stack(self._predict(chords, kinds), axis=1)
        total = variance + OBSERVATION_VARIANCE
        surprise = heard - mean
        # Against a spectrum of noise alone, so that bins outside every band need no term.
        misfit = surprise**2 / total - heard**2 / OBSERVATION_VARIANCE
        misfit += np.log(total / OBSERVATION_VARIANCE)
        fit = -0.5 * (misfit * self._bands.present[kinds]).sum(axis=2)
        weights = np.stack((staying, arriving)) * (1.0 if silent else np.exp(fit - fit.max()))
        mean += variance / total * surprise
        variance -= variance**2 / total

        kept = self._graph.update(weights.sum(axis=0))
        self._amplitudes = _merge(weights[:, kept], mean[:, kept], variance[:, kept])
        return self._graph.chord_probabilities()

    def _predict(self, chords: Ints, kinds: Ints) -> tuple[Floats, Floats]:
        """The amplitudes expected of a path that stays in each state, and of one that arrives."""
        mean, variance = self._amplitudes
        decayed = np.stack((DECAY * mean, DECAY**2 * variance + PROCESS_VARIANCE))
        new = self._new_partials(1)
        arriving = np.concatenate((new, decayed), axis=1)
        changes = 1 + np.flatnonzero(np.diff(chords))
        sources = self._bands.sources(kinds[changes - 1], kinds[changes])
        held_over = arriving[:, changes[:, None], sources]
        arriving[:, changes] = np.where(sources == NO_BAND, new, held_over)
        return np.concatenate((decayed, new), axis=1), arriving

    def _new_partials(self, states: int) -> Floats:
        prior = np.array([NEW_MEAN, NEW_VARIANCE])[:, None, None]
        return np.asarray(prior * np.ones((states, self._bands.most)))


def _merge(weights: Floats, mean: Floats, variance: Floats) -> Floats:
    """One Gaussian with the mean and variance of the two that reach a state."""
    share = (weights[1] / np.maximum(weights.sum(axis=0), 1e-300))[:, None]
    apart = mean[1] - mean[0]
    spread = variance[0] + share * (variance[1] - variance[0]) + share * (1 - share) * apart**2
    return np.stack((mean[0] + share * apart, spread))
