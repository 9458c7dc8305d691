"""The choices that shape a rehearsal. They mean the same in every command."""

from typing import Literal

from msgspec import Struct

FollowMode = Literal["steady", "flexible", "free"]

FOLLOWERS = ("voice", "grubb", "puckette", "cont", "jiang-hmm", "jiang-timbre", "jiang-tempo")
ACCOMPANISTS = ("pianist", "grubb")
FOLLOW_MODES: tuple[FollowMode, ...] = ("steady", "flexible", "free")
TEMPO_RANGE = (10.0, 400.0)
MOST_SEMITONES = 24
DEFAULT_LATENCY_MS = 30.0


class Options(Struct, frozen=True, kw_only=True, omit_defaults=True):
    part: str | None = None  # a number from 1, or a piece of a name
    verse: int | None = None
    tempo: float | None = None  # at the start; later marks keep their ratio to it
    transpose: int = 0
    from_bar: str | None = None  # a printed number or a rehearsal mark
    language: str | None = None
    follower: str = "voice"
    accompanist: str = "pianist"
    follow: FollowMode = "flexible"
    input: str | None = None  # a piece of a device's name
    output: str | None = None
    soundfont: str | None = None
    latency_ms: float | None = None  # from microphone to loudspeaker
