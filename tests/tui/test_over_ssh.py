"""A rehearsal through a real sshd, on the practice machine's (virtual) sound card."""

import numpy as np
import pytest
import soundfile

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.score.reader import read_score
from collavoce.engine.takes.store import list_takes
from support.cards import jack_card
from support.cards_singing import JackRoom
from support.engines import short_song, wait_for
from support.ssh import ssh_server

pytestmark = pytest.mark.card
RATE = 48_000


def test_a_rehearsal_that_is_cut_off_is_kept_and_goes_on_at_the_next_login(tmp_path):
    song = short_song(tmp_path)
    phrase = sing(read_score(song), Singer(seed=1, route=range(7, 11)), rate=RATE).audio
    with jack_card(RATE), ssh_server(tmp_path) as log_in:
        with log_in(song, "--from", "3") as first:
            first.wait_for("READY", "█")
            first.type(b"m")
            with JackRoom(phrase) as room:
                first.wait_for("Microphone check", "A4")
            first.type(b"m ")
            first.wait_for("WAITING")
            first.type(b"r")
            first.wait_for("COME IN")
            with log_in(song) as second:
                second.wait_for("in use by")
                second.quit()
            with JackRoom(phrase) as room:
                first.wait_for("FOLLOWING")
                first.read_until(lambda: room.frames > RATE)
                first.process.kill()
        wait_for(lambda: [t for t in list_takes()[0] if t.events()[-1].kind == "stop"])
        [take] = list_takes()[0]
        assert [event.kind for event in take.events()] == ["start", "restart", "stop"]
        assert np.abs(soundfile.read(take.voice)[0][-8000:]).max() > 0.02

        with log_in() as again:
            again.wait_for("Go on at bar 3")
            again.type(b"\r")
            again.wait_for("READY", "You come in on A4")
            again.type(b"t")
            again.wait_for("take 1 of 1")
            again.quit()
