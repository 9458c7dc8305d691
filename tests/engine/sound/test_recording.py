import shutil
import subprocess
import tracemalloc

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from collavoce.engine.errors import CollavoceError
from collavoce.engine.sound.mixdown import Mixdown
from collavoce.engine.sound.recording import Recording, read_recording
from support.rooms import held_note, hiss

RATE = 44_100
VOICE = np.pad(held_note(RATE, 1.5, -20), (RATE // 4, 0)).astype(np.float32)
needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")


def saved(path, sound=VOICE, rate=RATE, **options):
    soundfile.write(path, sound, rate, **options)
    return path


def assert_is_the_voice(sound, within=0.02):
    assert np.std(sound[: len(VOICE)] - VOICE) < within * VOICE.std()


@pytest.mark.parametrize("name", ["a.wav", "Café take.FLAC", "a.ogg", "a.mp3", "a.aiff"])
def test_every_format_gives_the_voice_in_time_and_at_its_own_level(tmp_path, name, capfd):
    with Recording(saved(tmp_path / name)) as recording:
        blocks = list(recording.blocks(441))
        assert recording.rate == RATE
        assert recording.seconds == pytest.approx(1.75, abs=0.05)
    assert {len(block) for block in blocks[:-1]} == {441}
    assert_is_the_voice(np.concatenate(blocks), within=0.05)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("gains", [(1, 0), (0, 1), (1, 1), (1, -1), (0, 0, 0, 0.1, 1, 0)])
def test_the_voice_may_be_on_any_channel_or_in_opposite_phase(tmp_path, gains):
    channels = np.outer(VOICE, gains) + hiss(len(VOICE), len(gains)).reshape(len(VOICE), -1)
    assert_is_the_voice(read_recording(saved(tmp_path / "a.wav", channels))[0])


@given(st.lists(st.integers(0, 3000), max_size=6), st.integers(1, 3000))
def test_the_mixdown_knows_neither_the_block_size_nor_the_future(cuts, end):
    swelling = np.geomspace((1, 0.01), (0.01, 1), 3000)
    sound = (swelling * hiss(3000, 2, 0.1).reshape(-1, 2)).astype(np.float32)
    whole, mixdown = Mixdown(200, 2).process(sound), Mixdown(200, 2)
    pieces = [mixdown.process(piece) for piece in np.split(sound[:end], sorted(cuts))]
    np.testing.assert_array_equal(np.concatenate(pieces), whole[:end])
    assert (whole[0], whole[-1]) == (sound[0, 0], sound[-1, 1])


@pytest.mark.parametrize(("gains", "words"), [((0, 1), "Channel 1 "), ((1, 0.2), ""), ((0, 0), "")])
def test_only_a_dead_channel_earns_a_warning(gains, words):
    mixdown = Mixdown(RATE, 2)
    mixdown.process(np.outer(VOICE, gains).astype(np.float32))
    assert (mixdown.warning() or "")[:10] == words


def test_samples_that_are_not_numbers_become_silence(tmp_path):
    path = saved(tmp_path / "a.wav", [0.5, np.nan, np.inf, 0.25], subtype="FLOAT")
    assert list(read_recording(path)[0]) == [0.5, 0, 0, 0.25]


def test_a_long_recording_is_not_held_in_memory(tmp_path):
    path = saved(tmp_path / "long.wav", np.tile(VOICE, 40))
    tracemalloc.start()
    with Recording(path) as recording:
        frames = sum(len(block) for block in recording.blocks(4096))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert frames == 40 * len(VOICE)
    assert peak < frames // 4


@needs_ffmpeg
def test_a_phones_m4a_opens_through_ffmpeg(tmp_path):
    source, memo = saved(tmp_path / "a.wav", np.outer(VOICE, (0, 1))), tmp_path / "-memo: 1.m4a"
    subprocess.run(["ffmpeg", "-v", "error", "-i", source, f"file:{memo}"], check=True)
    sound, rate = read_recording(memo)
    assert rate == RATE
    assert_is_the_voice(sound, within=0.1)


@needs_ffmpeg
def test_a_playlist_cannot_make_ffmpeg_open_other_files(tmp_path):
    saved(tmp_path / "other.wav")
    (tmp_path / "list.m4a").write_text("ffconcat version 1.0\nfile other.wav\n")
    with pytest.raises(CollavoceError, match="not a sound file"):
        Recording(tmp_path / "list.m4a")


def test_without_ffmpeg_an_m4a_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "memo.m4a").write_bytes(b"\0\0\0\x18ftypM4A " + bytes(99))
    with pytest.raises(CollavoceError, match="apt install ffmpeg"):
        Recording(tmp_path / "memo.m4a")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.mkdir(), "directory"),
        (lambda path: path.write_bytes(b""), "not a sound file"),
        (lambda path: path.write_text("<score-partwise/>"), "not a sound file"),
        (lambda path: saved(path, np.zeros(0), format="WAV"), "no sound"),
        (lambda path: saved(path, rate=5, format="WAV"), "rate of 5"),
        (lambda path: path.write_bytes(saved(path).read_bytes()[:-9000]), "damaged after 1"),
    ],
)
def test_a_bad_recording_gives_the_cause_and_the_cure(tmp_path, make, cause, capfd):
    make(tmp_path / "take.flac")
    with pytest.raises(CollavoceError, match=rf"take\.flac .*{cause}.*\n.+$"):
        read_recording(tmp_path / "take.flac")
    assert capfd.readouterr().err == ""
