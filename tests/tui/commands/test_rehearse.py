"""The whole program, with its engine, on a pseudo-terminal. The demo needs no sound card."""

import os
import random
import re
import signal
import subprocess
import sys

import numpy as np
import pytest

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.score.library import songs_folder
from collavoce.engine.score.reader import read_score
from collavoce.engine.takes.store import list_takes
from support.cards import jack_card, no_card
from support.cards_singing import JackRoom
from support.engines import recording_of, short_song, wait_for
from support.processes import is_running
from support.pty_program import PATIENCE_SECONDS, Program

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds processes through /proc")
COLOUR = re.compile(rb"\x1b\[(\d+;)*(3[0-8]|4[0-8]|9[0-7])(;\d+)*m")


@pytest.fixture(autouse=True)
def song(tmp_path):
    with no_card():
        yield short_song(tmp_path)


def has_ended(pid):
    return wait_for(lambda: not is_running(pid))


def test_the_demo_survives_stray_bytes_a_pause_and_its_engine_then_leaves_nothing_behind(song):
    with Program("demo", song) as program:
        program.wait_for("FOLLOWING")
        program.type(b"\x1b[M\xa0\xff\xfe")
        program.read_for(0.5)
        program.process.send_signal(signal.SIGSTOP)
        program.read_for(0.2)
        program.process.send_signal(signal.SIGCONT)
        program.wait_for("phrase")
        program.type(b"r")
        program.wait_for("COME IN")
        os.kill(program.children()[0], signal.SIGKILL)
        program.wait_for("The engine stopped")
        program.wait_for("READY")
        engine = program.children()[0]
        program.type(b"q")
        assert program.wait_for_exit() == 0
        assert program.left_terminal_as_it_was() and has_ended(engine)
        assert COLOUR.search(program.output)


def test_a_plain_terminal_gets_ascii_without_colour_and_is_put_back_after_a_signal(song):
    with Program("demo", song, NO_COLOR="1", PYTHONIOENCODING="ascii", TERM="vt100") as program:
        program.wait_for("####")
        program.process.terminate()
        assert program.wait_for_exit() == 128 + signal.SIGTERM
        assert program.left_terminal_as_it_was()
        assert program.output.isascii() and b"\\u" not in program.output
        assert not COLOUR.search(re.sub(rb"\x1b\[\d+;\d+H", b"", program.output))


def test_both_processes_end_with_the_terminal(song):
    with Program("demo", song, LANG="") as program:
        program.wait_for("█")
        engine = program.children()[0]
        program.hang_up()
        assert program.process.wait(PATIENCE_SECONDS) == 128 + signal.SIGHUP
        assert has_ended(engine)


def test_an_idle_screen_sends_nothing_even_with_a_dialog_open(song):
    with Program("demo", song) as program:
        program.wait_for("FOLLOWING")
        program.type(b" ?")
        program.wait_for("From the top")
        program.read_until(lambda: not program.read_for(1))
        program.type(b"?")
        program.wait_for("READY")


def test_the_bar_typed_for_one_song_is_not_asked_of_the_next(song):
    songs_folder().mkdir(parents=True)
    short_song(songs_folder(), "C4/Only D4/one E4/bar F4/here", "C3 G3 E3 G3")
    with Program("demo", song, "--from", "3") as program:
        program.wait_for("phrase")
        program.type(b"s")
        program.wait_for("Your songs")
        program.type(b"\r")
        program.wait_for("Only")


def test_a_screen_killed_in_mid_song_leaves_the_take_whole(song):
    with Program(song, "--sing", recording_of(song), "--start") as program:
        program.wait_for("FOLLOWING")
        program.read_until(lambda: any(take.seconds > 1 for take in list_takes()[0]))
        engine = program.children()[0]
        program.process.kill()
        assert has_ended(engine)
    [take] = list_takes()[0]
    assert take.events()[-1].kind == "stop"


@pytest.mark.card
def test_keys_mashed_through_a_song_leave_no_note_sounding(song):
    def loudest(keys):
        with JackRoom(np.zeros(24_000)) as room:
            program.type(keys)
            program.read_until(room.done)
        return abs(room.played).max()

    chance = random.Random(0)
    arrows_and_pedal = [b"\x1b[" + code for code in (b"A", b"B", b"C", b"D", b"5~", b"6~")]
    keys = [*(bytes([key]) for key in b"   rr0labnv+-[]fh"), *arrows_and_pedal, b"mm"]
    voice = sing(read_score(song), Singer(seed=1), rate=48_000).audio
    with jack_card(), Program(song, "--start") as program:
        program.wait_for("phrase")
        engine = program.children()[0]
        with JackRoom(voice) as room:
            while not room.done():
                program.type(b"".join(chance.choices(keys, k=chance.randint(1, 3))))
                program.read_for(0.1)
        program.type(b"s")  # which stops the song, however the keys left it
        program.wait_for("Bundled songs")
        program.type(b"\x1b")
        program.wait_for("phrase")
        program.read_for(2)
        silence, a_note = loudest(b""), loudest(b"n")
        assert silence < a_note / 300
        assert program.children()[0] == engine
        program.quit()
    assert not list_takes()[1]


def test_bad_input_is_refused_before_the_screen_opens(song):
    for arguments, cause in [
        (["nowhere.musicxml"], "There is no file"),
        ([song, "--from", "999"], "no bar"),
        ([song], "No microphone"),
    ]:
        with Program(*arguments) as program:
            assert program.wait_for_exit() == 1
            assert cause in program.output.decode() and len(program.output.splitlines()) <= 2
            assert b"\x1b" not in program.output and program.left_terminal_as_it_was()


def test_without_a_terminal_it_says_so_and_has_not_loaded_numpy():
    check = (
        "import sys; from collavoce.tui.cli import main; main([]);"
        "import collavoce.tui.screens.takes; print({'numpy', 'music21'} & set(sys.modules))"
    )
    result = subprocess.run([sys.executable, "-c", check], input="", capture_output=True, text=True)
    assert "ssh -t" in result.stderr and result.stdout == "set()\n"
