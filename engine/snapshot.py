"""What a Session shows of itself: a snapshot for the screen, and a trace row for each hop."""

from typing import Literal, NamedTuple

from msgspec import Struct

from .options import FollowMode

State = Literal[
    "ready",
    "lead-in",
    "introduction",
    "interlude",
    "following",
    "waiting",
    "holding",
    "finding",
    "finished",
]


class Snapshot(Struct, frozen=True, kw_only=True):
    seconds: float
    state: State
    beat: float  # where to draw the playing line
    waiting_for: int | None = None  # index of a note
    tempo: float
    confidence: float = 0.0
    density_beat: float = 0.0  # where the first bin of `density` begins
    density_step: float = 0.125
    density: tuple[float, ...] = ()
    midi: float | None = None  # the sung pitch
    level_db: float
    floor_db: float
    starting_tempo: float
    transpose: int = 0
    follow: FollowMode = "flexible"
    volume_db: float = 0.0
    loop: tuple[float, float] | None = None
    my_line: bool = False
    armed: bool = False


class TraceRow(NamedTuple):
    seconds: float
    beat: float | None
    tempo: float
    confidence: float
    accompaniment_beat: float | None
