"""Random tunes on random syllables by random simulated voices."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ...hearing.observation import RATE
from ...score.phones import Phone, Sounds
from ..singer import SungNote, Voice
from ..singer.traits import random_traits
from .clips import Clip, labelled_clip

SECONDS = 12.0
VOWELS = [phone for phone in Phone if phone.is_vowel]
CONSONANTS = [phone for phone in Phone if not phone.is_vowel]
STEPS = (-7, -5, -4, -3, -2, -2, -2, -1, -1, 0, 0, 0, 1, 1, 2, 2, 2, 3, 4, 5, 7)


def improvised_clip(random: Generator) -> Clip:
    """Half have words. The rest are hummed or full of melismas, which the recordings lack."""
    middle, seed = random.uniform(45, 77), int(random.integers(1 << 30))
    traits = random_traits(seed, middle)
    voice = Voice(replace(traits, vibrato=traits.vibrato * random.uniform(1, 1.5)), seed=seed)
    new_syllables = random.choice([0.0, 0.3, 0.6, 0.9, 0.9, 1.0])
    sounds = _syllable(random) if new_syllables else Sounds((), Phone.NASAL)
    pulse, now, midi = random.uniform(0.16, 0.5), random.uniform(0.5, 1.2), middle
    onsets: list[float] = []
    while now < SECONDS:
        length = pulse * random.choice([1, 1, 1, 2, 2, 3, 6]) * random.uniform(0.9, 1.1)
        voice.add(SungNote(len(onsets), now, now + length, midi, sounds))
        onsets.append(now)
        now += length + (random.uniform(0.3, 1.2) if random.random() < 0.12 else 0)
        step = int(random.choice(STEPS))
        midi += (step if abs(midi + step - middle) < 8 else -step) + random.normal(0, 0.1)
        sounds = _syllable(random) if random.random() < new_syllables else Sounds((), sounds.vowel)
    return labelled_clip(voice.render(int((now + 0.3) * RATE)), np.array(onsets), voice.segments())


def _syllable(random: Generator) -> Sounds:
    def some(counts: list[int]) -> tuple[Phone, ...]:
        return tuple(Phone(phone) for phone in random.choice(CONSONANTS, random.choice(counts)))

    return Sounds(some([0, 1, 1, 1, 2]), Phone(random.choice(VOWELS)), some([0, 0, 1]))
