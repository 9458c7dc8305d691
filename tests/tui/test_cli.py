import os
import subprocess
import sys

import pytest

from collavoce.tui.cli import COMMANDS, main
from support.pty_program import COLLAVOCE


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)], ids=str)
def test_every_help_has_an_example(command, capsys):
    with pytest.raises(SystemExit) as stop:
        main([*command, "--help"])
    assert stop.value.code == 0
    assert " ".join(["  collavoce", *command]) in capsys.readouterr().out.split("example")[1]


def test_help_loads_no_heavy_library():
    script = f"""
import contextlib, sys
from collavoce.tui.cli import main
for command in {list(COMMANDS)}:
    with contextlib.suppress(SystemExit):
        main([command, "--help"])
sys.exit(", ".join({{"numpy", "music21", "textual", "sounddevice"}} & set(sys.modules)) or None)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")


@pytest.mark.parametrize("tempo", ["fast", "nan", "-3", "1e9"])
def test_a_bad_value_gets_two_lines_that_name_a_good_one(tempo, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["follow", "sakura", "me.wav", "--tempo", tempo])
    cause, cure = capsys.readouterr().err.splitlines()
    assert stop.value.code == 2
    assert f"'{tempo}' is not a number from" in cause
    assert "--help" in cure


@pytest.mark.parametrize(
    ("typed", "completion"),
    [
        ("collavoce cal", "calibrate"),
        ("collavoce gree", "greensleeves"),
        ("collavoce inspect sak", "sakura"),
        ("collavoce follow --follower puc", "puckette"),
    ],
)
def test_the_shell_completes_commands_songs_and_choices(typed, completion, tmp_path):
    answer = tmp_path / "answer"
    asking = {
        "_ARGCOMPLETE": "1",
        "_ARGCOMPLETE_STDOUT_FILENAME": str(answer),
        "COMP_LINE": typed,
        "COMP_POINT": str(len(typed)),
    }
    subprocess.run(COLLAVOCE, env=os.environ | asking, check=True)
    assert answer.read_text().split() == [completion]
