import numpy as np
from numpy.typing import NDArray

from ...units import Samples

def step(
    layers: Samples,
    look_back: NDArray[np.int32],
    head: Samples,
    group_ends: NDArray[np.int32],
    past: Samples,
    features: Samples,
    output: Samples,
    hop: int,
    /,
) -> None: ...
