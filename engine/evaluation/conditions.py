"""What happens in a practice room, done to a real recording. Each is seeded by the take's name."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import signal

from ..units import Floats
from .take import Take

Changed = tuple[Take, Floats]
Condition = Callable[[Take, Floats, int], Changed]

WAIT_SECONDS = (1, 4)


def rubato(take: Take, audio: Floats, rate: int) -> Changed:
    """The tempo sways by up to 30%, and the two longest notes are held on without a mark."""
    step = 0.005
    phase = np.random.default_rng(take.seed).uniform(0, 2 * np.pi, 2)
    old = np.arange(0, len(audio) / rate, step)
    slow_sway = 0.18 * np.sin(2 * np.pi * old / 11 + phase[0])
    stretch = np.exp(slow_sway + 0.10 * np.sin(2 * np.pi * old / 4.7 + phase[1]))
    lengths = np.diff(take.seconds)
    for note in np.argsort(lengths)[-2:]:
        into = (old - take.seconds[note]) / lengths[note]
        stretch[(into > 0.2) & (into < 0.6)] *= 2.25
    new = np.append(0, np.cumsum(stretch[:-1])) * step
    return replace(take, seconds=np.interp(take.seconds, old, new)), retime(audio, rate, old, new)


def room(take: Take, audio: Floats, rate: int) -> Changed:
    """A distant, quiet microphone: 0.5 s of reverberation, hum, and noise 20 dB under the voice."""
    random = np.random.default_rng(take.seed)
    time = np.arange(rate // 2) / rate
    response = random.standard_normal(len(time)) * 10 ** (-6 * time) * (time > 0.008)
    response *= 0.5 / np.linalg.norm(response)
    response[0] = 1
    heard = signal.fftconvolve(audio, response)[: len(audio)]
    noise = signal.lfilter([1], [1, -0.9], random.standard_normal(len(audio)))
    noise = noise / noise.std() + 0.7 * np.sin(2 * np.pi * 50 * np.arange(len(audio)) / rate)
    heard += noise * 0.1 * heard.std() / noise.std()
    return take, heard * 0.05 / np.abs(heard).max()


def pause(take: Take, audio: Floats, rate: int) -> Changed:
    """The singer comes in 1 to 4 s late, and later takes as long over a breath."""
    count = len(take.beats)
    note, cut = _breath(take, audio, rate, range(count // 3, 2 * count // 3))
    wait = _room_tone(take, audio, rate, np.random.default_rng(take.seed).uniform(*WAIT_SECONDS))
    seconds = take.seconds + len(wait) / rate * (1 + (np.arange(count) >= note))
    return replace(take, seconds=seconds), np.concatenate([wait, audio[:cut], wait, audio[cut:]])


def restart(take: Take, audio: Floats, rate: int) -> Changed:
    """The singer breaks off, waits 1 to 4 s and goes back 6 to 14 notes, pressing no key.

    Only what follows is judged, from the fourth note on.
    """
    count = len(take.beats)
    note, cut = _breath(take, audio, rate, range(count // 6, count // 2))
    random = np.random.default_rng(take.seed + 1)
    stop = int(rate * (take.seconds[min(note + int(random.integers(6, 15)), count - 2)] + 0.1))
    wait = _room_tone(take, audio, rate, random.uniform(*WAIT_SECONDS))
    seconds = take.seconds[note:] + (stop + len(wait) - cut) / rate
    again = replace(
        take,
        beats=take.beats[note + 2 :],
        seconds=seconds[2:],
        stated_tempo=take.told_tempo,
        judged_from=float(seconds[0]),
    )
    broken_off = audio[:stop] * np.minimum(1, np.arange(stop)[::-1] / (0.05 * rate))
    return again, np.concatenate([broken_off, wait, audio[cut:]])


def _level(audio: Floats, rate: int) -> Floats:
    window = signal.windows.hann(rate // 10)
    return np.asarray(np.sqrt(np.abs(signal.fftconvolve(audio**2, window / window.sum(), "same"))))


def _breath(take: Take, audio: Floats, rate: int, notes: range) -> tuple[int, int]:
    """Of these notes, the one with the quietest moment just before it, and that moment's sample."""
    level = _level(audio, rate)

    def quietest(note: int) -> int:
        start = int(rate * max(take.seconds[note] - 0.4, take.seconds[note - 1] + 0.05, 0))
        return start + int(np.argmin(level[start : max(start + 1, int(rate * take.seconds[note]))]))

    note = min((note for note in notes if note), key=lambda note: level[quietest(note)])
    return note, quietest(note)


def _room_tone(take: Take, audio: Floats, rate: int, seconds: float) -> Floats:
    floor = max(float(np.percentile(_level(audio, rate), 1)), 1e-4)
    return floor * np.random.default_rng(take.seed).standard_normal(int(seconds * rate))


def retime(audio: Floats, rate: int, old: Floats, new: Floats) -> Floats:
    """Move each `old` time to its `new` time at the same pitch, by overlapping similar waves."""
    hop, slack = int(0.0125 * rate), int(0.006 * rate)
    size, pad = 2 * hop, 4 * hop
    source = np.pad(audio, pad)
    window = signal.windows.hann(size, sym=False)
    result = np.zeros(int(new[-1] * rate) + size + hop)
    follows = pad - hop
    for centre in range(0, int(new[-1] * rate), hop):
        start = pad + int(np.interp(centre / rate, new, old) * rate) - hop - slack
        nearby = source[start : start + size + 2 * slack]
        start += int(np.argmax(np.correlate(nearby, source[follows : follows + size])))
        result[centre : centre + size] += window * source[start : start + size]
        follows = start + hop
    return result[hop:]
