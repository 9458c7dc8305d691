"""What Jiang's three followers share: frames in, a probability for each chord out."""

from abc import ABC, abstractmethod

import numpy as np

from ...hearing.observation import HOP_SECONDS, Observation
from ...score.model import Score
from ...units import Floats
from ..progress import Progress, median_event
from ..protocol import Belief
from .chords import read_chords
from .spectrum import magnitudes

HOPS_A_FRAME = 2  # 20 ms, where he has 16 or 32
FRAME_SECONDS = HOPS_A_FRAME * HOP_SECONDS
BEAM = 200  # section 5.3.2
ENTRY_PROBABILITY = 0.02  # that the music begins in a given frame; chosen on the takes

# Ours: a silent frame says only that no note has begun, so the follower waits for a player who
# stops, and is not drawn to the next written rest. Silence is told by its flat spectrum, as a
# chord can be softer than a breath. Chosen on the takes.
MOST_FLATNESS = 0.6
LOWEST_TONAL_BIN, BINS_A_BAND = 16, 16


class ChordFollower(ABC):
    def __init__(self, score: Score, language: str | None = None) -> None:
        self._score = score
        self._all_chords, self._kinds = read_chords(score)
        self.transpose(0)
        self.start(0.0, 1.0)

    def start(self, beat: float, pace: float) -> None:
        self._chords = self._all_chords.from_beat(beat)
        self._progress = Progress(self._score, self._chords.edges, pace)
        self._hops = 0
        self._reset(pace)

    def hear(self, observation: Observation, piano_beat: float | None = None) -> Belief:
        self._hops += 1
        if self._hops % HOPS_A_FRAME == 0:
            spectrum = magnitudes(observation.samples)
            first, probabilities = self._filter(spectrum, _flatness(spectrum) > MOST_FLATNESS)
            chord = median_event(first, probabilities)
            self._progress.weigh(first, probabilities)
            self._progress.move_to(chord, observation.seconds, onset=self._chords.onsets[chord])
        return self._progress.belief(observation.seconds, self._own_pace())

    def density(self, edges: Floats) -> Floats:
        return self._progress.density(edges)

    @abstractmethod
    def transpose(self, semitones: int) -> None: ...

    @abstractmethod
    def _reset(self, pace: float) -> None:
        """Put all the probability on chord 0."""

    @abstractmethod
    def _filter(self, spectrum: Floats, silent: bool) -> tuple[int, Floats]:
        """Take a frame. Give a chord, and the filtered probabilities of the chords from it on."""

    def _own_pace(self) -> float | None:
        return None


def _flatness(spectrum: Floats) -> float:
    """Of the least flat band above the mains' hum: near 0.85 for noise of any colour."""
    bands = spectrum[LOWEST_TONAL_BIN:].reshape(-1, BINS_A_BAND)
    return float((np.exp(np.log(bands).mean(axis=1)) / bands.mean(axis=1)).min())
