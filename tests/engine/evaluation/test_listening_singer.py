import numpy as np
import pytest
from pytest import approx

from collavoce.engine.evaluation.listening_singer import Outcome
from support.ensemble import three_minutes


@pytest.mark.parametrize("listener", ["slow to react", "timid"])
def test_the_tempo_holds_for_three_minutes(listener):
    outcome = three_minutes(listener)
    assert outcome.planned[-1] > 175
    assert abs(outcome.drift) < 0.03
    assert np.mean(np.abs(outcome.played - outcome.sung) < 0.1) > 0.9


def test_the_tempo_sinks_with_grubbs_rules():
    assert three_minutes("timid", "grubb").drift < -0.05


def test_drift_is_the_change_of_tempo_and_not_the_singers_rubato():
    lengths = np.random.default_rng(0).uniform(0.3, 1, 300)
    tempos = np.linspace(1, 0.9, 300)
    sung = np.cumsum(lengths / tempos)
    outcome = Outcome(np.cumsum(lengths), sung, sung, np.ones(299))
    assert (outcome.drift, outcome.pull) == approx((-0.1, -0.05), abs=0.003)
