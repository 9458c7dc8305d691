"""The checks and the playback, which take turns on the stage beside the Session."""

from pathlib import Path

from ..controls import Arm, Stop
from ..sound.checks.meter import Meter
from ..sound.checks.readings import Reading
from ..sound.checks.round_trip import RoundTrip
from ..sound.checks.sound_check import SoundCheck
from ..takes.store import open_take
from .messages import Check, PlayBack
from .stage import Stage
from .voices import Playback


class Guests:
    def __init__(self) -> None:
        self.check: Meter | SoundCheck | RoundTrip | None = None
        self.playback: Playback | None = None
        self._was_armed = False

    def admit(self, request: Check | PlayBack, stage: Stage) -> None:
        match request:
            case Check(None):
                self.check = None
            case Check("meter"):
                self.check = Meter(stage.rate)
            case Check("sound"):
                stage.controls.append(Stop())
                volume_db = stage.snapshot.volume_db
                self.check = SoundCheck(stage.rate, stage.options.soundfont, volume_db)
            case Check("round trip"):
                stage.controls.append(Stop())
                self.check = RoundTrip(stage.rate)
            case PlayBack(None):
                self.playback = None
            case PlayBack(Path() as folder, from_seconds):
                self.playback = Playback(open_take(folder), from_seconds, stage.rate)
                stage.controls.append(Stop())
        if isinstance(request, Check) and request.kind:
            self.playback = None
        self._seat(stage)

    def make_way(self, stage: Stage) -> None:
        """For the song, or onto a new stage: only a meter stays."""
        self.playback = None
        self.check = self.check and Meter(stage.rate)
        self._seat(stage)

    def tend(self, stage: Stage) -> Reading | None:
        if self.playback and self.playback.feed.ended:
            self.playback = None
            self._seat(stage)
        elif self.playback:
            self.playback.feed.read_ahead()
        return self.check.reading() if self.check else None

    def _seat(self, stage: Stage) -> None:
        """Singing into a check, or a take from the loudspeaker, must not start the song."""
        stage.guest = self.playback or self.check
        if stage.guest and stage.snapshot.armed:
            self._was_armed = True
            stage.controls.append(Arm(False))
        elif not stage.guest and self._was_armed:
            self._was_armed = False
            stage.controls.append(Arm(True))
