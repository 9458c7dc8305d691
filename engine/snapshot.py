"""What a Session shows of itself: a snapshot for the screen, and a trace row for each hop."""

from typing import TYPE_CHECKING, Literal, NamedTuple

from msgspec import Struct

from .options import FollowMode

if TYPE_CHECKING:  # the screen reads snapshots, and starts faster without numpy
    from .hearing.observation import Observation
    from .units import Samples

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


EventKind = Literal["start", "restart", "loop", "stop", "finish"]


class Event(NamedTuple):
    """A run begins with "start", and ends with "stop" or "finish"."""

    kind: EventKind
    beat: float  # where it goes on from


class Hop(NamedTuple):
    """All that a recorder needs of 10 ms."""

    row: TraceRow
    voice: "Samples"  # without our own echo, at the rate of hearing
    observation: "Observation"
    running: bool
    event: Event | None
