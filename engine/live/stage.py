"""All that runs on the audio thread. Other threads only queue controls and swap attributes."""

from collections import deque
from typing import Protocol

import numpy as np
from msgspec.structs import replace

from ..accompanist.strokes import programs_of
from ..controls import Control
from ..rehearsal import Rehearsal
from ..score.model import Score
from ..session import Session
from ..snapshot import Hop
from ..sound._levels import peak
from ..sound.synth import Synth
from ..takes.recorder import Recorder
from ..units import Samples
from .messages import way_back
from .song import Song
from .voices import DemoVoice, RecordedVoice

SNAPSHOTS_A_SECOND = 25
FINISHED_SECONDS = 8.0  # the word stays at least this long, unless a control comes


class Guest(Protocol):
    """A check or a playback, which hears the microphone and plays beside the Session."""

    def process(self, microphone: Samples, /) -> Samples: ...


class Stage:
    """Making one reads the disk. `expected` is the song's score with the singer's own timing."""

    def __init__(
        self,
        song: Song,
        expected: Score,
        rate: int,
        voice: RecordedVoice | DemoVoice | None,
        recorder: Recorder | None,
    ) -> None:
        synth = Synth(rate, programs_of(expected), song.options.soundfont)
        self._hops: list[Hop] = []
        self.session = Session(
            expected,
            song.options,
            rate,
            synth=synth,
            cancel_echo=song.live,
            on_hop=lambda hop: self._hops.append(hop),
        )
        self.rate, self.expected, self.voice, self.recorder = rate, expected, voice, recorder
        self.options = song.options
        self.snapshot = self.session.snapshot()
        self.guest: Guest | None = None
        self.controls: deque[Control] = deque()
        self._wiser: tuple[Rehearsal, float] | None = None
        self._was_running = False
        self._zero_frames = self._frames_to_snapshot = 0

    @property
    def seconds_of_zeros(self) -> float:
        return self._zero_frames / self.rate

    def expect(self, score: Score) -> None:
        """Take up newly learnt timing between two runs, keeping what is known of the room."""
        if score != self.expected:
            self.expected = score
            rehearsal = Rehearsal(
                score, replace(self.options, from_bar=None), None, stop_at_end=True
            )
            self._wiser = rehearsal, self.snapshot.seconds + FINISHED_SECONDS

    def obey(self) -> None:
        """Before the first block, any thread may call this."""
        while self.controls:
            self.session.handle(self.controls.popleft())
        self.snapshot = now = self.session.snapshot()
        marked = abs(now.starting_tempo - self.expected.tempo) < 1e-6
        tempo = None if marked else now.starting_tempo
        self.options = replace(
            self.options, tempo=tempo, transpose=now.transpose, follow=now.follow
        )

    def process(self, microphone: Samples) -> Samples:
        frames, voice = len(microphone), self.voice
        if self._wiser and not (self._was_running or self.session.running):
            self._change_rehearsal(*self._wiser)
        if self.controls:
            self.obey()
        if voice:
            microphone = voice.sing(frames)
        else:
            self._zero_frames = 0 if peak(microphone) else self._zero_frames + frames
        played = self.session.process(microphone)
        hops, self._hops = self._hops, []
        self._was_running = hops[-1].running if hops else self._was_running
        if self.recorder:
            self.recorder.note(hops, played, self.options)
        self._frames_to_snapshot -= frames
        if self._frames_to_snapshot <= 0:
            self._frames_to_snapshot += self.rate // SNAPSHOTS_A_SECOND
            self.snapshot = self.session.snapshot()
        if voice:
            for hop in hops:
                voice.listen(hop, self.snapshot)
            if voice.audible:
                played = np.clip(played + microphone[:, None], -1, 1)
        if guest := self.guest:
            played = np.clip(played + guest.process(microphone), -1, 1)
        return played

    def _change_rehearsal(self, rehearsal: Rehearsal, not_before: float) -> None:
        now = self.session.snapshot()
        if now.state == "ready" or self.controls or (now.armed and now.seconds > not_before):
            self.session.rehearsal, self._wiser = rehearsal, None
            for control in way_back(now, now.beat if now.state == "ready" else 0.0):
                self.session.handle(control)
