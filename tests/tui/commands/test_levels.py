import signal
import subprocess
import sys

import numpy as np
import pytest

from collavoce.engine.settings import read_settings
from collavoce.tui.cli import main
from support.cards import jack_card, no_card
from support.pretend_card import RATE, in_room
from support.pty_program import Program
from support.rooms import held_note, hiss, room_response


def sung(db):
    return np.pad(held_note(RATE, 1.5, db), (RATE // 2, 0)) + hiss(RATE, 2)


@pytest.mark.parametrize(
    ("microphone", "code", "words"),
    [
        (sung(-20), 0, ("good:", "level -20 dB", "note A3", "noise floor -7")),
        (sung(-55), 1, ("too quiet:", "Turn the microphone up")),
        (sung(0), 1, ("clipping:", "peak 0 dB (clipped)", "Turn the microphone down")),
        (hiss(RATE, 2), 1, ("silent:", "no note", "No voice")),
        (np.zeros(RATE), 1, ("silent:", "only zeros")),
    ],
)
def test_it_listens_for_a_while_and_gives_a_verdict(microphone, code, words, capsys):
    with in_room(microphone):
        assert main(["levels", "--seconds", "2"]) == code
    out = capsys.readouterr().out
    assert all(word in out for word in words), out
    assert "\x1b" not in out


def test_the_verdict_is_on_the_whole_time_and_not_just_its_end(capsys):
    with in_room(np.concatenate([sung(-20), hiss(RATE, 7)])):
        assert main(["levels", "--seconds", "9"]) == 0
    assert "note A3" in capsys.readouterr().out


def test_the_guided_check_prompts_in_turn_and_then_advises(capsys):
    loud, soft = (np.pad(held_note(RATE, 3, db), (RATE, 0)) for db in (-16, -40))
    voice = np.pad(np.concatenate([loud, soft]), (0, 8 * RATE)) + hiss(RATE, 16)
    with in_room(voice, room_response(RATE, 0.11)):
        assert main(["levels", "--guided"]) == 1
    lines = capsys.readouterr().out.splitlines()
    expected = ("loudest", "softest", "stay quiet", "Turn the loudspeaker down")
    assert all(words in line for words, line in zip(expected, lines, strict=True))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["levels"], "No microphone was found"),
        (["calibrate"], "No microphone was found"),
        (["levels", "--guided", "--soundfont", "gone.sf2"], "gone.sf2 does not exist"),
    ],
)
def test_what_is_missing_is_named_in_two_lines(words, cause, capsys):
    with no_card():
        assert main(words) == 1
    out, err = capsys.readouterr()
    assert cause in err and len(err.splitlines()) == 2 and not out


def test_the_meter_does_not_wait_for_the_big_libraries():
    program = (
        "import sys, collavoce.tui.commands.levels; assert 'numpy' not in sys.modules;"
        "import collavoce.tui.checking, collavoce.engine.sound.checks.timed_meter;"
        "assert not {'textual', 'scipy', 'music21', 'fluidsynth'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.card
def test_the_live_meter_answers_its_keys_and_leaves_the_terminal_as_it_was():
    with jack_card(), Program("levels") as program:
        program.wait_for("noise floor")
        program.type(b" ")
        program.wait_for("your loudest")
        program.type(b"d")
        program.wait_for("cannot hear")
        program.type(b"q")
        assert program.wait_for_exit() == 0
        assert program.left_terminal_as_it_was()
    assert read_settings()[0].round_trips == ()


@pytest.mark.card
@pytest.mark.parametrize("ending", ["signal", "server"])
def test_it_tidies_up_when_it_is_ended_from_outside(ending):
    with jack_card() as server, Program("levels") as program:
        program.wait_for("noise floor")
        if ending == "signal":
            program.process.send_signal(signal.SIGTERM)
        else:
            server.freeze()
            program.wait_for("The sound card stopped")
        assert program.wait_for_exit() > 0
        assert program.left_terminal_as_it_was()
        assert program.output.rfind(b"\x1b[?25h") > program.output.rfind(b"\x1b[?25l")
        assert b"Traceback" not in program.output
