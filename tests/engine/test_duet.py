"""With the real hearing and follower, and the simulated singer."""

import numpy as np
import pytest
from pytest import approx

from collavoce.engine import controls
from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.options import Options
from collavoce.engine.score.library import find_score
from collavoce.engine.score.reader import read_score
from collavoce.engine.session import Session
from support.ensemble import WORDS, Accompanied
from support.following import hiss
from support.outside import outside_data
from support.tunes import tune

LINE = "60 62 64:0.5 65:0.5 67 69 67 65:2 "
SONG = tune(f"r:8 {LINE} r:8 | {LINE}", tempo=130, piano=True, words=WORDS)
DRILL = tune(f"{LINE} | 72 71 69 67 64 62 60:2", tempo=130, piano=True, words=WORDS)


def assert_in_time_and_together(score, singer):
    played = Accompanied(score, sing(score, singer))
    solos = list(played.solos())
    assert solos
    for paces in solos:
        assert paces == approx(np.median(paces), rel=0.02)
        assert np.median(paces) == approx(1, abs=0.15)
    assert np.abs(played.lateness_at_entries()).max() < 0.15
    assert np.mean(np.abs(played.lateness()) < 0.1) > 0.8


def test_a_bundled_song_has_its_introduction_in_time_and_the_piano_is_there_at_the_entry():
    score = read_score(find_score("santa-lucia"))
    assert_in_time_and_together(score, Singer(route=range(30)))


@pytest.mark.parametrize("song", ["Schubert-An_die_Musik_D_547", "Chopin-Zyczenie"])
def test_so_has_a_real_song_and_its_interludes(song):
    assert_in_time_and_together(read_score(outside_data("scores/songs") / f"{song}.mxl"), Singer())


@pytest.mark.parametrize(("late", "within"), [(2.0, 0.15), (-0.5, 0.25), (-2.0, 0.4)])
def test_the_piano_is_with_a_singer_who_comes_in_late_or_early(late, within):
    """Long before its time, an entry might be talk, and takes a little longer to believe."""
    played = Accompanied(SONG, sing(SONG, Singer(late_seconds=late, breaths={8: late})))
    assert np.abs(played.lateness_at_entries()).max() < within
    assert np.abs(played.lateness()[[2, 3, 10, 11]]).max() < 0.15


def drilling(*commands):
    events = []
    session = Session(DRILL, Options(), 16_000, on_hop=lambda hop: events.append(hop.event))
    for command in commands:
        session.handle(command)
    return session, lambda: [event.kind for event in events if event]


def silence(seconds):
    return hiss(seconds, 2e-4)


def test_hands_free_the_singer_starts_a_loop_and_it_goes_round():
    session, kinds = drilling(controls.Loop((0.0, 8.0)), controls.Arm(True))
    session.process(silence(2))
    assert not session.running
    for run in range(2):
        session.process(sing(DRILL, Singer(run=run, route=range(8))).audio)
        assert session.snapshot().state == "lead-in"
        session.process(silence(1))
    assert kinds() == ["start", "loop", "loop"]


def test_a_singer_who_sings_on_for_a_moment_after_a_restart_is_still_led_in():
    session, _ = drilling(controls.Start(lead_in=False))
    sung = sing(DRILL)
    pressed = round(sung.seconds[4] * sung.rate)
    session.process(sung.audio[:pressed])
    session.handle(controls.RestartPhrase())
    session.process(sung.audio[pressed : pressed + round(0.8 * sung.rate)])
    session.process(silence(3))
    now = session.snapshot()
    assert (now.state, now.waiting_for, now.beat) == ("waiting", 0, 0)
