"""A slow, reliable matcher keeps the place, and a fast one anticipates the next note from it."""

import numpy as np

from ...hearing.observation import Observation
from ...score.model import Score
from ...units import Floats
from ..loudness import Loudness
from ..progress import Progress, line_events, marked_seconds, require_single_line
from ..protocol import Belief
from .matcher import SlowMatcher, semitones_apart
from .notes import NoteDetector
from .pitch import pitch_and_power

VARIANTS = ("vectorised", "one-place")
FAST_MATCH_SEMITONES = 0.4

# He moves the power threshold by hand. Ours follows the voice; chosen on the takes.
THRESHOLD_UNDER_VOICE_DB = 20.0
VOICE_FALL_DB_A_SECOND = 6.0


class PucketteFollower:
    def __init__(self, score: Score, language: str | None = None, variant: str = VARIANTS[0]):
        require_single_line(score, "puckette")
        self._score, self._variant = score, variant
        self._semitones = 0
        self.start(0.0, 1.0)

    def start(self, beat: float, pace: float) -> None:
        edges, self._pitches = line_events(self._score, beat)
        self._seconds = marked_seconds(self._score, edges) / pace
        self._progress = Progress(self._score, edges, pace)
        self._slow = SlowMatcher(self._pitches, self._seconds, self._variant == "vectorised")
        self._detector = NoteDetector()
        self._voice = Loudness(VOICE_FALL_DB_A_SECOND)
        self._shown = 0  # the event that either matcher has reached
        self._await_next_note()

    def transpose(self, semitones: int) -> None:
        self._semitones = semitones

    def hear(self, observation: Observation, piano_beat: float | None = None) -> Belief:
        midi, power = self._instantaneous(observation)
        if heard := self._detector.hear(midi, power):
            before = self._slow.event
            self._slow.match(heard.midi)
            if self._slow.event != before:
                self._shown = self._slow.event
                self._await_next_note()
        if self._awaited and self._matches_fast(self._pitches[self._awaited] or 0, midi):
            self._shown = self._awaited  # the slow matcher's state is left alone

        self._progress.weigh(self._shown, np.ones(1))  # the method has no notion of doubt
        is_note = self._pitches[self._shown] is not None
        self._progress.move_to(self._shown, observation.seconds, onset=is_note)
        return self._progress.belief(observation.seconds)

    def density(self, edges: Floats) -> Floats:
        return self._progress.density(edges)

    def _instantaneous(self, observation: Observation) -> tuple[float | None, float]:
        """Pitch, in the written key, and power. Under the threshold there is neither."""
        voice_db = self._voice.follow(observation)
        if voice_db is None or observation.midi is None:  # or a loud consonant would be an onset
            return None, 0.0
        if observation.level_db < voice_db - THRESHOLD_UNDER_VOICE_DB:
            return None, 0.0
        midi, power = pitch_and_power(observation.samples)
        return None if midi is None else midi - self._semitones, power

    def _await_next_note(self) -> None:
        later = range(self._slow.event + 1, len(self._pitches))
        self._awaited = next((event for event in later if self._pitches[event] is not None), None)
        if self._awaited:
            self._detector.await_note(self._seconds[self._awaited])

    def _matches_fast(self, awaited: int, midi: float | None) -> bool:
        """An onset if the pitch is repeated; otherwise, any moment at the awaited pitch."""
        matched = self._pitches[self._slow.event]
        if matched is not None and not semitones_apart(matched, awaited):
            return self._detector.onset
        return midi is not None and bool(semitones_apart(midi, awaited) <= FAST_MATCH_SEMITONES)
