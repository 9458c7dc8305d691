"""Random microphones, rooms and noises, so that few recordings can stand for many."""

import numpy as np
from numpy.random import Generator
from scipy import fft, signal

from ...hearing.observation import RATE
from ...units import Floats, Samples, midi_to_hz


def in_a_room(audio: Samples, random: Generator) -> Samples:
    """`audio` with some of: reverberation, a piano, colouring, noise, hum and clipping."""
    heard = audio / (np.percentile(np.abs(audio[::7]), 97) / 2 + 1e-9)  # a loud vowel's RMS is ~1
    if random.random() < 0.25:
        heard = heard + _gain(random, -30, -8) * piano(len(heard), random)
    if random.random() < 0.45:
        heard = signal.oaconvolve(heard, _reverberation(random))[: len(heard)]
    heard = _coloured(heard, random, depth_db=3.0)
    heard += _gain(random, -65, -17) * _noise(len(heard), random)
    if random.random() < 0.2:
        hz = random.choice([50, 60, 100, 120])
        heard += _gain(random, -45, -20) * np.sin(2 * np.pi * hz * np.arange(len(heard)) / RATE)
    if random.random() < 0.06:
        heard = np.clip(heard, -1.2, 1.2)
    return np.asarray(heard * _gain(random, -50, -18), np.float32)


def piano(count: int, random: Generator) -> Floats:
    """Struck, decaying chords with an RMS of about 1: what is left of our own sound."""
    sound, start = np.zeros(count + 2 * RATE), 0
    time = np.arange(2 * RATE, dtype=np.float32) / RATE
    while start < count:
        length = int(random.uniform(0.15, 1.2) * RATE)
        held = time[: length + RATE // 10]
        shape = np.minimum(1, held / 0.004) * np.minimum(1, held[::-1] / 0.1)
        for midi in random.integers(40, 84, random.integers(1, 4)):
            for partial in range(1, 7):
                phase = 2 * np.pi * midi_to_hz(int(midi)) * partial * (1 + 2e-4 * partial**2) * held
                decay = np.exp(-held * random.uniform(1, 3 + partial))
                sound[start:][: len(held)] += (
                    np.sin(phase) * decay * shape * random.random() / partial
                )
        start += length
    return np.asarray(sound[:count] / sound[:count].std())


def knocks(count: int, random: Generator) -> Floats:
    """Coughs, doors and chairs: bursts of coloured noise, some with a ring to them."""
    sound = np.zeros(count + RATE)
    time = np.arange(RATE) / RATE
    for start in random.integers(count, size=max(1, count // RATE)):
        burst = _noise(RATE, random)
        if random.random() < 0.4:
            hz = random.uniform(70, 500) * (1 - random.uniform(0, 1.5) * time)
            burst += random.uniform(0, 3) * np.sin(2 * np.pi * np.cumsum(hz) / RATE)
        rise = np.minimum(1, time / random.uniform(0.001, 0.05))
        sound[start : start + RATE] += burst * rise * np.exp(-time / random.uniform(0.02, 0.15))
    return sound[:count]


def _gain(random: Generator, low_db: float, high_db: float) -> float:
    return float(10 ** (random.uniform(low_db, high_db) / 20))


def _reverberation(random: Generator) -> Floats:
    seconds = random.uniform(0.2, 0.9)
    time = np.arange(int(seconds * RATE)) / RATE
    response = random.standard_normal(len(time)) * 10 ** (-3 * time / seconds) * (time > 0.005)
    response *= random.uniform(0.15, 0.9) / np.linalg.norm(response)
    response[0] = 1
    return response


def _noise(count: int, random: Generator) -> Floats:
    noise = signal.lfilter([1], [1, -random.uniform(0, 0.97)], random.standard_normal(count))
    return np.asarray(noise / noise.std())


def _coloured(audio: Floats, random: Generator, depth_db: float) -> Floats:
    """Through a smooth random response, which sometimes lacks the top."""
    size = fft.next_fast_len(len(audio), real=True)
    knots_hz = np.geomspace(80, RATE / 2, 12)
    knots_db = random.normal(0, depth_db, 12) + random.normal(0, depth_db) * np.linspace(
        -1.5, 1.5, 12
    )
    if random.random() < 0.12:
        knots_db[-2:] -= 40
    response = 10 ** (np.interp(fft.rfftfreq(size, 1 / RATE), knots_hz, knots_db) / 20)
    return np.asarray(fft.irfft(fft.rfft(audio, size) * response, size)[: len(audio)])
