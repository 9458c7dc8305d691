"""`jiang-hmm`: the baseline, a hidden Markov model on fixed templates (section 2.4)."""

from ...units import Floats
from .follower import ChordFollower
from .graph import StateGraph
from .spectrum import Templates


class HmmFollower(ChordFollower):
    def transpose(self, semitones: int) -> None:
        self._templates = Templates(self._kinds, semitones)

    def _reset(self, pace: float) -> None:
        self._graph = StateGraph(self._chords, pace)

    def _filter(self, spectrum: Floats, silent: bool) -> tuple[int, Floats]:
        """Section 2.4.3."""
        chords, staying, arriving = self._graph.predict(silent)
        weights = staying + arriving
        if not silent:
            kinds = self._chords.kinds[chords[0] : chords[-1] + 1]
            weights *= self._templates.likelihoods(spectrum, kinds)[chords - chords[0]]
        self._graph.update(weights)
        return self._graph.chord_probabilities()
