"""The engine's main thread: it answers requests, and keeps a stage supplied and running."""

import gc
import time
from collections.abc import Callable, Sequence

from ..controls import Arm, Control, RestartPhrase, Start, Stop
from ..errors import CollavoceError
from ..score.model import Score
from ..sound.card import Card
from ..sound.checks.readings import Reading
from ..sound.checks.round_trip import RoundTrip
from ..sound.devices import CardError
from ..takes.timing import expect
from .guests import Guests
from .lessons import Lessons
from .memory import Memory, resume_beat
from .messages import (
    Alive,
    Check,
    Failed,
    Notice,
    Open,
    Opened,
    PlayBack,
    Report,
    Request,
    SetRecording,
    Status,
    TakeSaved,
    way_back,
)
from .rig import Clock, Rig, Wanted
from .scribe import Scribe
from .song import Song, load_song
from .stage import Stage
from .voices import DemoVoice, RecordedVoice
from .watch import Watch, gives_zeros

FADE_SECONDS = 0.12  # for the dampers to fall, and the take to note its stop
CHORE_SECONDS = 0.25  # between looks at what changes slowly
LESSON_SECONDS = 2.0  # for one under way to end, when quitting


class Host:
    def __init__(self, tell: Callable[[Report], None]) -> None:
        self._tell = tell
        self._rig, self._scribe, self._guests, self._watch = Rig(), Scribe(), Guests(), Watch()
        self._memory, self._lessons = Memory(self._scribe), Lessons()
        self._song: Song | None = None
        self._stage: Stage | None = None
        self._driver: Card | Clock | None = None  # the one that the stage was made for
        self._postponed: list[Control] = []  # a start that is waiting for the card
        self._measured: object = None
        self._learnt = False
        self._warning = ""
        self._chores_at = 0.0

    def handle(self, request: Request) -> None:
        self._watch.heard(request)
        stage = self._stage
        match request:
            case Open():
                self._open(request)
            case SetRecording(on):
                self._memory.set_recording(on)
                self._brief_recorder()
            case Alive():
                pass
            case Check() | PlayBack() if stage:
                self._admit(request, stage)
            case Check() | PlayBack():
                pass
            case _ if stage:
                self._postponed.clear()
                self._control(request, stage)

    def tend(self) -> Status | None:
        """Call it many times a second. Raises CardError if the card has stopped."""
        self._rig.tend()
        if self._song and self._stage and self._driver is not self._rig.driver:
            self._restage(self._song, self._stage)
        song, stage = self._song, self._stage
        self._scribe.tend(stage.recorder if stage else None)
        self._pass_on_news()
        if not (song and stage):
            return None
        reading = self._feed(stage)
        if reading or time.monotonic() > self._chores_at:
            self._chores_at = time.monotonic() + CHORE_SECONDS
            self._learn(song, stage)
            self._time(song, stage, reading)
            self._warning = self._watch.warning(stage, card) if (card := self._rig.card) else ""
        status = self._status(song, stage, reading)
        self._memory.note(song, status)
        return status

    def idle(self) -> bool:
        stage, rig = self._stage, self._rig
        if not (stage and (rig.card or rig.trouble)):
            return False
        return self._watch.idle(stage, rig.card, playing_back=bool(self._guests.playback))

    def close(self) -> None:
        """Silence the piano and save the take. The card goes with the process."""
        if self._stage and self._stage.session.running:
            self._stage.controls.append(Stop())
            time.sleep(FADE_SECONDS)
        self._retire_stage()
        self._scribe.wait()
        self._pass_on_news()
        if self._rig.card:
            self._rig.card.close()
        self._lessons.close(LESSON_SECONDS)

    def _open(self, request: Open) -> None:
        if self._stage:
            self._stage.controls.append(Stop())
        try:
            self._memory.refresh()
            song, note = load_song(request, self._memory.settings)
            input, output = (
                str(request.choices[way] or "") if way in request.choices else None
                for way in ("input", "output")
            )
            self._rig.want(Wanted(input, output, song.live), patient=request.patient)
            self._set_stage(song, request.first, self._new_voice(song))
        except CollavoceError as error:
            self._tell(Failed(str(error), no_card=isinstance(error, CardError)))
            return
        self._lessons.due = not request.demo
        self._tell(Opened(song.path, song.score, song.options))
        if note:
            self._tell(Notice(note))

    def _new_voice(self, song: Song) -> RecordedVoice | DemoVoice | None:
        rate = self._rig.driver.rate
        if song.request.sing:
            return RecordedVoice(song.request.sing, rate)
        return DemoVoice(song.score, rate, song.options.tempo) if song.request.demo else None

    def _restage(self, song: Song, old: Stage) -> None:
        """The same song at the same phrase, on another card."""
        status = self._status(song, old, None)
        first = [*way_back(status.snapshot, status.resume_beat), *self._postponed]
        self._set_stage(song, first, self._new_voice(song))

    def _set_stage(
        self, song: Song, first: Sequence[Control], voice: RecordedVoice | DemoVoice | None
    ) -> None:
        driver = self._rig.driver
        recorder = None if song.request.demo else self._scribe.recorder(song, driver.rate)
        stage = Stage(song, self._expected(song), driver.rate, voice, recorder)
        self._retire_stage()
        self._song, self._stage, self._driver = song, stage, driver
        self._postponed = [c for c in first if isinstance(c, Start) and self._rig.trouble]
        for control in first:
            self._control(control, stage)
        stage.obey()
        self._guests.make_way(stage)
        self._time(song, stage, None)
        # All that lives now is put out of the collector's sight, so its pauses stay short.
        gc.unfreeze()
        gc.collect()
        gc.freeze()
        driver.start(stage.process)
        if isinstance(driver, Card):
            self._memory.note_devices(song, driver)

    def _expected(self, song: Song) -> Score:
        try:
            return song.score if song.request.demo else expect(song.score)
        except CollavoceError as error:
            self._tell(Notice(f"Learnt timing is not being used. {error}"))
            return song.score

    def _learn(self, song: Song, stage: Stage) -> None:
        if (fault := self._lessons.tend(song.path)) is not None:
            self._learnt = not fault
            if fault:
                self._tell(Notice(fault))
        if self._learnt and not stage.session.running:  # or building it could be heard
            self._learnt = False
            stage.expect(self._expected(song))

    def _retire_stage(self) -> None:
        if self._stage and self._stage.recorder:
            self._scribe.do(self._stage.recorder.close)

    def _control(self, control: Control, stage: Stage) -> None:
        starts = isinstance(control, Start | RestartPhrase)
        if starts and self._rig.trouble:
            return
        if starts and stage.guest:
            self._guests.make_way(stage)
        stage.controls.append(control)
        if isinstance(stage.voice, RecordedVoice) and (starts or control == Arm(True)):
            stage.voice.begun = True

    def _admit(self, request: Check | PlayBack, stage: Stage) -> None:
        try:
            self._guests.admit(request, stage)
        except CollavoceError as error:
            self._tell(Notice(str(error)))
        if isinstance(stage.voice, RecordedVoice) and self._guests.check:
            stage.voice.begun = True

    def _feed(self, stage: Stage) -> Reading | None:
        try:
            if isinstance(stage.voice, RecordedVoice):
                stage.voice.feed.read_ahead()
            return self._guests.tend(stage)
        except CollavoceError as error:
            self._tell(Notice(str(error)))
            return None

    def _time(self, song: Song, stage: Stage, reading: Reading | None) -> None:
        """The round trip is as given, else as measured, else as the stream tells it."""
        card, check = self._rig.card, self._guests.check
        if card and song.live:
            done = isinstance(check, RoundTrip) and reading and reading.done
            if done and reading and check is not self._measured:
                self._measured = check
                self._memory.set_round_trip(card, reading.round_trip_ms)
            if song.options.latency_ms is None:
                measured_ms = self._memory.settings.round_trip_ms(card.input, card.output)
                stage.session.latency_seconds = (measured_ms or card.round_trip_ms) / 1000
        self._brief_recorder()

    def _brief_recorder(self) -> None:
        if self._stage and (recorder := self._stage.recorder):
            recorder.enabled = self._memory.recording
            recorder.latency_seconds = self._stage.session.latency_seconds

    def _pass_on_news(self) -> None:
        while self._rig.notes:
            self._tell(Notice(self._rig.notes.pop(0)))
        while self._scribe.news:
            self._tell(news := self._scribe.news.popleft())
            self._lessons.due |= isinstance(news, TakeSaved)

    def _status(self, song: Song, stage: Stage, reading: Reading | None) -> Status:
        snapshot, recorder = stage.snapshot, stage.recorder
        card, playback = self._rig.card, self._guests.playback
        return Status(
            snapshot=snapshot,
            options=stage.options,
            resume_beat=resume_beat(song.score, snapshot),
            trouble=self._rig.trouble,
            warning=self._warning,
            no_microphone=bool(self._rig.trouble) or gives_zeros(stage),
            recording=bool(recorder and recorder.enabled and not recorder.refused),
            input=card.input if card else "",
            output=card.output if card else "",
            latency_ms=round(1000 * stage.session.latency_seconds),
            reading=reading,
            playback_seconds=playback.seconds if playback else None,
        )
