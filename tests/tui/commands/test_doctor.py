import subprocess

import pytest

from collavoce.engine import places
from collavoce.tui.cli import main
from support.cards import jack_card, no_card
from support.pty_program import COLLAVOCE


def test_each_fault_is_named_with_its_cure(tmp_path, capsys):
    places.settings_file().parent.mkdir(parents=True)
    places.settings_file().write_text("[")
    with no_card():
        assert main(["doctor", "--soundfont", str(tmp_path / "gone.sf2")]) == 1
        assert main(["devices"]) == 1
    out, err = capsys.readouterr()
    for words in ("gone.sf2 does not exist", "No microphone", "Plug one in", "Mend it"):
        assert words in out
    assert "No sound card" in err


@pytest.mark.card
def test_a_working_card_is_listed_and_passed():
    with jack_card():
        listing = subprocess.check_output([*COLLAVOCE, "devices"], text=True)
        report = subprocess.check_output([*COLLAVOCE, "doctor"], text=True)
    assert listing.count("* system  (JACK, 48000 Hz, 2 channels)") == 2
    assert "only zeros" in report and "11 ms" in report and "FAULT" not in report
