"""From what the sound check heard to what the singer should change."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...units import power_to_db
from .meter import NO_VOICE, ZEROS, Moment, is_clipping, judge, noise_db, peak_db, voice_db

BEST_PEAK_DB = -9.0
LOWEST_PEAK_DB = -27.0
MOST_PIANO_OVER_VOICE_DB = 10.0  # over the softest singing
LEAST_VOICE_OVER_REMAINS_DB = 6.0
AUDIBLE_DB = 10.0


class Heard(NamedTuple):
    loud: Sequence[Moment]
    soft: Sequence[Moment]
    piano: Sequence[Moment]
    has_echo: bool
    left_over_db: float  # of the piano, once its echo was removed


def advise(heard: Heard) -> tuple[bool, tuple[str, ...]]:
    """Whether all is well, and what to tell the singer."""
    verdict, reason = judge([*heard.loud, *heard.soft])
    if verdict == "silent":
        return False, (ZEROS if reason == ZEROS else NO_VOICE,)
    if faults := (*_microphone_faults(heard), *_loudspeaker_faults(heard)):
        return False, faults
    if heard.has_echo:
        piano = "The microphone hears the piano too, and that is being removed."
    else:
        piano = "The microphone does not hear the piano. If you did not either, turn it up."
    return True, ("Your loudest and softest singing are both heard well.", piano)


def _microphone_faults(heard: Heard) -> Iterator[str]:
    if is_clipping([*heard.loud, *heard.soft]):
        yield "Your singing clips. Turn the microphone down, or stand further from it."
    elif voice_db(heard.loud) is None:
        yield "Your loud singing was not heard. Come closer to the microphone, and try again."
    elif (peak := peak_db(heard.loud)) < LOWEST_PEAK_DB:
        yield f"Even your loudest is faint. Turn the microphone up by {BEST_PEAK_DB - peak:.0f} dB."
    elif (soft := judge(heard.soft))[0] == "silent":
        yield "Your soft singing was not heard. Come closer to the microphone."
    elif soft[0] == "too quiet":
        yield f"Your soft singing is faint. {soft[1]}"


def _loudspeaker_faults(heard: Heard) -> Iterator[str]:
    sung_db = voice_db(heard.soft) or voice_db(heard.loud)
    if sung_db is None:
        return
    piano_db = power_to_db(sum(10 ** (m.level_db / 10) for m in heard.piano) / len(heard.piano))
    floor_db = noise_db([*heard.loud, *heard.soft])
    remains = heard.left_over_db > max(sung_db - LEAST_VOICE_OVER_REMAINS_DB, floor_db + AUDIBLE_DB)
    if heard.has_echo and is_clipping(heard.piano):
        yield "The piano overloads the microphone. Turn the loudspeaker down, or away from it."
    elif heard.has_echo and piano_db > sung_db + MOST_PIANO_OVER_VOICE_DB:
        yield (
            f"At the microphone the piano is {piano_db - sung_db:.0f} dB louder than your soft "
            "singing. Turn the loudspeaker down, or away from the microphone."
        )
    elif heard.has_echo and remains:
        yield (
            "Too much of the piano is left after removing its echo. Turn the loudspeaker down, "
            "and switch off any sound effects or automatic gain."
        )
    elif remains:
        yield "Something besides the piano was heard. Try again, and stay quiet while it plays."
