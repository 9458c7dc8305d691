"""A loudspeaker, a room and a plain voice, for tests of what the microphone hears."""

import numpy as np

from collavoce.engine.units import midi_to_hz

NOISE = 2e-4


def room_response(rate, delay=0.03, reverberation=0.4, reflected=0.5, seed=0):
    """Unit direct sound after `delay`, then `reflected` of it, 60 dB down in `reverberation`."""
    seconds = np.arange(int(reverberation * rate)) / rate
    noise = np.random.default_rng(seed).standard_normal(len(seconds))
    response = noise * 10 ** (-3 * seconds / reverberation) * (seconds > 0.003)
    response *= reflected / np.linalg.norm(response)
    response[0] = 1
    return np.pad(response, (round(delay * rate), 0))


def convolve(sound, response):
    size = 1 << (len(sound) + len(response)).bit_length()
    whole = np.fft.irfft(np.fft.rfft(sound, size) * np.fft.rfft(response, size))
    return whole[: len(sound) + len(response) - 1]


def hiss(rate, seconds, level=NOISE):
    return level * np.random.default_rng(1).standard_normal(round(seconds * rate))


def held_note(rate, seconds, db, midi=57, vibrato=0.3):
    """A sung note whose level is `db`."""
    time = np.arange(round(seconds * rate)) / rate
    hz = midi_to_hz(midi) * 2 ** (vibrato * np.sin(2 * np.pi * 5.5 * time) / 12)
    phase = 2 * np.pi * np.cumsum(hz) / rate
    wave = sum(np.sin(n * phase) / n for n in range(1, 7))
    wave *= np.minimum(1, np.minimum(time, seconds - time) / 0.02)
    return wave * 10 ** (db / 20) / wave.std()


def in_a_room(process, voice, response=None, block=480):
    """Run `process` block by block, with its own sound coming back. Returns what it played."""
    microphone = np.pad(voice, (0, block + (0 if response is None else len(response))))
    played = []
    for start in range(0, len(voice), block):
        heard = np.clip(microphone[start : start + block], -1, 1).astype(np.float32)
        played.append(process(heard)[:, 0])
        if response is not None and np.abs(played[-1]).max() > 1e-6:
            echo = convolve(played[-1], response)
            microphone[start : start + len(echo)] += echo
    return np.concatenate(played)
