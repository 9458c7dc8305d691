import numpy as np
import pytest

from collavoce.engine.followers.grubb.motion import (
    CELL_SECONDS,
    WINDOW_CELLS,
    convolve,
    distance_density,
)

# Convolutions, then his mean, median and variance in milliseconds.
TABLE_3_4 = [(1, 1199.99, 1184, 40701), (2, 1799.99, 1784, 61052), (3, 2399.99, 2384, 81403)]
TABLE_3_5 = [
    (5, 599.98, 582, 20356),
    (8, 899.97, 882, 30534),
    (11, 1199.96, 1182, 40712),
    (14, 1499.96, 1482, 50891),
    (17, 1799.95, 1782, 61069),
    (20, 2099.94, 2082, 71247),
    (23, 2399.93, 2382, 81425),
]
MS = 1000 * CELL_SECONDS * np.arange(WINDOW_CELLS)


@pytest.mark.parametrize(
    ("elapsed", "convolutions", "mean", "median", "variance"),
    [(0.6, *row) for row in TABLE_3_4] + [(0.1, *row) for row in TABLE_3_5],
)
def test_repeated_motion_gives_his_tables(elapsed, convolutions, mean, median, variance):
    position = step = distance_density(1.0, elapsed)
    for _ in range(convolutions):
        position = convolve(position, step)[:WINDOW_CELLS]
    assert position @ MS == pytest.approx(mean, abs=0.2)
    assert position @ (MS - mean) ** 2 == pytest.approx(variance, rel=0.001)
    # His medians are rounded up to a grid of 2 ms.
    assert np.interp(0.5, np.cumsum(position), MS + 5) == pytest.approx(median, abs=2.5)


def test_a_faster_singer_gets_further():
    assert distance_density(1.5, 0.4) @ MS == pytest.approx(600, abs=1)
