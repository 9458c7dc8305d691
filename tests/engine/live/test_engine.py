"""The engine process with no sound card, singing from a recording or as the demo."""

import os
import random
import signal
import stat

import numpy as np
import pytest
import soundfile
from pytest import approx

from collavoce.engine import controls, places
from collavoce.engine.live.messages import Check, Failed, Open, PlayBack, SetRecording, TakeSaved
from collavoce.engine.settings import read_settings
from collavoce.engine.takes.store import list_takes, open_take, unlearnt_takes
from support.cards import no_card
from support.engines import AT_ONCE, SECOND_PHRASE, Driven, recording_of, short_song
from support.processes import is_running


@pytest.fixture
def song(tmp_path):
    return short_song(tmp_path)


@pytest.fixture
def engine():
    with no_card(), Driven() as engine:
        yield engine


def test_a_recording_is_sung_through_kept_learnt_from_and_played_back(engine, song):
    audio = recording_of(song)
    engine.open(song, first=AT_ONCE, sing=audio)
    saved = engine.next(TakeSaved)
    assert saved.finished

    take = open_take(saved.take)
    sung, kept = soundfile.read(audio)[0], soundfile.read(take.voice)[0]
    assert np.argmax(abs(kept) > 0.02) == approx(np.argmax(abs(sung) > 0.02), abs=80)
    assert soundfile.read(take.piano)[0].std() > 1e-3
    assert [event.kind for event in take.events()] == ["start", "finish"]
    assert max(row.beat or 0 for row in take.trace()) > 13

    engine.until(lambda: not unlearnt_takes())
    assert list(places.learnt_folder().iterdir())
    assert engine.now.state == "finished"
    for path in [places.takes_folder().parent, *places.takes_folder().parent.rglob("*")]:
        assert not path.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO), path

    engine.send(PlayBack(take.folder, take.seconds - 1.5))
    assert engine.until(lambda: engine.status.playback_seconds) > take.seconds - 2
    engine.until(lambda: engine.status.playback_seconds is None)
    engine.send(controls.Start())
    engine.until(lambda: engine.now.state == "lead-in")


def test_the_demo_sings_again_after_a_restart_and_keeps_nothing(engine, song):
    engine.open(song, first=(controls.GoTo(SECOND_PHRASE), *AT_ONCE), demo=True)
    engine.until(lambda: engine.now.state == "following" and engine.now.beat > SECOND_PHRASE + 2)
    engine.send(controls.RestartPhrase())
    engine.until(lambda: engine.now.state == "lead-in")
    engine.until(lambda: engine.now.state == "following" and engine.now.beat > SECOND_PHRASE + 2)
    engine.close()
    assert not is_running(engine.pid)
    assert not places.takes_folder().exists() and not places.settings_file().exists()


def test_a_song_opens_as_it_was_left_unless_told_otherwise(engine, song):
    audio = recording_of(song)
    engine.open(song, choices={"follow": "free"}, sing=audio)
    for request in (controls.Transpose(-2), controls.SetTempo(90), SetRecording(False)):
        engine.send(request)
    engine.until(lambda: engine.now.starting_tempo == 90 and not engine.status.recording)
    engine.close()

    with Driven() as again:
        again.open(song, choices={"transpose": 0}, first=AT_ONCE, sing=audio)
        assert (again.now.starting_tempo, again.now.follow, again.now.transpose) == (90, "free", 0)
        again.run_for(1.2)
    assert read_settings()[0].recent_songs() == [song]
    assert list_takes() == ([], [])


def test_what_cannot_open_is_refused_and_the_song_before_stays(engine, song, tmp_path):
    audio = recording_of(song)
    engine.open(song, sing=audio)
    for request, words in [
        (Open(tmp_path / "gone.musicxml"), "gone.musicxml"),
        (Open(song, {"soundfont": str(audio)}), "soundfont"),
        (Open(song, {"from_bar": "99"}), "no bar"),
        (Open(song, {"tempo": -1}), "option is wrong"),
        (Open(song, sing=song), "recording"),
        (Open(song), "No microphone"),
    ]:
        engine.send(request)
        failed = engine.next(Failed)
        assert words in failed.text and len(failed.text.splitlines()) <= 2
        assert failed.no_card == (words == "No microphone")
    engine.send(Check("meter"))
    engine.until(lambda: engine.status.reading and engine.status.reading.levels.midi)
    engine.until(lambda: not engine.status.trouble)


@pytest.mark.card
def test_a_killed_engine_loses_under_a_second_and_comes_back_at_the_phrase(engine, song):
    first = (controls.Transpose(3), controls.GoTo(SECOND_PHRASE), *AT_ONCE)
    engine.open(song, first=first, sing=recording_of(song))
    engine.run_for(2)
    sung_seconds, phrase = engine.now.seconds, engine.status.resume_beat
    os.kill(engine.pid, signal.SIGKILL)

    engine.told("engine stopped")
    [take], faults = list_takes()
    assert not faults and soundfile.info(take.voice).duration > sung_seconds - 1
    assert take.trace()[-1].seconds > sung_seconds - 1
    engine.until(lambda: not engine.status.trouble)
    assert (engine.now.state, engine.now.beat, engine.now.transpose) == ("ready", phrase, 3)


def test_nonsense_on_the_socket_and_mashed_controls_harm_nothing(engine, song):
    engine.open(song, first=AT_ONCE, sing=recording_of(song))
    pid, chance = engine.pid, random.Random(0)
    assert engine._wire.connection.getpeername() == "", "with no name, nobody else can connect"
    for nonsense in (chance.randbytes(5000), b'{"type":"GoTo","beat":"x"}', b"[" * 20_000):
        engine._wire.connection.sendall(nonsense + b"\n")
    for _ in range(150):
        beat, on = chance.uniform(-5, 25), chance.random() < 0.5
        requests = [
            *(controls.Start(on), controls.Stop(), controls.RestartPhrase(), controls.Arm(on)),
            *(controls.GoTo(beat), controls.StepPhrase(chance.choice([-1, 1, 10**30]))),
            *(controls.Loop((beat, 8.0) if on else None), controls.SetTempo(beat * 30)),
            *(controls.Transpose(int(beat)), controls.GiveNote(), controls.PlayMyLine(on)),
            *(Check(chance.choice(["meter", "round trip", None])), SetRecording(on)),
            PlayBack(song.parent if on else None, beat),
        ]
        engine.send(chance.choice(requests))
        engine.run_for(0.01 * (chance.random() < 0.2))
    for request in (Check(None), controls.Arm(False), controls.Stop(), controls.GoTo(4)):
        engine.send(request)
    engine.until(lambda: (engine.now.state, engine.now.beat) == ("ready", 4))
    assert engine.pid == pid and not list_takes()[1]


def test_damaged_settings_are_reported_and_left_in_place(song):
    places.settings_file().parent.mkdir(parents=True)
    places.settings_file().write_text('{"version": 1, "son')
    with no_card(), Driven() as engine:
        engine.open(song, first=AT_ONCE, sing=recording_of(song))
        assert "settings.json is damaged" in engine.told("Settings are not being kept")
        engine.until(lambda: engine.now.state == "following")
    assert places.settings_file().read_text() == '{"version": 1, "son'
