import subprocess

import pytest
from pytest import approx

from collavoce.engine import places
from collavoce.engine.settings import changing_settings, read_settings
from collavoce.tui.cli import main
from support.cards import jack_card
from support.engines import Driven, short_song
from support.pretend_card import RATE, in_room
from support.pty_program import COLLAVOCE
from support.rooms import hiss, room_response


def calibrate(delay, *options):
    with in_room(hiss(RATE, 5), delay and 0.2 * room_response(RATE, delay)):
        return main(["calibrate", *options])


def remembered(input="mic", output="speaker"):
    return read_settings()[0].round_trip_ms(input, output)


def test_each_pair_of_devices_keeps_its_own_delay(capsys):
    assert calibrate(0.11) == 0
    assert "110 ms" in (out := capsys.readouterr().out) and "Bluetooth" not in out
    assert calibrate(0.24, "--output", "radio") == 0
    assert "Bluetooth" in capsys.readouterr().out
    assert (remembered(), remembered(output="radio")) == approx((110, 240), abs=0.5)
    assert calibrate(None, "--forget") == 0
    assert remembered() is None and remembered(output="radio")


def test_with_headphones_it_says_so_and_falls_back_to_the_streams_timing(capsys):
    with changing_settings() as settings:
        settings.set_round_trip("mic", "speaker", 240)
    assert calibrate(None) == 0
    assert "headphones" in (out := capsys.readouterr().out) and "33 ms" in out
    assert remembered() is None


def test_damaged_settings_are_left_alone_and_the_measurement_is_still_told(capsys):
    places.settings_file().parent.mkdir(parents=True)
    places.settings_file().write_text("[")
    assert calibrate(0.11) == 1
    out, err = capsys.readouterr()
    assert "110 ms" in out and "remembered" not in out and "settings" in err
    assert places.settings_file().read_text() == "["


@pytest.mark.card
def test_the_engine_plays_by_what_was_measured_through_a_real_stream(tmp_path):
    with jack_card():
        import jack

        wall = jack.Client("wall", no_start_server=True)
        ear, mouth = wall.inports.register("in"), wall.outports.register("out")
        on_its_way = [0] * 6  # blocks: 64 ms that the card knows nothing of

        @wall.set_process_callback
        def reflect(_):
            on_its_way.append(ear.get_array().copy())
            mouth.get_array()[:] = on_its_way.pop(0)

        with wall, subprocess.Popen([*COLLAVOCE, "calibrate"], stdout=subprocess.PIPE) as run:
            assert b"Stay quiet" in run.stdout.readline()
            wall.connect(wall.get_ports("PortAudio.*:out_")[0], ear)
            wall.connect(mouth, wall.get_ports("PortAudio.*:in_")[0])
            assert b"remembered" in run.stdout.read()
        measured_ms = remembered("system", "system")
        assert 70 < measured_ms < 90
        with Driven() as engine:
            engine.open(short_song(tmp_path))
            assert engine.status.latency_ms == round(measured_ms)
