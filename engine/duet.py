"""One pass through a stretch of the song: lead in, follow the singer, play, and come to an end."""

from typing import Literal

from .accompanist.chart import Chart
from .accompanist.grubb import GrubbAccompanist
from .accompanist.lead_in import LeadIn, introduces_itself
from .accompanist.pianist import Pianist
from .accompanist.player import Player
from .accompanist.protocol import Accompanist, sure_of_place
from .errors import CollavoceError
from .followers import make_follower
from .followers.protocol import WAITING_BEATS, Belief, Follower
from .hearing.observation import HOP_SECONDS, Observation
from .options import ACCOMPANISTS, Options
from .score.model import BEAT_TOLERANCE
from .snapshot import State

SINGING_GAP_SECONDS = 0.15  # a consonant is not a silence
LONGEST_LAST_NOTE_SECONDS = 6.0  # beyond its written end
SURE_OF_START = 0.6
NOTES_TO_START = 3
SECONDS_TO_START = 1.5  # where the first two notes are long, they are enough
FALSE_START_SECONDS = 1.5
BROKEN_OFF_SECONDS, STOPPED_SECONDS = 0.25, 0.7  # of silence: as long as a breath, and longer
LOST_BELOW, LOST_SECONDS = 0.4, 0.4
NOTICED_WAIT_SECONDS = 0.3


