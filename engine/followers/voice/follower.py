"""The `voice` follower: features, then the network, then the beam."""

import math

from ...hearing.observation import Observation
from ...score.model import Score
from ...score.pronunciation import pronounce
from ...units import Floats
from ..progress import require_single_line
from ..protocol import Belief
from .features import Features
from .model import Model, load_model
from .network import Network
from .tracker import Tracker


class VoiceFollower:
    def __init__(self, score: Score, language: str | None = None, model: Model | None = None):
        require_single_line(score, "voice")
        weights, parameters = model or load_model()
        self._features = Features()
        self._network = Network(weights)
        self._tracker = Tracker(score, pronounce(score, language), parameters, weights.prior)
        self._semitones = 0

    def start(self, beat: float, pace: float) -> None:
        self._tracker.start(beat, pace)

    def transpose(self, semitones: int) -> None:
        self._semitones = semitones

    def hear(self, observation: Observation, piano_beat: float | None = None) -> Belief:
        heard = self._network.step(self._features.of(observation))
        midi = math.nan if observation.midi is None else observation.midi - self._semitones
        return self._tracker.step(heard, midi, piano_beat)

    def density(self, edges: Floats) -> Floats:
        return self._tracker.density(edges)
