"""Faults of the sound card, the disk and the screen, each made to happen to a real engine."""

import filecmp
import os
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
import soundfile

from collavoce.engine import controls, places
from collavoce.engine.live.messages import Failed, Open, Opened, TakeSaved
from collavoce.engine.settings import changing_settings, read_settings
from collavoce.engine.takes.store import list_takes, open_take
from support.cards import jack_card, no_card, pulse_card
from support.engines import (
    AT_ONCE,
    SECOND_PHRASE,
    Driven,
    recording_of,
    short_song,
    wait_for,
)
from support.processes import is_running

pytestmark = pytest.mark.card
SAMPLES = Path(__file__).parents[2] / "samples"
AT_SECOND_PHRASE = (controls.GoTo(SECOND_PHRASE), *AT_ONCE)
SCREEN = """
import pathlib, sys, time
from collavoce.engine import controls
from collavoce.engine.live import client, messages
engine = client.Engine()
first = controls.GoTo(8), controls.Start(lead_in=False)
engine.send(messages.Open(pathlib.Path(sys.argv[1]), first=first))
print(engine.pid, flush=True)
while True:
    engine.poll()
    time.sleep(0.05)
"""


@pytest.fixture
def song(tmp_path):
    return short_song(tmp_path)


def goes_on_at_the_second_phrase(engine):
    engine.until(lambda: not engine.status.trouble)
    assert (engine.now.state, engine.now.beat) == ("ready", SECOND_PHRASE)
    engine.send(controls.Start())
    engine.until(lambda: engine.now.state == "lead-in")


def seconds_kept():
    return sum(take.seconds for take in list_takes()[0])


@pytest.mark.parametrize(
    ("card", "fault", "cure"),
    [(pulse_card, "kill", "start"), (pulse_card, "freeze", "thaw"), (jack_card, "kill", "start")],
)
def test_the_singer_goes_on_when_the_sound_server_is_back(song, card, fault, cure):
    with card() as server, Driven() as engine:
        engine.open(song, first=AT_SECOND_PHRASE)
        engine.run_for(1.2)
        getattr(server, fault)()
        engine.told("The sound card stopped")
        assert engine.status.no_microphone and engine.status.trouble
        assert open_take(engine.next(TakeSaved).take).seconds >= 1.2
        if fault == "kill":
            engine.next(Opened)  # the next engine has looked, and found no card
        getattr(server, cure)()
        goes_on_at_the_second_phrase(engine)


def test_zeros_and_dropped_blocks_earn_warnings_and_stop_nothing(song):
    with pulse_card(), Driven() as engine, ExitStack() as busy:
        engine.open(song, first=AT_SECOND_PHRASE)
        pid = engine.pid
        engine.until(lambda: "zeros" in engine.status.warning and engine.status.no_microphone)
        commands = [["pacat", "-d", "mic", "/dev/urandom", "--volume=3000", "--latency-msec=50"]]
        commands += [[sys.executable, "-c", "while True: pass"]] * 2
        for command in commands:
            busy.callback(busy.enter_context(subprocess.Popen(command)).kill)
        engine.until(lambda: not engine.status.no_microphone)

        def starved_until_it_says_so():
            os.kill(pid, signal.SIGSTOP)
            subprocess.run(["sleep", "0.2"])
            os.kill(pid, signal.SIGCONT)
            engine.run_for(0.2)
            return "dropping out" in engine.status.warning

        engine.until(starved_until_it_says_so)
        assert engine.pid == pid and engine.now.state != "ready"


def test_of_two_copies_one_sings_and_the_other_is_told_who_and_takes_over(song):
    with jack_card(), Driven() as one, Driven() as other:
        for engine in (one, other):
            engine.send(Open(song, first=(controls.GoTo(SECOND_PHRASE),)))
        for engine in (one, other):
            engine.next(Opened)
        holder, waiter = sorted([one, other], key=lambda engine: engine.status.trouble)
        assert not holder.status.trouble
        assert "in use by" in waiter.status.trouble and str(os.getpid()) in waiter.status.trouble

        holder.change(input="no such")
        assert "Choose --input from: system" in holder.next(Failed).text
        holder.close()
        goes_on_at_the_second_phrase(waiter)


def test_a_suspended_screen_stops_nothing_and_a_killed_one_frees_the_card(song):
    command = [sys.executable, "-c", SCREEN, song]
    with jack_card(), subprocess.Popen(command, stdout=subprocess.PIPE) as screen:
        try:
            engine_pid = int(screen.stdout.readline())
            wait_for(seconds_kept)
            screen.send_signal(signal.SIGSTOP)
            wait_for(lambda: seconds_kept() > 4)  # by when the socket is full
        finally:
            screen.kill()
        wait_for(lambda: not is_running(engine_pid))
    [take] = list_takes()[0]
    assert take.events()[-1].kind == "stop"
    resume = read_settings()[0].resume
    assert (resume.path, resume.beat, resume.bar) == (song, SECOND_PHRASE, "3")


@pytest.fixture
def small_disk(private_home):
    """Takes and settings are on a small disk in memory. This remounts it with other options."""
    mount = ["mount", "-t", "tmpfs", "-o", "size=1m,mode=700", "small", private_home]
    if subprocess.run(mount).returncode:
        pytest.skip("this user cannot mount a small disk")
    yield lambda options: subprocess.check_call(["mount", "-o", f"remount,{options}", private_home])
    subprocess.check_call(["umount", "--lazy", private_home])


def test_a_read_only_or_full_disk_stops_only_the_recording_and_spoils_nothing(
    small_disk, private_home, song
):
    earlier = shutil.copytree(SAMPLES / "take-1", places.takes_folder() / "earlier")
    with changing_settings() as settings:
        settings.set_round_trip("microphone", "loudspeaker", 62.5)

    def start_again():
        engine.send(controls.Stop())
        engine.until(lambda: engine.now.state == "ready")
        engine.send(controls.Start())

    small_disk("ro")
    with no_card(), Driven() as engine:
        engine.open(song, first=AT_ONCE, sing=recording_of(song))
        assert "Read-only" in engine.told("not being recorded")
        engine.until(lambda: engine.now.state == "following" and not engine.status.recording)

        small_disk("rw")
        start_again()
        engine.until(lambda: seconds_kept() > 1.5)
        subprocess.run(["dd", "if=/dev/zero", f"of={private_home}/filler"], capture_output=True)
        filled_at = seconds_kept() - open_take(earlier).seconds
        engine.send(controls.Transpose(1))  # which the settings would like to keep
        assert "Free some space" in engine.told("Recording has stopped")
        take = open_take(engine.next(TakeSaved).take)
        assert soundfile.info(take.voice).duration == take.seconds >= filled_at - 1e-6
        assert take.trace()[-1].seconds > filled_at - 1 and take.score().notes
        engine.until(lambda: engine.now.state != "ready" and not engine.status.recording)
        assert read_settings()[0].round_trip_ms("microphone", "loudspeaker") == 62.5
        assert not filecmp.dircmp(earlier, SAMPLES / "take-1").diff_files

        (private_home / "filler").unlink()
        start_again()
        engine.until(lambda: len(list_takes()[0]) == 3 and engine.status.recording)
