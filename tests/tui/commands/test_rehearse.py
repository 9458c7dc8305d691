"""The whole program, with its engine, on a pseudo-terminal. The demo needs no sound card."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from collavoce.engine.score.library import find_score
from collavoce.engine.score.reader import read_score
from support.pty_program import PATIENCE_SECONDS, Program

pytestmark = [
    pytest.mark.card,
    pytest.mark.skipif(sys.platform != "linux", reason="finds processes through /proc"),
]
COLOUR = re.compile(rb"\x1b\[(\d+;)*(3[0-8]|4[0-8]|9[0-7])(;\d+)*m")


@pytest.fixture(autouse=True)
def cached_song(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "demo-cache"))
    read_score(find_score("amazing-grace"))


def has_ended(pid):
    for _ in range(10 * PATIENCE_SECONDS):
        try:
            if Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z":
                return True
        except OSError:
            return True
        time.sleep(0.1)
    return False


def test_the_demo_survives_stray_bytes_a_pause_and_its_engine_then_leaves_nothing_behind():
    with Program("demo") as program:
        program.wait_for("FOLLOWING")
        program.type(b"\x1b[M\xa0\xff\xfe")
        program.read_for(0.5)
        program.process.send_signal(signal.SIGSTOP)
        program.read_for(0.2)
        program.process.send_signal(signal.SIGCONT)
        program.wait_for("Amazing Grace")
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


def test_a_plain_terminal_gets_ascii_without_colour_and_is_put_back_after_a_signal():
    with Program("demo", NO_COLOR="1", PYTHONIOENCODING="ascii", TERM="vt100") as program:
        program.wait_for("INTRODUCTION")
        program.read_for(0.5)
        program.process.terminate()
        assert program.wait_for_exit() == 128 + signal.SIGTERM
        assert program.left_terminal_as_it_was()
        assert b"####" in program.output and b"\\u" not in program.output
        assert not COLOUR.search(re.sub(rb"\x1b\[\d+;\d+H", b"", program.output))


def test_both_processes_end_with_the_terminal():
    with Program("demo", LANG="") as program:
        program.wait_for("█")
        engine = program.children()[0]
        program.hang_up()
        assert program.process.wait(PATIENCE_SECONDS) == 128 + signal.SIGHUP
        assert has_ended(engine)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["nowhere.musicxml"], "There is no file"), (["amazing-grace", "--from", "999"], "no bar")],
)
def test_bad_input_is_refused_before_the_screen_opens(arguments, cause):
    with Program("demo", *arguments) as program:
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
