import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given

from collavoce.engine import places
from collavoce.engine.errors import CollavoceError
from collavoce.engine.settings import SongSettings, changing_settings, read_settings
from support.damage import damaged

SAMPLE = Path(__file__).parents[1] / "samples" / "settings-1.json"


@pytest.fixture
def file():
    places.settings_file().parent.mkdir(parents=True)
    return Path(shutil.copy(SAMPLE, places.settings_file()))


def test_the_sample_of_version_1_is_read_and_written_back_the_same(file):
    settings, fault = read_settings()
    song = settings.song(Path("/home/singer/songs/greensleeves.musicxml"))
    assert fault is None and not settings.recording
    assert (song.part, song.verse, song.transpose, song.tempo) == ("alto", 2, -2, 96)
    assert settings.round_trip_ms("USB Microphone", "default") == 62.5
    assert settings.round_trip_ms("default", "USB Microphone") is None
    assert settings.resume.bar == "9"
    with changing_settings():
        pass
    assert file.read_text() == SAMPLE.read_text()
    assert file.stat().st_mode & 0o777 == 0o600


@given(damaged(SAMPLE.read_bytes()))
def test_a_damaged_file_is_read_or_else_reported_and_left_in_place(file, content):
    file.write_bytes(content)
    settings, fault = read_settings()
    settings.recent_songs()
    if fault:
        assert str(file) in fault and len(fault.splitlines()) == 2
        with pytest.raises(CollavoceError), changing_settings():
            pass
        assert file.read_bytes() == content


def test_a_newer_file_is_called_that_and_its_wish_not_to_record_is_kept(file):
    file.write_text(SAMPLE.read_text().replace('"version": 1', '"version": 2'))
    settings, fault = read_settings()
    assert "newer" in fault and not settings.recording


def test_a_song_whose_name_is_not_utf8_is_remembered():
    song = SongSettings(Path(os.fsdecode(b"/songs/caf\xe9 100%.xml")), transpose=1)
    with changing_settings() as settings:
        settings.remember_song(song)
    assert read_settings()[0].song(song.path) == song


def test_processes_that_write_at_once_lose_nothing_of_each_other():
    script = """
import os, pathlib
from collavoce.engine.settings import SongSettings, changing_settings
for n in range(15):
    with changing_settings() as settings:
        settings.remember_song(SongSettings(pathlib.Path(f"/{os.getpid()}/{n}")))
"""
    writers = [subprocess.Popen([sys.executable, "-c", script]) for _ in range(3)]
    assert [writer.wait() for writer in writers] == [0, 0, 0]
    assert len(read_settings()[0].songs) == 45


def test_a_full_disk_leaves_the_settings_as_they_were(file):
    script = """
import resource
from collavoce.engine.settings import changing_settings
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
with changing_settings() as settings:
    settings.input = "other"
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "Free some space" in result.stderr
    assert list(file.parent.iterdir()) == [file] and file.read_text() == SAMPLE.read_text()
