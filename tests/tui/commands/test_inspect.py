import json

import pytest
from rich.cells import cell_len

from collavoce.tui.cli import main
from support.musicxml import musicxml


@pytest.fixture
def inspect(tmp_path, capsys):
    def run(music, *flags):
        path = tmp_path / "song.musicxml"
        header = "<movement-title>[bold]Air</movement-title>"
        path.write_text(musicxml(music, "C3:4 | G3:4", header=header), encoding="utf-8")
        assert main(["inspect", str(path), *flags]) == 0
        return capsys.readouterr().out

    return run


def test_json_has_what_programs_rely_on(inspect):
    facts = json.loads(inspect("{♩ = 72} C4:4/la/mi :| | r:2 D4:2", "--json", "--verse", "2"))
    expected = {
        "title": "[bold]Air",
        "parts": ["Voice", "Piano"],
        "followed": "Voice",
        "tempo": 72,
        "beats": 12,
        "bars": ["1", "1", "2"],
        "warnings": [],
    }
    assert {key: facts[key] for key in expected} == expected
    assert facts["notes"][1] == {"beat": 4, "length": 4, "midi": 60, "syllable": "mi"}
    assert facts["accompaniment"][2] == {"beat": 8, "length": 4, "midi": 55}
    assert facts["phrases"][0] == 0


def test_a_person_sees_the_order_the_words_and_the_warnings(inspect):
    printed = inspect("C4:2/Sing-/Hum- D4:2/ing/ming | E4:4+fermata/now/too :|")
    for expected in ("[bold]Air", "1-2, 1-2", "Singing now", "Humming too", "Fermatas", "No tempo"):
        assert expected in printed


def test_wide_characters_line_up_under_their_notes(inspect):
    lines = inspect("C4:2/さくら D4:2 | E4:4/よ").splitlines()
    place = next(index for index, line in enumerate(lines) if line.split() == ["C4", "D4", "E4"])
    assert cell_len(lines[place + 1].partition("よ")[0]) == lines[place].index("E4")


def test_a_phrase_on_one_note_is_shown_to_be_more_confusing_than_a_tune(inspect):
    monotone, tune = "C4/ah C4/ah C4/ah C4/ah", "C4/see E4/the G4/bright B4/moon"
    music = f"{monotone} | {monotone} | r:4 | {tune} | {tune}"
    facts = json.loads(inspect(music, "--json"))
    hard, easy = facts["phrase_confusions"]
    assert 0 < easy < facts["confusion"] < hard < 1
    printed = inspect(music)
    assert f"Confusion  {facts['confusion']:.2f}" in printed
    assert printed.index(f"confusion {hard:.2f}") < printed.index(f"confusion {easy:.2f}")


def test_an_unknown_language_is_refused(capsys):
    assert main(["inspect", "sakura", "--language", "klingon"]) != 0
    assert "choose from" in capsys.readouterr().err
