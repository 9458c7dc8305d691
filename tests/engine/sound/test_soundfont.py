import shutil

import pytest

from collavoce.engine.errors import CollavoceError
from collavoce.engine.sound import soundfont
from collavoce.engine.sound.soundfont import BUILT_IN, find_soundfont


@pytest.fixture
def system(tmp_path, monkeypatch):
    folder = tmp_path / "system"
    folder.mkdir()
    monkeypatch.setattr(soundfont, "SYSTEM_FOLDERS", (str(folder),))
    monkeypatch.setattr(soundfont, "drop_folders", lambda: (tmp_path,))
    return folder


def test_the_order_is_asked_for_then_dropped_then_installed_then_ours(system, tmp_path):
    assert find_soundfont() == BUILT_IN
    for path in (system / "TimGM6mb.sf2", system / "FluidR3_GM.sf2", tmp_path / "Mine.SF2"):
        shutil.copy(BUILT_IN, path)
        assert find_soundfont() == path
    assert find_soundfont(str(BUILT_IN)) == BUILT_IN


def test_an_installed_one_that_is_broken_or_huge_is_passed_over(system):
    (system / "FluidR3_GM.sf2").write_bytes(b"")
    with open(shutil.copy(BUILT_IN, system / "default-GM.sf2"), "ab") as file:  # noqa: PTH123
        file.truncate(500_000_000)
    assert find_soundfont() == BUILT_IN


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "does not exist"), (b"<html>", "not in the"), (b"RIFF\0\0\1\0sfbk", "cut short")],
)
def test_a_bad_soundfont_is_refused_with_its_cause(tmp_path, content, cause):
    path = tmp_path / "grand.sf2"
    if content:
        path.write_bytes(content)
    with pytest.raises(CollavoceError, match=rf"grand\.sf2 .*{cause}.*\n.*--soundfont"):
        find_soundfont(str(path))
