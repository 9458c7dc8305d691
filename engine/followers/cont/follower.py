"""IRCAM's follower with Cont's observation model: features, maps, and a hidden Markov model."""

import numpy as np

from ...hearing.observation import Observation
from ...score.model import Score
from ...units import Floats
from ..fitted import Arrays, load_fitted
from ..progress import Progress, line_events, marked_seconds, require_single_line
from ..protocol import Belief
from .features import KEYS, FeatureExtractor
from .hmm import NoteHmm
from .level import Level
from .maps import BUNDLED, design_maps, state_scores

VARIANTS = ("balance", "moving-average", "exponential")  # the designs in `maps`
_KEYS = np.arange(KEYS)


class ContFollower:
    def __init__(
        self,
        score: Score,
        language: str | None = None,
        variant: str = VARIANTS[0],
        fitted: Arrays | None = None,
    ) -> None:
        require_single_line(score, "cont")
        self._score = score
        self._fitted = fitted or load_fitted("cont", BUNDLED)
        self._maps = design_maps(variant, self._fitted)
        self._semitones = 0
        self.start(0.0, 1.0)

    def start(self, beat: float, pace: float) -> None:
        edges, self._pitches = line_events(self._score, beat)
        self._hmm = NoteHmm(self._pitches, marked_seconds(self._score, edges) / pace)
        self._progress = Progress(self._score, edges, pace)
        self._extractor = FeatureExtractor()
        self._level = Level(self._fitted)
        self._written = self._pitches[1] or 0
        self._above, self._pitched_hops = 0.0, 0

    def transpose(self, semitones: int) -> None:
        self._semitones = semitones

    def hear(self, observation: Observation, piano_beat: float | None = None) -> Belief:
        heard = self._extractor.measure(observation.samples)
        keys = _KEYS + self._semitones + 12 * self._octaves_above(observation.midi)
        features = heard._replace(
            loge=self._level.adjust(heard.loge, observation.midi is not None),
            psm=heard.psm.take(keys, mode="clip"),
            dpsm=heard.dpsm.take(keys, mode="clip"),
        )
        scores = state_scores(self._maps, features._asdict(), KEYS)
        self._hmm.forward(scores, silent=observation.midi is None)

        event = self._hmm.likeliest_event()
        self._written = self._pitches[event] or self._written
        self._progress.weigh(*self._hmm.event_probabilities())
        self._progress.move_to(event, observation.seconds, onset=self._pitches[event] is not None)
        return self._progress.belief(observation.seconds)

    def density(self, edges: Floats) -> Floats:
        return self._progress.density(edges)

    def _octaves_above(self, midi: float | None) -> int:
        """Ours, so that a man can sing a soprano's song: the mean distance from the tune."""
        if midi is not None:
            self._pitched_hops += 1
            above = midi - self._written - self._semitones
            self._above += (above - self._above) / self._pitched_hops
        return round(self._above / 12)
