"""What the screen and the engine say to each other. Every Control is a request too."""

from pathlib import Path
from typing import Literal

from msgspec import Struct

from .. import controls
from ..controls import Control
from ..options import Options
from ..score.model import Score
from ..snapshot import Snapshot
from ..sound.checks.readings import Reading

Choices = dict[str, str | int | float | None]
CheckKind = Literal["meter", "sound", "round trip"]


class _Message(Struct, frozen=True, tag=True):
    pass


class Open(_Message, frozen=True):
    """Make a song ready to sing. The answer is Opened or Failed."""

    path: Path
    choices: Choices = {}  # fields of Options; the rest are as remembered
    first: tuple[Control, ...] = ()  # done before the first sample, such as Start or GoTo
    sing: Path | None = None  # a recording in place of the microphone
    demo: bool = False  # the simulated singer in its place; nothing is kept
    patient: bool = False  # wait for a missing sound card, rather than fail


class Check(_Message, frozen=True):
    """Fill `Status.reading`, until None. All but the meter stop the song."""

    kind: CheckKind | None


class PlayBack(_Message, frozen=True):
    """Stop the song and play a take with its piano. None ends that."""

    take: Path | None  # its folder
    from_seconds: float = 0.0


class SetRecording(_Message, frozen=True):
    on: bool


class Alive(_Message, frozen=True):
    """The screen is not suspended."""


Request = Control | Open | Check | PlayBack | SetRecording | Alive


class Opened(_Message, frozen=True):
    path: Path
    score: Score
    options: Options


class Failed(_Message, frozen=True):
    """An Open that came to nothing. The song before it, if any, is still open."""

    text: str
    no_card: bool = False  # the song is fine, and the demo would work


class Status(_Message, frozen=True, kw_only=True):
    snapshot: Snapshot
    options: Options = Options()  # as the controls have left them
    resume_beat: float = 0.0  # where to go on from, if it all stopped now
    trouble: str = ""  # why there is no sound at all; it clears when the cause is gone
    warning: str = ""  # a fault that stops nothing, while it lasts
    no_microphone: bool = False  # there is trouble, or it gives exact zeros
    recording: bool = False  # runs are being kept as takes
    input: str = ""  # the names of the devices in use
    output: str = ""
    latency_ms: float = 0.0
    reading: Reading | None = None
    playback_seconds: float | None = None  # None unless a take is being played back


class Notice(_Message, frozen=True):
    """Something that happened once, in a sentence or two."""

    text: str


class TakeSaved(_Message, frozen=True):
    take: Path  # its folder
    finished: bool  # sung to the end of the song


class Leaving(_Message, frozen=True):
    """The engine's last word, when it gives up the sound card. The client starts another."""

    text: str
    until_asked: bool  # not before the next request


Report = Opened | Failed | Status | Notice | TakeSaved | Leaving


def way_back(now: Snapshot, beat: float) -> tuple[Control, ...]:
    """What sets a new Session as this one is, stopped at `beat`."""
    return (
        controls.SetTempo(now.starting_tempo),
        controls.Transpose(now.transpose),
        controls.SetFollow(now.follow),
        controls.SetVolume(now.volume_db),
        controls.PlayMyLine(now.my_line),
        controls.Loop(now.loop),
        controls.GoTo(beat),
        controls.Arm(now.armed),
    )
