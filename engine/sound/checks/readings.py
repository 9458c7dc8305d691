"""What the checks show. Free of numpy, so that a screen can import it."""

from typing import Literal, Protocol

from msgspec import Struct

from ...units import Samples

Verdict = Literal["listening", "good", "too quiet", "clipping", "silent"]

# The piano must be sent a note this far ahead of the singer: longer than a quick note lasts.
LONGEST_ROUND_TRIP_MS = 150.0


class Levels(Struct, frozen=True, kw_only=True):
    level_db: float
    peak_db: float  # of the last two seconds
    floor_db: float
    clipping: bool  # in the last two seconds
    midi: float | None  # the note being sung
    verdict: Verdict  # on the last few seconds
    advice: str  # a sentence or two to go with the verdict


class Reading(Struct, frozen=True, kw_only=True):
    """The plain meter has only `levels`. A guided check also gives prompts, and then findings."""

    levels: Levels
    prompt: str = ""  # what to do now
    progress: float = 0.0  # of the whole check, 0 to 1
    done: bool = False
    passed: bool = False
    findings: tuple[str, ...] = ()
    round_trip_ms: float | None = None  # when it was measured


class Check(Protocol):
    def process(self, block: Samples, /) -> Samples: ...

    def reading(self) -> Reading: ...


def delay_warning(round_trip_ms: float) -> str | None:
    if round_trip_ms <= LONGEST_ROUND_TRIP_MS:
        return None
    return (
        f"A delay of {round_trip_ms:.0f} ms is too long to play in time. "
        "If anything is on Bluetooth, use a cable."
    )
