"""Makes piano.sf2 from a model of struck strings: python -m collavoce.soundfonts.make_piano

Each partial has a prompt sound that dies quickly and an aftersound that beats, as coupled strings
do. A sample holds a note's first seconds and ends in a loop, on which every partial fits a whole
number of times. The soundfont's envelope adds the slow decay that all partials share, and its
filter makes a soft blow duller than a hard one. The figures are typical of a grand piano.
"""

from pathlib import Path

import numpy as np

from ..engine.units import Floats, midi_to_hz
from .sf2 import Zone, soundfont

SAMPLED_KEYS = range(23, 108, 4)
STRIKING_POINT = 1 / 8.4  # of the string's length
AFTERSOUND = 0.2  # of the prompt sound's amplitude
UNISON_CENTS = 1.2
HIGHEST_OF_RATE = 0.4  # FluidSynth's interpolation is clean below this
LOOP_MARGIN = 8  # frames that the interpolation reads beyond a loop
NEPERS_PER_DB = np.log(10) / 20


def by_key(midi: int, bass: float, middle: float, treble: float) -> float:
    """A figure that changes geometrically from A0 through middle C to C8."""
    return float(np.exp(np.interp(midi, (21, 60, 108), np.log((bass, middle, treble)))))


def partial_hz(midi: int, rate: int) -> Floats:
    """A stiff string's partials are sharp of the harmonics. The first is in equal temperament."""
    stiffness = np.exp(0.092 * midi - 13.6) + np.exp(-0.06 * midi - 7.2)
    numbers = np.arange(1, 160)
    hz: Floats = (
        midi_to_hz(midi) * numbers * np.sqrt((1 + stiffness * numbers**2) / (1 + stiffness))
    )
    return hz[hz < HIGHEST_OF_RATE * rate]


def strengths(midi: int, hz: Floats, random: np.random.Generator) -> Floats:
    numbers = np.arange(1, len(hz) + 1)
    struck = 0.25 + np.abs(np.sin(np.pi * numbers * STRIKING_POINT))
    struck /= numbers ** by_key(midi, 0.8, 1.15, 1.8)
    felt = 1 / (1 + (hz / by_key(midi, 2200, 3600, 3600)) ** 2.4)
    soundboard = hz**2 / (hz**2 + 95**2) * np.exp(NEPERS_PER_DB * random.normal(0, 2.5, len(hz)))
    return np.asarray(struck * felt * soundboard)


def strings(midi: int, rate: int, loop: range, random: np.random.Generator) -> Floats:
    seconds = np.arange(loop.stop + LOOP_MARGIN) / rate
    to_loop = np.minimum(seconds * rate / loop.start, 1)
    slowing = loop.start / rate * (to_loop - to_loop**4 / 4)  # time, coming to rest at the loop
    fading = np.cos(np.pi / 2 * to_loop**2) ** 2
    grid_hz = rate / len(loop)
    all_hz = partial_hz(midi, rate)
    sound = np.zeros(len(seconds))
    for hz, strength in zip(all_hz, strengths(midi, all_hz, random), strict=True):
        looped_hz = round(hz / grid_hz) * grid_hz
        phase = 2 * np.pi * looped_hz * seconds + random.uniform(0, 2 * np.pi)
        air_db = 3.0 * (hz - all_hz[0]) / 1000  # a second: higher partials die sooner
        prompt_db = by_key(midi, 3, 10, 110) * random.uniform(0.75, 1.3) + air_db
        mistuning_hz = hz * UNISON_CENTS / 1731 * random.uniform(-1, 1)
        prompt = np.sin(phase + 2 * np.pi * mistuning_hz * seconds)
        sound += strength * prompt * fading * np.exp(-NEPERS_PER_DB * prompt_db * seconds)
        beat_hz = grid_hz * random.choice((-1, 1)) * max(1, round(abs(mistuning_hz) / grid_hz))
        depth = min(0.45, 0.15 + hz / 4000) * random.uniform(0.5, 1)
        after = np.sin(phase) + depth * np.sin(phase + 2 * np.pi * beat_hz * seconds + hz)
        sound += strength * AFTERSOUND * after * np.exp(-NEPERS_PER_DB * air_db * slowing)
    return sound


def hammer(frames: int, rate: int, random: np.random.Generator) -> Floats:
    """The thud of the soundboard, and the shorter click of the felt. Its peak is 1."""
    hz, seconds = np.fft.rfftfreq(frames, 1 / rate), np.arange(frames) / rate
    noise = np.zeros(frames)
    for centre_hz, lasts_seconds, strength in (
        (140, 0.09, 1),
        (700, 0.035, 0.6),
        (2400, 0.007, 0.5),
    ):
        colour = (hz / centre_hz) ** 2 / (1 + (hz / centre_hz) ** 4)
        band = np.fft.irfft(colour * np.fft.rfft(random.standard_normal(frames)), frames)
        noise += strength * band / band.std() * np.exp(-seconds / lasts_seconds)
    return np.asarray(noise / np.abs(noise).max())


def note(midi: int) -> tuple[Floats, int, range]:
    """The sound, its rate and its loop."""
    random = np.random.default_rng(midi)
    rate = 1000 * round(by_key(midi, 13, 23, 36))
    cycles = round(by_key(midi, 1.3, 1.0, 0.3) * midi_to_hz(midi))
    start = round(by_key(midi, 2.0, 1.45, 0.4) * rate)
    loop = range(start, start + round(cycles * rate / midi_to_hz(midi)))
    sound = strings(midi, rate, loop, random)
    sound /= sound[: rate // 8].std()
    sound += by_key(midi, 0.5, 0.7, 3.0) * hammer(len(sound), rate, random)
    contact = np.arange(len(sound)) / (by_key(midi, 0.004, 0.002, 0.0008) * rate)
    loudness = by_key(midi, 1.0, 1.0, 0.45)
    return loudness * sound * np.sin(np.pi / 2 * np.minimum(contact, 1)), rate, loop


def piano() -> bytes:
    notes = {midi: note(midi) for midi in SAMPLED_KEYS}
    scale = 32_000 / max(np.abs(sound).max() for sound, _, _ in notes.values())
    zones = []
    for midi, (sound, rate, loop) in notes.items():
        lowest = 0 if midi == SAMPLED_KEYS[0] else midi - 2
        highest = 127 if midi == SAMPLED_KEYS[-1] else midi + 1
        zone = Zone(
            samples=np.round(scale * sound).astype(np.int16),
            rate=rate,
            loop=loop,
            midi=midi,
            keys=range(lowest, highest + 1),
            decay_db_per_second=by_key(midi, 1.8, 3.6, 34),
            release_db_per_second=by_key(midi, 130, 220, 300) if midi < 89 else 60,  # no dampers
            cutoff_hz=(by_key(midi, 400, 650, 3500), by_key(midi, 6000, 10_000, 18_000)),
        )
        zones.append(zone)
    return soundfont("collavoce piano", zones)


if __name__ == "__main__":
    Path(__file__).with_name("piano.sf2").write_bytes(piano())
