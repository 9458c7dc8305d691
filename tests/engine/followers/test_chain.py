import numpy as np
import pytest

from collavoce.engine.followers.chain import chain_for, prune


def test_a_row_of_states_lasts_as_long_and_varies_as_much_as_asked():
    frames = np.array([20.0, 50.0, 400.0])
    states, loops = chain_for(frames, 0.3)
    assert states / (1 - loops) == pytest.approx(frames)
    assert np.sqrt(states * loops) / (1 - loops) == pytest.approx(0.3 * frames, rel=0.05)


def test_the_beam_keeps_the_likeliest_however_far_apart():
    kept, weights = prune(np.array([1.0, 6, 2, 1, 4, 0]), 2)
    assert kept == slice(1, 5)
    assert weights == pytest.approx([0.6, 0, 0, 0.4])
