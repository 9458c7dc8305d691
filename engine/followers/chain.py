"""A length as a chain of looping states, as both Cont's and Jiang's hidden Markov models have."""

import numpy as np

from ..units import Floats, Ints

NEGLIGIBLE = 1e-30  # of the best hypothesis


def chain_for(frames: Floats, spread: float) -> tuple[Ints, Floats]:
    """How many states each event gets, and their chance of looping (Jiang 2020, section 2.4.1).

    M states that loop with probability p last M / (1 - p) frames, with variance M p / (1 - p)^2.
    `spread` is the standard deviation wanted, as a share of the length.
    """
    frames = np.maximum(frames, 1.0)
    states = np.maximum(1, np.round(frames / (1 + spread**2 * frames))).astype(np.int64)
    return states, np.maximum(0.0, 1 - states / frames)


def prune(weights: Floats, most: int) -> tuple[slice, Floats]:
    """Keep the `most` likeliest: the stretch that holds them, and its weights, summing to 1."""
    least = NEGLIGIBLE * weights.max()
    if len(weights) > most:
        least = max(least, np.partition(weights, -most)[-most])
    kept = weights >= least
    stretch = slice(int(kept.argmax()), len(kept) - int(kept[::-1].argmax()))
    weights = weights[stretch] * kept[stretch]
    return stretch, weights / weights.sum()
