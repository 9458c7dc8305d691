import numpy as np
import pytest
import soundfile

from collavoce.engine.errors import CollavoceError
from collavoce.engine.evaluation.paper_training import calibrate_cont, train_cont
from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.followers import make_follower
from collavoce.engine.followers.cont.features import AVERAGED_FRAMES, FeatureExtractor
from collavoce.engine.followers.cont.follower import VARIANTS, ContFollower
from collavoce.engine.followers.cont.level import Level
from collavoce.engine.followers.cont.maps import ATTACK, REST, SUSTAIN
from collavoce.engine.followers.fitted import save_fitted, user_path
from collavoce.engine.hearing.observation import RATE, WINDOW
from support.following import beliefs, hiss, lateness, positions, tone
from support.tunes import tune

SONG = tune("60 64 67 72:2 r 69 65 62 67 60:2", tempo=130, words="ta ki so ta ku sa ti to ka")


@pytest.fixture(scope="module")
def performance():
    return sing(SONG, Singer(seed=1, late_seconds=0.6, vibrato=0.2))


def measured(samples):
    return FeatureExtractor().measure(samples[-WINDOW:])


def written(path, samples):
    soundfile.write(path, samples, RATE)
    return path


def assert_followed(follower, performance):
    found = positions(follower, performance.audio)
    assert np.abs(lateness(found, performance.beats, performance.seconds)).max() < 0.3


def test_the_peak_structure_matches_the_sung_note_and_not_its_neighbour():
    psm = measured(tone(69, 0.1)).psm
    assert psm[69] > 0.9 > 0.2 > psm[71]


def test_the_balance_is_one_in_a_vowel_and_zero_in_white_noise():
    assert measured(tone(60, 0.1)).balance == pytest.approx(1, abs=0.01)
    assert measured(hiss(0.1)).balance == pytest.approx(0, abs=0.25)


def test_the_moving_average_spreads_a_jump_in_energy_over_the_next_frames():
    extractor, frame = FeatureExtractor(), tone(60, 0.1)[-WINDOW:]
    heard = [extractor.measure(frame * gain) for gain in [1] + [np.e] * (AVERAGED_FRAMES + 1)]
    assert [one.dlog for one in heard[:3]] == pytest.approx([0, 1, 0], abs=1e-4)
    spread = [0, 0] + [1 / AVERAGED_FRAMES] * (AVERAGED_FRAMES - 1) + [0]
    assert [one.mdlog for one in heard] == pytest.approx(spread, abs=1e-4)


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_design_follows_a_plain_song(variant, performance):
    assert_followed(ContFollower(SONG, None, variant), performance)


def test_a_man_may_sing_it_an_octave_down():
    assert_followed(ContFollower(SONG), sing(SONG, Singer(seed=1, tuning=-12, vibrato=0.2)))


def test_one_recording_and_its_score_train_the_follower_that_is_then_used(tmp_path, performance):
    before = beliefs(make_follower("cont", SONG), performance.audio)
    fitted = train_cont([(written(tmp_path / "me.wav", performance.audio), SONG)])
    assert fitted["loge"][REST, 0] < fitted["loge"][SUSTAIN, 0] - 2
    assert fitted["mdlog"][ATTACK, 0] > fitted["mdlog"][SUSTAIN, 0]
    save_fitted(user_path("cont"), fitted)
    assert beliefs(make_follower("cont", SONG), performance.audio) != before
    assert_followed(make_follower("cont", SONG), sing(SONG, Singer(seed=1, run=1, vibrato=0.2)))


def test_a_recording_of_something_else_trains_nothing(tmp_path):
    other = written(tmp_path / "other.wav", np.concatenate((hiss(1), tone(61, 1))))
    with pytest.raises(CollavoceError, match="recording of this score"):
        train_cont([(other, SONG)])


@pytest.mark.parametrize("gain", [0.02, 2])
def test_a_fortissimo_sets_the_level_whatever_the_microphones_gain(tmp_path, gain):
    loudest = gain * tone(67, 1)
    level = Level(calibrate_cont(written(tmp_path / "ff.wav", np.append(hiss(0.3, 1e-5), loudest))))
    softer = measured(loudest / np.e).loge
    assert level.adjust(softer, pitched=True) == pytest.approx(-1, abs=0.4)


def test_silence_calibrates_nothing(tmp_path):
    with pytest.raises(CollavoceError, match="one loud note"):
        calibrate_cont(written(tmp_path / "ff.wav", hiss(1)))