class Duet:
    def __init__(self, chart: Chart, options: Options, follower: Follower | None) -> None:
        self._chart = chart
        self.follower = follower or make_follower(options.follower, chart.score, options.language)
        self.accompanist = _make_accompanist(options.accompanist, chart)
        self.player = Player(chart)
        self._phase: Literal["resting", "armed", "lead-in", "playing"] = "resting"
        self._lead_in: LeadIn | None = None
        self._end_beat = chart.end_beat
        self._silent_seconds = SINGING_GAP_SECONDS
        # A singer who is cut off sings on for a moment, and that is no sign to start again.
        self._awaited_silence_seconds = 0.0
        self._expect(0.0, 1.0)

    @property
    def running(self) -> bool:
        return self._phase in ("lead-in", "playing")

    @property
    def beat(self) -> float:
        """Where the music has come to."""
        if self._lead_in:
            return self._lead_in.beat
        return max(self.accompanist.beat, 0.0) if self._phase == "playing" else self.from_beat

    @property
    def tempo(self) -> float:
        return self.accompanist.pace * self._chart.score.tempo_map.tempo_at(self.beat)

    @property
    def over(self) -> bool:
        """Whether the end has been reached, and the singer has let go of their last note."""
        held_on = self._singing and self._overtime_seconds < LONGEST_LAST_NOTE_SECONDS
        gone_on = self.belief.beat is not None and self.belief.beat >= self._end_beat
        looping = self._end_beat < self._chart.end_beat
        return self._overtime_seconds > 0 and (not held_on or (looping and gone_on))

    def begin(self, beat: float, pace: float, *, lead_in: bool) -> None:
        chart = self._chart
        self.player.silence()
        self._awaited_silence_seconds = BROKEN_OFF_SECONDS * (self.running and self._singing)
        if lead_in:
            entry = chart.note_from(beat)
            sung = chart.score.notes[entry].beat if entry < len(chart.cues) else chart.end_beat
            if (first_sound := min(sung, chart.played_from(beat))) < self._end_beat:
                beat = first_sound
        self._expect(beat, pace)
        if lead_in and not introduces_itself(chart, beat):
            self._phase, self._lead_in = "lead-in", LeadIn(chart, beat, pace)
            self.player.count_in(self._lead_in)
            self._led_in = True
        else:
            self._play()

    def rest(self, beat: float, pace: float, *, armed: bool) -> None:
        if self.running:
            self.player.silence()
            self._awaited_silence_seconds = STOPPED_SECONDS
        self._expect(beat, pace)
        self._phase = "armed" if armed else "resting"

    def end_at(self, beat: float | None) -> None:
        """Play nothing from `beat` on."""
        self._end_beat = self._chart.end_beat if beat is None else beat

    def hurry(self, factor: float) -> None:
        self.accompanist.hurry(factor)
        if self.belief.beat is None:
            self._start_follower(self.accompanist.pace)

    def hear(self, observation: Observation, latency_seconds: float) -> None:
        pitched = observation.midi is not None
        self._silent_seconds = 0.0 if pitched else self._silent_seconds + HOP_SECONDS
        if self._silent_seconds >= self._awaited_silence_seconds or self._phase == "playing":
            self._awaited_silence_seconds = 0.0
        if self._phase == "resting":
            return
        if not self._awaited_silence_seconds:
            self.player.listen(observation)
            self.belief = self.follower.hear(observation, self._piano_beat())
        if self._phase == "playing":
            self._accompany(latency_seconds)
        elif self._singer_is_under_way():
            self.player.silence()
            self._play()
        elif self._lead_in:
            self._count(self._lead_in)
        elif self._silent_seconds > FALSE_START_SECONDS and self.belief.beat is not None:
            self._expect(self.from_beat, self.accompanist.pace)

    def state(self) -> State:
        if self._phase != "playing":
            return "lead-in" if self._lead_in else "ready"
        chart = self._chart
        if self._lost_seconds > LOST_SECONDS:
            return "finding"
        if self._still_seconds > NOTICED_WAIT_SECONDS:
            begun = self.belief.beat is not None
            return "holding" if begun and self._singing else "waiting"
        if chart.piano_alone(self.beat) or self.belief.beat is None:
            if chart.note_at(self.beat) >= 0 and self.belief.beat is not None:
                return "interlude"
            return "introduction" if chart.piano_alone(self.beat) else "waiting"
        return "following"

    def coming_note(self) -> int:
        """The note that the singer needs: the one they are on, or else the one they come in on."""
        chart = self._chart
        if self._phase != "playing":
            note = chart.note_from(self.from_beat)
        elif self.accompanist.waiting_for is not None:
            note = self.accompanist.waiting_for
        else:
            note = chart.note_at(self.beat)
            note += note < 0 or self.beat >= chart.score.notes[note].end
        return min(max(note, 0), len(chart.cues) - 1)

    @property
    def _singing(self) -> bool:
        return self._silent_seconds < SINGING_GAP_SECONDS

    def _expect(self, beat: float, pace: float) -> None:
        self.from_beat = beat
        self.move: tuple[float, float] | None = None  # over the coming hop; None until it starts
        self._lead_in, self._led_in = None, False
        self._overtime_seconds = self._still_seconds = self._lost_seconds = 0.0
        self._start_follower(pace)
        self.accompanist.start(beat, pace)

    def _start_follower(self, pace: float) -> None:
        score = self._chart.score
        self.follower.start(min(self.from_beat, score.notes[-1].beat), pace)
        self.belief = Belief(None, pace * score.tempo_map.tempo_at(self.from_beat), 0.0)

    def _play(self) -> None:
        self._phase, self._lead_in = "playing", None
        self.player.join(self.accompanist.beat)

    def _count(self, lead_in: LeadIn) -> None:
        lead_in.advance()
        breathing = lead_in.seconds_left < lead_in.breath_seconds
        if breathing and self.belief.beat is not None and not self._singing:
            self._start_follower(self.accompanist.pace)  # they were only trying the note
        if lead_in.beat >= self.accompanist.beat:
            self._play()

    def _singer_is_under_way(self) -> bool:
        if (
            self.belief.beat is None
            or not self._singing
            or sure_of_place(self.belief) < SURE_OF_START
        ):
            return False
        chart = self._chart
        first = min(chart.note_from(self.from_beat), len(chart.cues) - 1)
        note = chart.note_at(self.belief.beat)
        long_enough = chart.cues[note].place - chart.cues[first].place >= SECONDS_TO_START
        return note - first + 1 >= NOTES_TO_START - long_enough

    def _piano_beat(self) -> float | None:
        """Given while the piano leads up to an entry, or waits there having done so."""
        if self._lead_in:
            return self._lead_in.beat
        beat, led_in = self.player.beat, self._led_in and self.belief.beat is None
        return beat if beat is not None and (led_in or self._chart.piano_alone(beat)) else None

    def _accompany(self, latency_seconds: float) -> None:
        before = self.player.beat
        assert before is not None
        self.accompanist.advance(self.belief, self._singing, latency_seconds)
        last_beat = self._end_beat - WAITING_BEATS  # short of the end, the last chord is still held
        beat = min(self.accompanist.beat, last_beat)
        waiting = self.accompanist.waiting_for is not None
        at_end = self.accompanist.beat > last_beat + (
            -BEAT_TOLERANCE if waiting else BEAT_TOLERANCE
        )
        self.player.move_to(beat)
        if self.move or beat != before:
            self.move = (before, beat)
        unsure = self.belief.beat is not None and sure_of_place(self.belief) < LOST_BELOW
        self._lost_seconds = self._lost_seconds + HOP_SECONDS if unsure and self._singing else 0.0
        self._still_seconds = self._still_seconds + HOP_SECONDS if beat == before else 0.0
        self._overtime_seconds = self._overtime_seconds + HOP_SECONDS if at_end else 0.0


def _make_accompanist(name: str, chart: Chart) -> Accompanist:
    if name not in ACCOMPANISTS:
        choices = ", ".join(ACCOMPANISTS)
        raise CollavoceError(f'No accompanist is called "{name}". Try one of: {choices}.')
    return GrubbAccompanist(chart) if name == "grubb" else Pianist(chart)
