"""The app on a pretend terminal, with a real Session that runs only when the test says."""

from contextlib import asynccontextmanager
from pathlib import Path

import numpy as np
from msgspec.structs import replace
from textual.events import Key

from collavoce.engine.errors import CollavoceError
from collavoce.engine.live import messages
from collavoce.engine.live.memory import resume_beat
from collavoce.engine.options import Options
from collavoce.engine.score.reader import read_score
from collavoce.engine.session import Session
from collavoce.engine.snapshot import Snapshot
from collavoce.engine.sound.checks.meter import Meter
from collavoce.engine.units import midi_to_hz
from collavoce.tui.app import Collavoce
from support.tunes import tune

RATE = 16_000
SONG_PATH = Path("/songs/test.musicxml")
SONG = tune(
    "60 62 64:2 | 65 67 69 r:1 | 67 65 64 62 | 60:3 r:1",
    words="Morn- ing light o- ver hills wakes the sleep- ing town",
    piano=True,
)
STILL = Snapshot(
    seconds=0, state="following", beat=0, tempo=100, level_db=-20, floor_db=-70, starting_tempo=100
)


class SteppedEngine:
    """Stands where the client does. `scores` may give the Score for a path, to save reading it."""

    def __init__(self, scores):
        self.scores, self.status, self.sent, self.changes, self.news = scores, None, [], [], []
        self._meter = None

    def send(self, request):
        self.sent.append(request)
        match request:
            case messages.Open():
                self._open(request)
            case messages.Check(kind):
                self._meter = kind and Meter(RATE)
            case messages.SetRecording(on):
                self.report(recording=on)
            case messages.PlayBack(take, seconds):
                self.report(playback_seconds=seconds if take else None)
            case _:
                self._session.handle(request)
                self.hear(0.02)

    def change(self, **choices):
        self.changes.append(choices)

    def poll(self):
        news, self.news = self.news, []
        return news

    def report(self, **fields):
        self.status = replace(self.status, **fields)

    def hear(self, seconds, midi=None):
        times = np.arange(round(seconds * RATE)) / RATE
        sound = 1e-4 * np.random.default_rng(0).standard_normal(len(times))
        if midi:
            sound += 0.1 * np.sin(2 * np.pi * midi_to_hz(midi) * times)
        self._session.process(sound.astype(np.float32))
        if self._meter:
            self._meter.process(sound.astype(np.float32))
        now = self._session.snapshot()
        reading = self._meter.reading() if self._meter else None
        self.report(snapshot=now, resume_beat=resume_beat(self._score, now), reading=reading)

    def _open(self, request):
        try:
            self._score = self.scores.get(request.path) or read_score(request.path)
        except CollavoceError as error:
            self.news.append(messages.Failed(str(error)))
            return
        self._session = Session(self._score, Options(), RATE)
        self.status = messages.Status(snapshot=self._session.snapshot(), recording=True)
        self.news.append(messages.Opened(request.path, self._score, Options()))
        for control in request.first:
            self.send(control)


class Singer:
    """Someone at the keyboard."""

    def __init__(self, pilot, engine):
        self.pilot, self.app, self.engine = pilot, pilot.app, engine

    @property
    def snapshot(self):
        return self.engine.status.snapshot

    async def press(self, *keys):
        await self.pilot.press(*keys)
        return await self.look()

    def mash(self, keys):
        """All at once, as they come over a link that has stalled."""
        for key in keys:
            self.app.post_message(Key(key, key if len(key) == 1 else None))

    async def look(self):
        """The text on the screen, once it has caught up with the engine."""
        await self.app.next_frame()
        await self.pilot.pause(0)
        await self.pilot.pause(0.02)
        # The layout is done on a timer, which a busy machine makes late.
        while self.app.is_running and self.app.screen._layout_required:
            await self.pilot.pause(0.02)
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    async def see(self, text):
        """Wait for something that is done in the background."""
        for _ in range(1500):
            if text in (shown := await self.look()):
                return shown
        raise AssertionError(f"{text!r} never appeared on\n{shown}")

    async def pose(self, **fields):
        """Look at a snapshot that would take long to bring about."""
        self.engine.report(snapshot=replace(self.snapshot, **fields))
        return await self.look()


@asynccontextmanager
async def at_screen(score=SONG, size=(80, 24), scores=None):
    """With no score, it opens on the chooser."""
    engine = SteppedEngine({SONG_PATH: score, **(scores or {})})
    if score:
        engine.send(messages.Open(SONG_PATH))
    async with Collavoce(engine, messages.Open, engine.poll()).run_test(size=size) as pilot:
        singer = Singer(pilot, engine)
        await singer.look()
        yield singer
