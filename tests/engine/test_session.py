import numpy as np
import pytest
from pytest import approx

from collavoce.engine import controls
from collavoce.engine.accompanist.strokes import programs_of
from collavoce.engine.errors import CollavoceError
from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.options import Options
from collavoce.engine.score.model import PlayedNote
from collavoce.engine.session import Session
from collavoce.engine.sound.synth import Synth
from support.tunes import tune

SONG = tune("r:2 60 62 64 65 | 67 69 71 72:3", tempo=140, piano=True)


def started(rate, rows=None, **choices):
    session = Session(
        SONG,
        Options(),
        rate,
        synth=Synth(rate, programs_of(SONG)),
        on_hop=None if rows is None else lambda hop: rows.append(hop.row),
        **choices,
    )
    session.handle(controls.Start())
    return session


@pytest.mark.parametrize("rate", [11_025, 44_100])
def test_the_result_does_not_depend_on_how_the_input_is_cut(rate):
    voice = sing(SONG, rate=rate).audio[: 3 * rate]
    cuts = np.sort(np.random.default_rng(0).integers(0, len(voice), 600))
    whole_rows, cut_rows = [], []
    whole = started(rate, whole_rows, cancel_echo=True).process(voice)
    session = started(rate, cut_rows, cancel_echo=True)
    pieces = [session.process(block) for block in np.split(voice, np.repeat(cuts, 2))]
    assert whole.shape == (len(voice), 2)
    assert whole.std() > 0.01
    assert np.array_equal(whole, np.concatenate(pieces))
    assert whole_rows == cut_rows


@pytest.mark.parametrize("fault", [np.nan, np.inf, 1e30, 1.0, 0.0])
def test_a_spell_of_bad_samples_harms_nothing(fault):
    sung = sing(SONG, Singer(late_seconds=1.5))
    sung.audio[4000:12000] = fault
    rows = []
    sound = started(sung.rate, rows, cancel_echo=True).process(sung.audio)
    assert np.abs(sound).max() < 1
    for note in (1, 6):
        row = rows[round(100 * sung.seconds[note])]
        assert row.accompaniment_beat == approx(sung.beats[note], abs=0.4)


def test_with_nobody_singing_the_piano_does_not_follow_its_own_echo():
    introduction = [(n, 60 + (0, 2, 4, 5)[n % 4]) for n in range(8)]
    score = tune(
        "r:4 60 62 64 65",
        tempo=140,
        piano=True,
        accompaniment=tuple(PlayedNote(beat, 1, midi, 1) for beat, midi in introduction),
    )
    session = Session(score, Options(), 16_000, synth=Synth(16_000, [0, 0]), cancel_echo=True)
    session.handle(controls.Start())
    noise = np.random.default_rng(0).normal(0, 2e-4, (150, 480)).astype(np.float32)
    echo = np.zeros(480, np.float32)
    for block in noise:
        echo = 0.5 * session.process(block + echo)[:, 0]
    assert session.snapshot().state == "waiting"
    assert session.snapshot().beat == approx(4, abs=0.05)


@pytest.mark.parametrize(
    "control", [controls.GiveNote(), controls.Start(), controls.RestartPhrase()], ids=repr
)
def test_the_sound_answers_within_a_few_hops(control):
    session = Session(SONG, Options(), 48_000, synth=Synth(48_000, programs_of(SONG)))
    assert np.abs(session.process(np.zeros(5000, np.float32))).max() < 1e-4
    session.handle(control)
    assert np.abs(session.process(np.zeros(2400, np.float32))).max() > 0.01


def test_a_corrected_latency_is_allowed_for_at_once():
    rows = []
    session = started(16_000, rows)
    session.process(np.zeros(8000, np.float32))
    session.latency_seconds += 0.105
    session.process(np.zeros(160, np.float32))
    moved_seconds = (rows[-1].accompaniment_beat - rows[-2].accompaniment_beat) * 60 / 140
    assert moved_seconds == approx(0.01 - 0.105, abs=1e-4)


def test_the_snapshot_has_the_density_around_the_singer():
    sung = sing(SONG)
    session = started(sung.rate)
    session.process(sung.audio[: round((sung.seconds[4] + 0.2) * sung.rate)])
    now = session.snapshot()
    assert now.state == "following"
    assert sum(now.density) == approx(1, abs=0.05)
    assert now.density_beat + now.density_step * np.argmax(now.density) == approx(6.5, abs=0.6)


def test_an_unknown_accompanist_is_named():
    with pytest.raises(CollavoceError, match="pianist, grubb"):
        Session(SONG, Options(accompanist="organist"), 16_000)
