"""The shapes of the mouth that make each sound."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...score.phones import Phone
from .traits import Traits

# The first three formants of a man's voice, in Hz: round figures for the cardinal vowels.
SCHWA_HZ = (500, 1400, 2450)
VOWELS_HZ = {
    Phone.A: ((730, 1150, 2500), (700, 1350, 2500), (660, 1600, 2450)),
    Phone.E: ((400, 2000, 2600), (530, 1820, 2500)),
    Phone.I: ((280, 2250, 2950), (370, 2000, 2600)),
    Phone.O: ((410, 780, 2450), (540, 880, 2450)),
    Phone.U: ((300, 750, 2300), (360, 1000, 2250)),
    Phone.SCHWA: (SCHWA_HZ, (440, 1450, 2200)),
}
NASALS_HZ = ((250, 1000, 2200), (260, 1450, 2500))  # m, n
APPROXIMANTS_HZ = ((330, 1150, 2750), (340, 1100, 1600), (300, 650, 2250), (260, 2100, 2950))
PLACES_HZ = ((250, 900, 2200), (250, 1700, 2650), (270, 1950, 2350))  # lips, teeth, palate
BURSTS_HZ = (1000, 4200, 2200)
HISSES = ((6200, 0.3), (3300, 0.3), (5000, 0.07), (1800, 0.1))  # s, sh, f, ch: Hz and amplitude


class Shape(NamedTuple):
    """Amplitudes are against a vowel's."""

    tone: float
    aspiration: float
    hiss: float
    hiss_hz: float
    muffle: float  # 1 when the mouth is shut
    first_hz: float
    second_hz: float
    third_hz: float


class Gesture(NamedTuple):
    phone: Phone | None
    seconds: float  # how long it takes, if there is time
    blend_seconds: float  # how long the mouth takes to get there
    shape: Shape


SILENCE = Gesture(None, 0.0, 0.07, Shape(0, 0, 0, 4000, 0, *SCHWA_HZ))
INHALING = Gesture(None, 0.25, 0.12, Shape(0, 0.02, 0.008, 2500, 0, 700, 1600, 2600))


def vowel_gesture(phone: Phone, traits: Traits, random: Generator) -> Gesture:
    """A held sound: a vowel, or a hum."""
    if phone is Phone.NASAL:
        return Gesture(phone, 0.1, 0.05, Shape(0.7, 0, 0, 4000, 1, *NASALS_HZ[0]))
    choices = VOWELS_HZ[phone]
    offsets = np.subtract(choices[random.integers(len(choices))], SCHWA_HZ) * traits.vowel_spread
    formants = (SCHWA_HZ + offsets) * random.uniform(0.95, 1.05, 3)
    tone = (formants[0] / SCHWA_HZ[0]) ** 0.3  # an open mouth is louder
    return Gesture(phone, 0.1, 0.045, Shape(tone, 0, 0, 4000, 0, *formants))


def passing_gestures(phone: Phone, traits: Traits, random: Generator) -> list[Gesture]:
    """A consonant, or the glide that ends a diphthong."""
    if phone.is_vowel:
        return [vowel_gesture(phone, traits, random)._replace(blend_seconds=0.1)]
    stretch = traits.consonant_scale * random.uniform(0.75, 1.25)
    stages = _consonant(phone, traits.consonant_gain * random.uniform(0.7, 1.3), random)
    return [Gesture(phone, seconds * stretch, blend, shape) for seconds, blend, shape in stages]


def _consonant(phone: Phone, gain: float, random: Generator) -> list[tuple[float, float, Shape]]:
    kind = int(random.integers(12))
    place, burst_hz = PLACES_HZ[kind % 3], BURSTS_HZ[kind % 3]
    hiss_hz, hiss = HISSES[kind % 4]
    tone = random.uniform(0.35, 0.7)
    match phone:
        case Phone.NASAL:
            return [(0.085, 0.025, Shape(tone, 0, 0, 4000, 1, *NASALS_HZ[kind % 2]))]
        case Phone.APPROXIMANT:
            return [(0.07, 0.045, Shape(tone, 0, 0, 4000, 0.3, *APPROXIMANTS_HZ[kind % 4]))]
        case Phone.VOICED_STOP:
            closure = Shape(tone / 4, 0, 0, burst_hz, 1, *place)
            burst = closure._replace(hiss=0.15 * gain)
            return [(0.055, 0.025, closure), (0.012, 0.005, burst)]
        case Phone.VOICELESS_STOP:
            closure = Shape(0, 0, 0, burst_hz, 0, *place)
            burst = closure._replace(hiss=0.25 * gain, aspiration=0.08 * gain)
            return [(0.06, 0.025, closure), (random.uniform(0.02, 0.05), 0.005, burst)]
        case Phone.VOICED_FRICATIVE:
            return [(0.075, 0.03, Shape(tone / 2, 0, hiss * gain / 2, hiss_hz, 0.8, *place))]
        case _ if kind < 2:  # h
            return [(0.08, 0.03, Shape(0, 0.15 * gain, 0, 4000, 0, *SCHWA_HZ))]
        case _:
            return [(0.11, 0.03, Shape(0, 0, hiss * gain, hiss_hz, 0, *place))]
