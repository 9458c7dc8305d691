"""A piano, its echo and a singer, for the echo canceller alone."""

from functools import cache
from typing import NamedTuple

import numpy as np

from collavoce.engine.hearing.ear import Ear
from collavoce.engine.hearing.echo import EchoCanceller
from collavoce.engine.hearing.observation import HOP, RATE
from collavoce.engine.sound.soundfont import BUILT_IN
from collavoce.engine.sound.synth import Synth
from support.rooms import convolve, hiss, room_response

SECONDS, CHANGE_SECONDS = 10, 4
ECHO_DB = -20


@cache
def piano():
    """Chords under a tune, from the first second on."""
    synth, random = Synth(RATE, soundfont=str(BUILT_IN)), np.random.default_rng(3)
    for start in np.arange(0.5, SECONDS, 0.5):
        root, top = random.choice([48, 50, 53, 55]), random.choice([69, 72, 74, 76, 77])
        for midi in (root, root + 7, root + 16, top):
            synth.note_on(0, int(midi), 70, round(start * RATE))
            synth.note_off(0, int(midi), round((start + 0.47) * RATE))
    return synth.render(SECONDS * RATE)[:, 0].copy()


def echo(played=None, db=ECHO_DB, **room):
    played = piano() if played is None else played
    sound = convolve(played, room_response(RATE, **room))[: len(played)]
    return sound * 10 ** (db / 20) / sound.std()


def changing_to(other):
    return np.concatenate([echo()[: CHANGE_SECONDS * RATE], other[CHANGE_SECONDS * RATE :]])


def running_late(sound, parts_a_million):
    fine = 4 * np.fft.irfft(np.fft.rfft(sound), 4 * len(sound))
    return np.interp(
        4 * np.arange(len(sound)) * (1 - parts_a_million / 1e6), range(len(fine)), fine
    )


ROOMS = {
    "a small room": echo,
    "an echoing room": lambda: echo(delay=0.08, reverberation=0.8, reflected=1.5),
    "a delay of 11 ms": lambda: echo(delay=0.011),
    "a delay of 330 ms": lambda: echo(delay=0.33),
    "a loudspeaker that distorts": lambda: echo(np.tanh(piano() / piano().std() / 4)),
    "clocks 100 ppm apart": lambda: running_late(echo(), 100),
}
CHANGES = {
    "turned up by 10 dB": lambda: changing_to(echo(db=ECHO_DB + 10)),
    "turned down by 10 dB": lambda: changing_to(echo(db=ECHO_DB - 10)),
    "3 ms later": lambda: changing_to(echo(delay=0.033)),
    "80 ms later": lambda: changing_to(echo(delay=0.11)),
    "moved across the room": lambda: changing_to(echo(seed=5)),
    "switched on": lambda: echo() * (np.arange(SECONDS * RATE) > (CHANGE_SECONDS + 0.2) * RATE),
    "headphones plugged in": lambda: changing_to(0 * echo()),
}


class Cancelled(NamedTuple):
    sound: np.ndarray
    midi: np.ndarray  # heard in each hop, or NaN
    has_echo: bool


def cancelled(microphone, played=None):
    played = piano() if played is None else played
    microphone = (microphone + hiss(RATE, len(microphone) / RATE)).astype(np.float32)
    canceller, ear, hops, pitches = EchoCanceller(), Ear(), [], []
    for heard, ours in zip(microphone.reshape(-1, HOP), played.reshape(-1, HOP), strict=True):
        hops.append(canceller.cancel(heard, ours))
        pitches.append(ear.hear(hops[-1], canceller.residual_db).midi)
    return Cancelled(np.concatenate(hops), np.array(pitches, float), canceller.has_echo)


def removed_db(before, after, from_seconds):
    start = round(from_seconds * RATE)
    return 20 * np.log10(before[start:].std() / after[start:].std())


def last_mistaken_seconds(result):
    """With nobody singing, when a note was last heard."""
    return np.flatnonzero(np.isfinite(result.midi)).max(initial=0) * HOP / RATE
