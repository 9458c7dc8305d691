import shutil
from contextlib import suppress
from pathlib import Path

import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from collavoce.engine import places
from collavoce.engine.errors import CollavoceError
from collavoce.engine.takes.store import find_take, list_takes, open_take
from support.damage import damaged

SAMPLE = Path(__file__).parents[2] / "samples" / "take-1"
FILES = {path.name: path.read_bytes() for path in sorted(SAMPLE.iterdir())}


@pytest.fixture
def folder():
    return Path(shutil.copytree(SAMPLE, places.takes_folder() / "20260314-183000-test-tune"))


def test_the_sample_of_version_1_opens(folder):
    take = find_take("TEST tune")
    assert take == find_take() == find_take(folder.name)
    assert (take.facts.song, take.facts.options.transpose, take.seconds) == ("Test tune", -2, 0.1)
    assert soundfile.info(take.voice).duration == soundfile.info(take.piano).duration == 0.1
    assert [note.midi for note in take.score().notes] == [60, 62]
    assert [row.beat for row in take.trace()[:3]] == [None, None, 0.02]
    assert [event.kind for event in take.events()] == ["start", "transpose", "stop"]


def test_a_row_that_was_cut_off_is_left_out(folder):
    (folder / "trace.csv").write_bytes(FILES["trace.csv"][:-4])
    assert len(open_take(folder).trace()) == 9


def test_a_newer_take_is_reported_and_the_others_are_still_listed(folder):
    newer = Path(shutil.copytree(folder, folder.with_name("newer")))
    (newer / "take.json").write_text('{"version": 2}')
    [take], [fault] = list_takes()
    assert take.folder == folder and "newer collavoce" in fault and newer.exists()


@settings(max_examples=200)
@given(st.data())
def test_a_damaged_take_opens_or_says_which_file_is_wrong(folder, data):
    name = data.draw(st.sampled_from(list(FILES)))
    (folder / name).write_bytes(data.draw(damaged(FILES[name])))
    try:
        takes, faults = list_takes()
        assert len(takes) + len(faults) == 1
        for take in takes:
            assert take.facts.song.isprintable()
            with suppress(CollavoceError):
                assert all(row.tempo is not None for row in take.trace())
                assert all(abs(event.transpose) <= 24 for event in take.events())
                assert len(take.score().notes) == 2
    finally:
        (folder / name).write_bytes(FILES[name])
