"""The stochastic tracker of Grubb's figure 7-2.

At each report, the density over score position is convolved with the distance the singer has
probably covered, and multiplied by the likelihood of the report at each position.
"""

import numpy as np

from ...hearing.observation import Observation
from ...score.model import Score
from ...score.pronunciation import pronounce
from ...units import Floats
from ..fitted import load_fitted
from ..progress import first_note_from, require_single_line
from ..protocol import WAITING_BEATS, Belief
from .detector import REPORT_SECONDS, Detector, Report
from .envelope import BUNDLED, EnvelopeModel
from .events import Events
from .motion import CELL_SECONDS, WINDOW_CELLS, convolve, distance_density
from .pitch import pitch_likelihood
from .tempo import Entry, RateEstimator

# The observations in use. Each can be switched off.
VARIANTS = (
    "pitch+envelope+onset",
    *("pitch+envelope", "pitch+onset", "envelope+onset"),
    *("pitch", "envelope", "onset"),
)

LONG_REST_SECONDS = 2.0  # section 7.2
ESTIMATE_CELLS = 10  # the point estimate is the middle of the likeliest 100 ms
NOMINAL_PACE = 0.8  # of the told tempo: he lays the score out at the slowest likely (section 4.4)
REPORT_LATENCY_SECONDS = REPORT_SECONDS / 2  # it describes the middle of its three blocks

# Ours: until the voice is known, a faint rumble passes the threshold that he would set by hand.
FALSE_START_REPORTS, FALSE_START_UNDER_VOICE_DB = 10, 15.0


class GrubbFollower:
    def __init__(
        self,
        score: Score,
        language: str | None = None,
        variant: str = VARIANTS[0],
    ) -> None:
        require_single_line(score, "grubb")
        self._score, self._evidence = score, variant.split("+")
        self._sounds = pronounce(score, language)
        self._envelope = EnvelopeModel(load_fitted("grubb", BUNDLED))
        self._events = Events(score, self._sounds, NOMINAL_PACE)
        self._semitones = 0
        self.start(0.0, 1.0)

    def start(self, beat: float, pace: float) -> None:
        if self._events.pace != pace * NOMINAL_PACE:
            self._events = Events(self._score, self._sounds, pace * NOMINAL_PACE)
        self._detector = Detector()
        self._rate = RateEstimator(1 / NOMINAL_PACE)
        self._reported: float | None = None  # when
        self._first_note = first_note_from(self._score, beat)
        self._opening_levels: list[float] = []
        self._expect(self._first_note)

    def transpose(self, semitones: int) -> None:
        self._semitones = semitones

    def hear(self, observation: Observation, piano_beat: float | None = None) -> Belief:
        if report := self._detector.hear(observation):
            self._update(report, observation.seconds)
        if self._reported is None:
            return Belief(None, self._tempo(self._beat(self._position)), 0.0)
        since = min(observation.seconds - self._reported, REPORT_SECONDS)
        ahead = (since + REPORT_LATENCY_SECONDS) * self._rate.rate
        beat = self._beat(self._position + ahead)
        note = max(0, self._events.note_at(self._position + ahead))
        if note + 1 < len(self._score.notes):
            beat = min(beat, self._score.notes[note + 1].beat - WAITING_BEATS)
        starts = self._events.note_starts[note : note + 2] - ahead
        mass = np.diff(self._mass_before(np.append(starts, np.inf)[:2]))[0]
        return Belief(min(beat, self._score.beats), self._tempo(beat), float(np.clip(mass, 0, 1)))

    def density(self, edges: Floats) -> Floats:
        seconds = np.array([self._score.tempo_map.seconds_at(beat) for beat in edges])
        return np.diff(self._mass_before(seconds / self._events.pace))

    def _expect(self, *notes: int) -> None:
        """Put all the probability at the starts of these notes, which are in order."""
        starts = self._events.note_starts.take(notes, mode="clip")
        self._position = float(starts[0])
        self._cells = self._position + CELL_SECONDS * (np.arange(WINDOW_CELLS) + 0.5)
        self._density = np.zeros(WINDOW_CELLS)
        self._density[np.searchsorted(self._cells[:-1], starts)] = 1.0
        self._density /= self._density.sum()
        self._rate.forget()

    def _update(self, report: Report, seconds: float) -> None:
        elapsed = REPORT_SECONDS if self._reported is None else seconds - self._reported
        if self._shows_false_start(report):
            self._expect(self._first_note)
            elapsed = REPORT_SECONDS
        elif elapsed > LONG_REST_SECONDS:
            self._expect(*self._entries_after_silence(elapsed))
            elapsed = REPORT_SECONDS
        self._reported = seconds

        moved = convolve(self._density, distance_density(self._rate.rate, elapsed))
        cells = self._cells[0] + CELL_SECONDS * np.arange(len(moved))
        posterior = moved * self._likelihood(report, cells)
        likeliest = int(np.argmax(np.convolve(posterior, np.ones(ESTIMATE_CELLS), "same")))
        self._position = float(cells[likeliest] - CELL_SECONDS / 2)

        first = min(max(0, likeliest - WINDOW_CELLS // 2), WINDOW_CELLS)
        window = slice(first, first + WINDOW_CELLS)
        self._cells, self._density = cells[window], posterior[window] / posterior[window].sum()
        self._rate.update(Entry(self._events.note_at(self._position), self._position, seconds))

    def _likelihood(self, report: Report, cells: Floats) -> Floats:
        likelihood = np.ones(len(cells))
        if "pitch" in self._evidence:
            written = self._events.pitches(cells)
            likelihood *= pitch_likelihood(report.midi - self._semitones, written)
        if "envelope" in self._evidence:
            likelihood *= self._envelope.likelihoods(report.block)[self._events.phones(cells)]
        if "onset" in self._evidence:
            onset = self._events.onset_probabilities(cells)
            likelihood *= onset if report.onset else 1 - onset
        return likelihood

    def _shows_false_start(self, report: Report) -> bool:
        levels = self._opening_levels
        if len(levels) > FALSE_START_REPORTS:
            return False
        loudest = max(levels, default=np.inf)
        levels.append(report.level_db)
        return report.level_db > loudest + FALSE_START_UNDER_VOICE_DB

    def _entries_after_silence(self, silence_seconds: float) -> tuple[int, ...]:
        """He expects the note after the next rest. We add the very next: the singer may stop."""
        events = self._events
        note = max(0, events.note_at(self._position))
        last = note + int(np.argmax(events.rest_follows[note:]))
        near = events.note_ends[last] - self._position < LONG_REST_SECONDS * self._rate.rate
        if not near or last + 1 == len(events.note_starts):
            return (note + 1,)
        rest = events.note_starts[last + 1] - events.note_ends[last]
        if rest < LONG_REST_SECONDS:
            return note + 1, last + 1
        return (last + 1,) if 2 * silence_seconds * self._rate.rate > rest else (note + 1,)

    def _mass_before(self, positions: Floats) -> Floats:
        edges = np.append(self._cells, self._cells[-1] + CELL_SECONDS) - CELL_SECONDS / 2
        return np.asarray(np.interp(positions, edges, np.append(0.0, np.cumsum(self._density))))

    def _beat(self, position: float) -> float:
        return self._score.tempo_map.beat_at(position * self._events.pace)

    def _tempo(self, beat: float) -> float:
        return self._score.tempo_map.tempo_at(beat) * self._events.pace * self._rate.rate
