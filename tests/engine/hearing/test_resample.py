import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collavoce.engine.hearing.resample import Resampler

RATES = [8000, 16000, 22050, 44100, 44101, 48000, 96000]


def sine(hz, rate):
    return np.sin(2 * np.pi * hz * np.arange(rate // 4) / rate).astype(np.float32)


@pytest.mark.parametrize("rate", RATES)
def test_a_tone_keeps_its_pitch_and_level(rate):
    heard = Resampler(rate, 16000).process(sine(1000, rate))[800:4000]
    assert np.abs(np.fft.rfft(heard))[200] == pytest.approx(1600, rel=0.01)


def test_what_is_too_high_does_not_fold_down():
    assert np.abs(Resampler(48000, 16000).process(sine(11000, 48000))[100:]).max() < 1e-3


@given(st.sampled_from(RATES), st.lists(st.integers(0, 2000), max_size=8))
def test_the_result_does_not_depend_on_the_blocks(rate, cuts):
    samples, resampler = sine(700, rate), Resampler(rate, 16000)
    pieces = [resampler.process(block) for block in np.split(samples, sorted(cuts))]
    assert np.array_equal(np.concatenate(pieces), Resampler(rate, 16000).process(samples))
