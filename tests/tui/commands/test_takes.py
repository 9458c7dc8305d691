import json
import shutil
from pathlib import Path

import pytest

from collavoce.engine import places
from collavoce.engine.takes.store import open_take
from collavoce.engine.takes.timing import Timing, save_timing
from collavoce.tui.cli import main

SAMPLE = Path(__file__).parents[2] / "samples" / "take-1"


@pytest.fixture
def takes():
    return [Path(shutil.copytree(SAMPLE, places.takes_folder() / name)) for name in "ab"]


def test_with_no_takes_the_list_is_empty(capsys):
    assert main(["takes", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == []


def test_a_damaged_take_is_reported_beside_the_list_and_can_be_deleted(takes, capsys):
    (takes[0] / "take.json").write_text("{")
    assert main(["takes", "test tune", "--json"]) == 0
    out, err = capsys.readouterr()
    [take] = json.loads(out)
    assert (take["song"], take["seconds"]) == ("Test tune", 0.1) and Path(take["audio"]).is_file()
    assert "damaged" in err
    assert main(["takes", "--delete", "a"]) == 0
    assert list(places.takes_folder().iterdir()) == [takes[1]]


@pytest.mark.parametrize("name", ["c", "..", "", "Test tune"])
def test_one_wrong_name_deletes_nothing(takes, name, capsys):
    assert main(["takes", "--delete", "a", name]) == 1
    assert "nothing was deleted" in capsys.readouterr().err and takes[0].exists()


@pytest.mark.parametrize("song", [[], ["test tune"]])
def test_timing_is_forgotten_and_the_takes_stay(takes, song):
    save_timing(open_take(takes[0]).score(), Timing("Test tune", {}))
    (takes[0] / "unlearnt").touch()
    assert main(["takes", *song, "--forget"]) == 0
    assert not list(places.learnt_folder().iterdir()) and not (takes[0] / "unlearnt").exists()
    assert open_take(takes[0]).trace()
