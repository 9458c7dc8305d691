import os
import subprocess
import sys

import pytest
from pytest import approx

from collavoce.engine.sound.devices import CardError, Device, choose_device, list_devices
from support.cards import jack_card, no_card, pulse_card

# Each card needs a process of its own: ALSA and JACK read their settings once.
CLICKS = """
import sys, time, numpy as np
from collavoce.engine.sound.card import open_card
heard, told, frames = [], [], 0
def process(block):
    global frames
    played = np.zeros((len(block), 2), np.float32)
    played[-frames % (card.rate // 2):][:8] = 0.5
    heard.append(block)
    frames += len(block)
    return played
with open_card(*sys.argv[1:]) as card:
    card.start(process)
    while frames < 3 * card.rate:
        time.sleep(0.05)
        card.check()
        told.append(card.round_trip_ms)
clicks = np.concatenate(heard)[card.rate : 3 * card.rate].reshape(4, -1).argmax(axis=1)
told_ms = np.median(told[len(told) // 3 :])
print(card.rate, card.dropouts, told_ms, 1000 * np.median(clicks) / card.rate)
"""
GIVEN_UP = """
import time, numpy as np
from collavoce.engine.sound.card import open_card
blocks = []
def process(block):
    blocks.append(block)
    return np.zeros((len(block), 2), np.float32)
with open_card() as card:
    card.start(process)
    for _ in range(2):
        blocks.clear()
        while len(blocks) < 20:
            time.sleep(0.02)
            card.check()
        card._stream.abort()
"""
STALLED = """
import time, numpy as np
from collavoce.engine.sound.card import open_card
stalls = [0.5, 0.5]
def process(block):
    if stalls and time.monotonic() > began + 1.2:
        time.sleep(stalls.pop())
    return np.zeros((len(block), 2), np.float32)
with open_card() as card:
    began = time.monotonic()
    card.start(process)
    while stalls or time.monotonic() < began + 3.5 or card.round_trip_ms > 200:
        time.sleep(0.02)
        card.check()
        assert time.monotonic() < began + 20, card.round_trip_ms
"""
# A microphone that prefers 44.1 kHz, and a loudspeaker with one channel at JACK's rate alone.
FUSSY = """
pcm.default { type plug slave.pcm fussy }
pcm.easy { type null }
pcm.fussy {
  type jack
  playback_ports { 0 system:playback_1 }
  capture_ports { 0 system:capture_1 }
}
"""


def click(*devices):
    return subprocess.run([sys.executable, "-c", CLICKS, *devices], capture_output=True, text=True)


@pytest.mark.card
def test_the_round_trip_it_tells_is_the_one_a_click_takes():
    with pulse_card(loopback=True):
        _, dropouts, told_ms, true_ms = map(float, click().stdout.split())
    if dropouts:
        pytest.skip("this machine is too busy to keep one delay")
    assert told_ms == approx(true_ms, abs=20)


@pytest.mark.card
def test_a_loudspeaker_that_refuses_the_microphones_rate_and_stereo_is_opened_at_its_own():
    with jack_card(32_000, alsa=FUSSY):
        devices = {device.name: device for device in list_devices()}
        if "fussy" not in devices:
            pytest.skip("ALSA's JACK plug-in is not installed")
        assert devices["easy"].rate != 32_000
        assert click("easy", "fussy").stdout.split()[0] == "32000"
        assert '"system" with "fussy" cannot be opened' in click("system", "fussy").stderr


@pytest.mark.card
def test_a_stream_that_ends_on_a_healthy_device_is_started_again():
    with pulse_card():
        subprocess.run([sys.executable, "-c", GIVEN_UP], check=True)


@pytest.mark.card
def test_a_stall_does_not_lengthen_the_round_trip_for_good():
    with pulse_card():
        subprocess.run([sys.executable, "-c", STALLED], check=True)


def test_alsa_settings_that_make_portaudio_abort_give_a_message_or_no_devices():
    with no_card(alsa=""):
        try:
            assert list_devices() == []
        except CardError as error:
            assert "pcm.default" in str(error)


def test_without_portaudio_the_package_is_named(tmp_path, monkeypatch):
    (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with pytest.raises(CardError, match=r"install (libportaudio2|portaudio)"):
        list_devices()


def test_a_device_is_chosen_by_a_piece_of_its_name_unless_that_fits_two():
    def microphone(name, default_for=()):
        return Device(name, "ALSA", 48_000, {"input": 1, "output": 0}, default_for)

    devices = [microphone("USB Mic 2"), microphone("USB Mic"), microphone("Built-in", ("input",))]
    assert choose_device(devices, "input", None).name == "Built-in"
    assert choose_device(devices, "input", "mic 2").name == "USB Mic 2"
    assert choose_device(devices, "input", "USB Mic").name == "USB Mic"
    with pytest.raises(CardError, match=r"More than one(.|\n)*USB Mic 2; USB Mic\."):
        choose_device(devices, "input", "usb")
    with pytest.raises(CardError, match="No loudspeaker"):
        choose_device(devices, "output", None)
