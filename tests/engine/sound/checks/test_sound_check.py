import numpy as np
import pytest

from collavoce.engine.sound.checks.sound_check import SoundCheck
from support.rooms import held_note, hiss, in_a_room, room_response

RATE = 16_000


def checked(loud=-16, soft=-30, quiet=None, echo=None):
    """The findings for someone who answers each prompt after a second, at these levels."""
    check, prompts, since = SoundCheck(RATE), [], 0
    levels = {"loudest": loud, "softest": soft, "quiet": quiet}
    note = held_note(RATE, 10, 0)

    def process(block):
        nonlocal since
        prompt = check.reading().prompt
        if prompt not in prompts:
            prompts.append(prompt)
            since = 0
        db = next((db for word, db in levels.items() if word in prompt), None)
        if db is not None and since >= RATE:
            block = block + note[since : since + len(block)] * 10 ** (db / 20)
        since += len(block)
        return check.process(block.clip(-1, 1).astype(np.float32))

    response = None if echo is None else echo * room_response(RATE, 0.11)
    played = in_a_room(process, hiss(RATE, 16 if loud and soft else 26), response, 1600)
    assert played.std() > 0.01
    reading = check.reading()
    assert reading.done
    return reading.passed, " ".join(reading.findings)


@pytest.mark.parametrize(
    ("room", "passes", "words"),
    [
        ({}, True, "does not hear the piano"),
        ({"echo": 0.4}, True, "being removed"),
        ({"loud": -2}, False, "Turn the microphone down"),
        ({"loud": -40, "soft": -50}, False, "Turn the microphone up by 2"),
        ({"soft": None}, False, "soft singing was not heard"),
        ({"soft": -40, "echo": 1.0}, False, "Turn the loudspeaker down, or away"),
        ({"echo": 10.0}, False, "overloads"),
        ({"quiet": -25}, False, "stay quiet"),
        ({"loud": None, "soft": None}, False, "No voice"),
    ],
)
def test_it_says_what_to_change(room, passes, words):
    passed, findings = checked(**room)
    assert words in findings
    assert passed == passes
