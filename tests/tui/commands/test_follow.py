import sys

import numpy as np
import pytest
import soundfile

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.score.reader import read_score
from collavoce.engine.takes.learning import learn
from collavoce.tui.cli import main
from support.scale import column, struck_errors, write_scale
from support.sung_takes import stored


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_scale(tmp_path)
    return tmp_path


def follow(*words):
    return main(["follow", "song.musicxml", "me.wav", *words])


@pytest.mark.parametrize("latency", [0, 30, 87])
def test_notes_sound_where_the_trace_says(tmp_path, latency):
    assert np.abs(struck_errors(tmp_path, latency)).max() < 0.005
    assert np.diff(column(tmp_path / "t.csv", "seconds")).max() < 0.012


def test_the_trace_is_the_same_with_sound_and_needs_no_synthesizer_without(files, monkeypatch):
    follow("--trace", "with.csv", "--mix", "mix.flac")
    monkeypatch.setattr("collavoce.engine.offline.Synth", None)
    follow("--trace", "without.csv")
    assert (files / "with.csv").read_text() == (files / "without.csv").read_text()


def test_the_mix_is_the_voice_and_the_accompaniment(files):
    follow("--mix", "mix.wav", "--accompaniment", "a.wav")
    voice, piano, mix = (soundfile.read(name)[0] for name in ("me.wav", "a.wav", "mix.wav"))
    assert piano.std() > 0.003
    assert np.abs(mix[:, 0] - voice - piano[:, 0]).max() < 0.01


def test_the_accompaniment_does_not_depend_on_sound_newer_than_the_latency(files):
    follow("--trace", "whole.csv")
    voice, rate = soundfile.read("me.wav")
    voice[2 * rate :] = 0
    soundfile.write("me.wav", voice, rate)
    follow("--trace", "cut.csv")
    whole, cut = (column(files / name, "accompaniment_beat") for name in ("whole.csv", "cut.csv"))
    np.testing.assert_array_equal(whole[:203], cut[:203])
    assert whole[-1] > cut[-1]


def test_what_was_learnt_in_rehearsal_is_used_only_when_asked_for(files):
    follow("--trace", "before.csv")
    score = read_score(files / "song.musicxml")
    learn(stored(score, sing(score, Singer(rubato=0.15)).audio))
    follow("--trace", "after.csv")
    follow("--trace", "learnt.csv", "--learnt")
    before, after, learnt = (
        (files / f"{name}.csv").read_text() for name in ("before", "after", "learnt")
    )
    assert before == after != learnt


def test_a_singer_who_is_never_found_earns_a_warning_and_the_outputs(files, capsys):
    soundfile.write("me.wav", np.zeros(16_000), 16_000)
    assert follow("--trace", "t.csv", "--mix", "mix.wav") == 0
    assert "never found" in capsys.readouterr().err
    assert np.isnan(column(files / "t.csv", "beat")).sum() == 100
    assert soundfile.info("mix.wav").frames == 16_000


@pytest.mark.parametrize(
    "words",
    [
        ("--mix", "me.wav"),
        ("--mix", "link.wav"),
        ("--trace", "./song.musicxml"),
        ("--mix", "out.wav", "--accompaniment", "out.wav"),
        ("--trace", "old.csv", "--mix", "missing/out.wav"),
        ("--trace", "old.csv", "--mix", "."),
        ("--trace", "old.csv", "--from", "99"),
        ("--trace", "old.csv", "--mix", "out.wav", "--soundfont", "none.sf2"),
    ],
)
def test_a_refusal_is_two_lines_and_changes_no_file(files, capsys, words):
    (files / "link.wav").symlink_to("me.wav")
    (files / "old.csv").write_text("kept")
    before = {path: path.read_bytes() for path in files.iterdir()}
    assert follow(*words) == 1
    assert 1 <= len(capsys.readouterr().err.splitlines()) <= 2
    assert {path: path.read_bytes() for path in files.iterdir()} == before


def test_a_terminal_gets_a_progress_bar(files, capsys, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    follow()
    printed = capsys.readouterr()
    assert "Following" in printed.err
    assert printed.out == "Followed the singer to bar 2, note 8 of 8.\n"
