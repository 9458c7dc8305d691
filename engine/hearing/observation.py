"""What is known about the sound after each 10 ms of it."""

from dataclasses import dataclass

from ..units import Samples

RATE = 16_000  # everything is heard at this rate, whatever the device's
HOP = 160
HOP_SECONDS = HOP / RATE
WINDOW = 1024


@dataclass(slots=True)
class Observation:
    seconds: float  # how much has been heard
    samples: Samples  # the newest WINDOW of them, finite and free of echo; valid until the next hop
    level_db: float
    floor_db: float  # the room's noise, or what is left of our own sound if that is louder
    sounding: bool  # clearly above the floor
    midi: float | None  # None when there is no clear pitch
    periodicity: float  # 0 for noise, 1 for a steady tone
