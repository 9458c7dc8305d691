import numpy as np
import pytest

from collavoce.engine.sound.checks.round_trip import RoundTrip
from support.rooms import held_note, hiss, in_a_room, room_response

RATE = 22_050


def measured(response, background=None):
    check = RoundTrip(RATE)
    in_a_room(check.process, hiss(RATE, 4.1) if background is None else background, response, 256)
    reading = check.reading()
    assert reading.done
    return reading


@pytest.mark.parametrize("gain", [0.003, 0.3, 10.0])
@pytest.mark.parametrize("delay", [0.021, 0.095])
def test_the_delay_is_measured_however_loud_the_loudspeaker(delay, gain):
    reading = measured(gain * room_response(RATE, delay))
    assert reading.passed
    assert reading.round_trip_ms == pytest.approx(1000 * delay, abs=0.5)


def test_a_live_room_a_louder_wall_and_someone_singing_do_not_mislead_it():
    response = room_response(RATE, 0.06, reverberation=0.9, reflected=2.5)
    response[round(0.075 * RATE)] = 1.2
    reading = measured(0.1 * response, held_note(RATE, 4.1, -26) + hiss(RATE, 4.1))
    assert reading.round_trip_ms == pytest.approx(60, abs=0.5)


@pytest.mark.parametrize("delay", [0.25, 0.8])
def test_a_bluetooth_delay_is_measured_and_earns_a_warning(delay):
    reading = measured(0.2 * room_response(RATE, delay))
    assert reading.round_trip_ms == pytest.approx(1000 * delay, abs=0.5)
    assert not reading.passed
    assert "Bluetooth" in reading.findings[-1]


def test_a_delay_of_over_a_second_is_not_taken_for_a_short_one():
    assert measured(0.2 * room_response(RATE, 1.1)).round_trip_ms is None


def test_with_headphones_it_says_that_it_cannot_hear_itself():
    claps = hiss(RATE, 4.1)
    claps[RATE // 10 :: RATE] = 0.9
    reading = measured(None, claps)
    assert reading.round_trip_ms is None
    assert "headphones" in reading.findings[0]


def test_a_muted_microphone_is_not_blamed_on_headphones():
    assert "only zeros" in measured(None, np.zeros(5 * RATE)).findings[0]
