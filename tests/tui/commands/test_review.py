import json

import numpy as np

from collavoce.engine.evaluation.singer import Singer
from collavoce.tui.cli import main
from support.sung_takes import stored, sung_take, three_phrases

SONG = three_phrases()


def test_a_teacher_reads_what_went_wrong_and_where(capsys):
    first = Singer(route=range(10), intonation=0, off_pitch={1: -0.5, 3: 2})
    sung_take(SONG, first, Singer(route=range(6, 18), intonation=0, missed=[14]))
    assert main(["review"]) == 0
    printed = capsys.readouterr().out
    for line in (
        "15 of 18 notes in tune, 1 flat, 1 wrong, 1 missed.",
        "Phrase 1, bar 1: The day is done and gone",
        '- bar 1, beat 4: "done" wrong note (G4 for F4)',
        '- bar 5, beat 3: "un-" missed',
        ", in bar 3.",
        "Weakest: phrase 1",
    ):
        assert line in printed
    assert '"day" 4' in printed or '"day" 5' in printed


def test_a_pitch_that_sinks_through_the_song_is_pointed_out(capsys):
    sung_take(SONG, Singer(drift=-0.8))
    assert main(["review", "test tune"]) == 0
    assert "The pitch sank by" in capsys.readouterr().out


def test_a_program_reads_the_same_as_json(capsys):
    take = sung_take(SONG, Singer(route=range(6), missed=[3]))
    assert main(["review", take.name, "--json"]) == 0
    [phrase] = json.loads(capsys.readouterr().out)["phrases"]
    assert phrase["notes"][3]["verdict"] == "missed"


def test_an_export_ends_with_the_line_that_fetches_it(private_home, capsys):
    stored(SONG, np.zeros(16_000, np.float32))
    assert main(["review", "--export", str(private_home)]) == 0
    printed = capsys.readouterr().out
    [picture] = private_home.glob("*/review.png")
    assert "No singing" in printed
    assert printed.splitlines()[-1].startswith("scp -r") and str(picture.parent) in printed


def test_with_no_such_take_it_says_what_to_do(capsys):
    assert main(["review"]) == main(["review", "aria"]) == 1
    complaints = capsys.readouterr().err
    assert "no takes yet" in complaints and "collavoce takes" in complaints
