"""What every follower must do, whatever its method."""

from functools import cache

import numpy as np
import pytest

from collavoce.engine.errors import CollavoceError
from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.followers import make_follower
from collavoce.engine.hearing.observation import HOP, RATE
from collavoce.engine.options import FOLLOWERS
from collavoce.engine.score.model import PlayedNote
from support.following import beliefs, hiss, lateness, positions, tone
from support.tunes import tune

pytestmark = pytest.mark.parametrize("name", FOLLOWERS)

SONG = tune(
    "r 60 64 67 72:2 r | 69 65 62 67 64 60:2",
    tempo=140,
    words="ta ki so ta me ku sa ti to ka so",
)
SECOND_PHRASE = SONG.phrases[1]


@cache
def sung(**manner):
    return sing(SONG, Singer(seed=1, vibrato=0.2, **manner))


def started(name, score=SONG, beat=0.0, pace=1.0):
    follower = make_follower(name, score)
    follower.start(beat, pace)
    return follower


def until(performance, note, extra=0.0):
    return performance.audio[: round((performance.seconds[note] + extra) * RATE)]


def assert_followed(follower, performance):
    found = positions(follower, performance.audio)
    *_, second_worst, worst = np.sort(abs(lateness(found, performance.beats, performance.seconds)))
    assert second_worst < 0.3
    assert worst < 0.5


@pytest.mark.parametrize("pace", [0.85, 1.15])
def test_it_follows_a_singer_at_another_tempo_than_it_was_told(name, pace):
    assert_followed(started(name, pace=pace), sung())


def test_it_follows_a_transposed_song(name):
    follower = started(name)
    follower.transpose(-3)
    assert_followed(follower, sung(tuning=-3))


def test_it_starts_anywhere(name):
    assert_followed(started(name, beat=SECOND_PHRASE - 0.5), sung(route=range(4, 10)))


def test_starting_again_forgets_the_place(name):
    follower = started(name)
    beliefs(follower, until(sung(), 6))
    follower.start(0.0, 1.0)
    assert_followed(follower, sung())


def test_every_belief_is_in_range(name):
    for belief in beliefs(started(name), sung().audio):
        assert belief.beat is None or SONG.notes[0].beat - 0.5 <= belief.beat <= SONG.beats + 0.1
        assert 0 <= belief.confidence <= 1
        assert 30 < belief.tempo < 600


def test_its_density_is_a_probability_that_lies_where_the_singer_is(name):
    follower = started(name)
    edges = np.arange(-1.0, 16.0)
    assert follower.density(edges).sum() <= 1 + 1e-6
    belief = beliefs(follower, until(sung(), 3, extra=0.4))[-1]
    density = follower.density(edges)
    assert density.min() >= -1e-12
    assert density.sum() == pytest.approx(1, abs=0.02)
    assert density[(edges[:-1] >= 4) & (edges[:-1] < 6)].sum() > 0.8
    assert belief.confidence > 0.6


def test_the_past_does_not_depend_on_what_comes_after(name):
    opening = until(sung(), 3)
    hops = len(opening) // HOP
    other = np.concatenate((opening, tone(75, 0.3)))
    assert beliefs(started(name), other)[:hops] == beliefs(started(name), until(sung(), 5))[:hops]


@pytest.mark.parametrize("level", [0, 1e-4, 0.1])
def test_silence_and_steady_noise_do_not_start_the_song(name, level):
    assert np.isnan(positions(started(name), hiss(3, level))).all()


def test_it_waits_for_a_singer_who_stops_and_goes_on_with_them(name):
    performance = sing(SONG, Singer(seed=1, vibrato=0.2, breaths={2: 4.0}))
    found = positions(started(name), performance.audio)
    errors = lateness(found, performance.beats, performance.seconds)
    assert errors[3:].min() > -0.3  # Grubb's may anticipate the one note that it expects
    assert errors[3:].max() < 0.3


def test_broken_and_clipped_samples_do_no_harm(name):
    broken = np.resize([np.nan, np.inf, -np.inf, 1e30], 5 * HOP)
    audio = np.concatenate((until(sung(), 2), broken, np.sign(hiss(0.5)), np.zeros(RATE // 2)))
    follower = started(name)
    last = beliefs(follower, audio)[-1]
    assert np.isfinite([last.beat, last.tempo, last.confidence]).all()
    assert np.isfinite(follower.density(np.arange(16.0))).all()


@pytest.mark.parametrize("text", ["60", "r:3 21:0.01 108:0.01 60:40"])
def test_singing_on_past_the_end_of_an_odd_score_does_no_harm(name, text):
    score = tune(text, tempo=400)
    last = beliefs(started(name, score), np.concatenate((hiss(0.2), tone(60, 8))))[-1]
    assert last.beat is None or last.beat <= score.beats + 0.1


def test_a_pianist_is_followed_or_sent_to_a_follower_that_can(name):
    hands = tuple(PlayedNote(n.beat, n.length, n.midi - gap) for n in SONG.notes for gap in (0, 8))
    score = tune("r 60 64 67 72:2 r | 69 65 62 67 64 60:2", tempo=140, followed_chords=hands)
    if name.startswith("jiang"):
        audio = sung(rubato=0, variation=0).audio
        lower = sung(rubato=0, variation=0, tuning=-8).audio
        assert np.nanmax(positions(started(name, score), audio + lower)) >= SONG.notes[-1].beat
    else:
        with pytest.raises(CollavoceError, match="--follower jiang-tempo"):
            make_follower(name, score)
