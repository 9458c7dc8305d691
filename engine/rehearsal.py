"""What the controls do: where we are in the song, in what key and tempo, and what comes next."""

import math

from . import controls
from .accompanist.chart import Chart
from .duet import Duet
from .followers.protocol import Follower
from .hearing.observation import HOP_SECONDS, Observation
from .options import MOST_SEMITONES, TEMPO_RANGE, Options
from .score.model import BEAT_TOLERANCE, Score
from .score.navigation import beat_of
from .snapshot import Event, EventKind, State

TWICE_SECONDS = 1.0
VOLUME_RANGE_DB = (-60.0, 24.0)


class Rehearsal:
    def __init__(
        self, score: Score, options: Options, follower: Follower | None, *, stop_at_end: bool
    ) -> None:
        self._stop_at_end = stop_at_end
        self._score = score
        self._chart = Chart(score)
        self.duet = Duet(self._chart, options, follower)
        self.starting_tempo = options.tempo or score.tempo
        self.volume_db = 0.0
        self.loop: tuple[float, float] | None = None
        self.armed = False
        self._finished = False
        self._since_restart_seconds = math.inf
        self._event: Event | None = None
        self.duet.accompanist.follow = options.follow
        self._transpose(options.transpose)
        self._rest(beat_of(score, options.from_bar) if options.from_bar else 0.0)

    def handle(self, control: controls.Control) -> None:
        duet = self.duet
        match control:
            case controls.Start(lead_in) if not duet.running:
                self._begin(duet.from_beat, lead_in=lead_in)
            case controls.Stop() if duet.running:
                self._stop("stop", self._resuming_beat())
            case controls.Arm(on):
                self.armed = on
                if not duet.running:
                    duet.rest(duet.from_beat, self._pace, armed=on)
            case controls.RestartPhrase():
                self._restart_phrase()
            case controls.StepPhrase(by):
                self._step_phrase(by)
            case controls.GoTo(beat) if math.isfinite(beat):
                self._go_to(beat)
            case controls.Loop(beats):
                self._set_loop(beats)
            case controls.SetTempo(tempo) if math.isfinite(tempo):
                self._set_tempo(_within(tempo, *TEMPO_RANGE))
            case controls.Transpose(semitones):
                self._transpose(semitones)
            case controls.GiveNote():
                duet.player.give_note(duet.coming_note())
            case controls.PlayMyLine(on) if on != duet.player.my_line:
                duet.player.play_my_line(on)
            case controls.SetFollow(mode):
                duet.accompanist.follow = mode
            case controls.SetVolume(db) if math.isfinite(db):
                self.volume_db = _within(db, *VOLUME_RANGE_DB)

    def hear(self, observation: Observation, latency_seconds: float) -> Event | None:
        """Take one hop, and say whether a run began or ended in it or since the last."""
        duet = self.duet
        self._since_restart_seconds += HOP_SECONDS
        if duet.over and self.loop:
            self._begin(self.loop[0], kind="loop")
        elif duet.over and self._stop_at_end:
            self._stop("finish", 0.0)
        elif duet.over:
            duet.player.lift()
        was_running = duet.running
        duet.hear(observation, latency_seconds)
        if duet.running and not was_running:
            self._note_start("start")
        event, self._event = self._event, None
        return event

    def state(self) -> State:
        return "finished" if self._finished else self.duet.state()

    @property
    def beat(self) -> float:
        return self._chart.end_beat if self._finished else self.duet.beat

    @property
    def _pace(self) -> float:
        return self.starting_tempo / self._score.tempo

    def _begin(self, beat: float, *, lead_in: bool = True, kind: EventKind = "restart") -> None:
        was_running = self.duet.running
        self._aim_from(beat)
        self.duet.begin(beat, self._pace, lead_in=lead_in)
        self._note_start(kind if was_running else "start")

    def _note_start(self, kind: EventKind) -> None:
        self._finished = False
        if self._event and self._event.kind == "start":  # nobody has been told of it yet
            kind = "start"
        elif self._event and self._event.kind == "stop":
            kind = "restart"
        self._event = Event(kind, self.duet.from_beat)

    def _stop(self, kind: EventKind, beat: float) -> None:
        self._rest(beat)
        self._finished = kind == "finish"
        never_began = self._event and self._event.kind == "start"
        self._event = None if never_began else Event(kind, beat)

    def _rest(self, beat: float) -> None:
        self._finished = False
        self._aim_from(beat)
        self.duet.rest(beat, self._pace, armed=self.armed)

    def _aim_from(self, beat: float) -> None:
        """Leaving a loop ends it."""
        if self.loop and not self.loop[0] - BEAT_TOLERANCE <= beat < self.loop[1]:
            self.loop = None
        self.duet.end_at(self.loop[1] if self.loop else None)

    def _go_to(self, beat: float) -> None:
        beat = (
            _within(beat, 0.0, self._score.bars[-1].beat)
            if beat > self._score.notes[-1].beat
            else max(beat, 0.0)
        )
        if self.duet.running:
            self._begin(beat)
        else:
            self._rest(beat)

    def _phrase(self) -> int:
        """The phrase being sung, led into or waited for; -1 in the introduction."""
        duet, beat = self.duet, max(self.beat, self.duet.from_beat)
        if duet.state() == "waiting":
            note = duet.coming_note()
            if self._chart.cues[note].entry:
                beat = self._score.notes[note].beat
        return self._score.phrase_at(beat) - (beat < self._score.phrases[0] - BEAT_TOLERANCE)

    def _phrase_beat(self, phrase: int) -> float:
        """Where `phrase` begins, or the loop if that begins inside it."""
        beat = self._score.phrases[max(phrase, 0)]
        if self.loop and self._score.phrase_at(self.loop[0]) == max(phrase, 0):
            return max(beat, self.loop[0])
        return beat

    def _resuming_beat(self) -> float:
        phrase = self._phrase()
        if phrase < 0 or self.duet.belief.beat is None:
            return self.duet.from_beat
        return self._phrase_beat(phrase)

    def _restart_phrase(self) -> None:
        twice = self._since_restart_seconds < TWICE_SECONDS
        self._since_restart_seconds = 0.0
        self._begin(self._phrase_beat(self._phrase() - twice))

    def _step_phrase(self, by: int) -> None:
        phrase = min(self._phrase() + by, len(self._score.phrases) - 1)
        self._go_to(0.0 if phrase < 0 else self._phrase_beat(phrase))

    def _set_loop(self, beats: tuple[float, float] | None) -> None:
        if beats is None:
            self.loop = None
            self.duet.end_at(None)
            return
        first, end = (_within(beat, 0.0, self._chart.end_beat) for beat in sorted(beats))
        if end - first > BEAT_TOLERANCE:
            self.loop = (first, end)
            self._go_to(first)

    def _set_tempo(self, tempo: float) -> None:
        duet, factor = self.duet, tempo / self.starting_tempo
        self.starting_tempo = tempo
        if duet.state() == "lead-in":
            duet.begin(duet.from_beat, self._pace, lead_in=True)
        elif duet.running:
            duet.hurry(factor)
        else:
            duet.rest(duet.from_beat, self._pace, armed=self.armed)

    def _transpose(self, semitones: int) -> None:
        duet = self.duet
        semitones = int(_within(semitones, -MOST_SEMITONES, MOST_SEMITONES))
        duet.follower.transpose(semitones)
        duet.player.transpose(semitones)
        if duet.state() == "lead-in":
            duet.begin(duet.from_beat, self._pace, lead_in=True)


def _within(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
