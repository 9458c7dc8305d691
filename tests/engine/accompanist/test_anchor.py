import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from collavoce.engine.accompanist.anchor import Anchor


def after(*slownesses):
    """Notes of half a second, after twenty seconds at a slowness of 1 that was told wrong."""
    anchor = Anchor(1.25)
    for slowness in (1.2, 1.1, *[1.0] * 40, *slownesses):
        anchor.hear(slowness, 0.5)
    return anchor


def test_the_singer_sets_the_tempo():
    assert (after().slowness, after().lean_seconds) == approx((1, 0))


@pytest.mark.parametrize(("slowness", "side"), [(1.03, 1), (0.97, -1)])
def test_it_leans_against_a_small_drift(slowness, side):
    anchor = after(*[slowness] * 16)
    assert side * anchor.lean_seconds > 0.015
    assert anchor.slowness == approx(1, abs=0.003)


@pytest.mark.parametrize(("slowness", "seconds"), [(1.3, 15), (0.75, 15), (1.05, 180)])
def test_it_gives_way_to_a_change_that_is_large_or_lasting(slowness, seconds):
    anchor = after(*[slowness] * 2 * seconds)
    assert abs(anchor.slowness - slowness) < abs(1 - slowness) / 2


@given(st.lists(st.floats(0.1, 10), max_size=100))
def test_it_never_leans_far(slownesses):
    assert abs(after(*slownesses).lean_seconds) < 0.07
