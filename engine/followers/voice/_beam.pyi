import numpy as np
from numpy.typing import NDArray

from ...units import Samples
from .parameters import Parameters

def create(parameters: Parameters, prior: Samples, /) -> bytearray:
    """The state of a new beam, for a network whose classes were as common as `prior`."""

def start(state: bytearray, row: int, slowness: float, /) -> None:
    """Wait for the note after `row`. Only what was learnt of the singer's vowels is kept."""

def step(
    state: bytearray,
    notes: NDArray[np.void],
    heard: Samples,
    midi: float,
    entered: float,
    cued_row: int,
    cue_hops: float,
    /,
) -> tuple[int, float, float, float, float, float]:
    """Take a hop, naming a note once it has begun with probability `entered`. Gives a Verdict."""

def hypotheses(state: bytearray, /) -> bytes:
    """Three 32-bit floats for each: its row, its progress through that note, its probability."""
