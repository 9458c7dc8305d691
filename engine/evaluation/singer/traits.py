"""What makes one voice differ from another."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Traits:
    tract_scale: float  # formant frequencies against an average man's
    bandwidth_scale: float
    vowel_spread: float  # below 1, the vowels are mumbled towards schwa
    tilt: float  # harmonics fall as their number to this power
    breathiness: float  # breath noise against the tone, as an amplitude
    jitter: float  # semitones
    wander: float  # semitones of slow unsteadiness
    vibrato: float  # semitones either way
    vibrato_hz: float
    scoop: float  # semitones from below, at most
    glide_seconds: float  # from one pitch to the next
    consonant_scale: float  # of their length
    consonant_gain: float
    level: float  # RMS of a vowel


def random_traits(seed: int, middle_midi: float) -> Traits:
    """A plausible voice for a tune around `middle_midi`: the higher, the shorter the tract."""
    between = np.random.default_rng([seed, 2]).uniform
    trained = between(0, 1)
    return Traits(
        tract_scale=float(np.interp(middle_midi, (48, 70), (0.96, 1.17))) * between(0.93, 1.07),
        bandwidth_scale=between(0.8, 1.6),
        vowel_spread=between(0.75, 1.08),
        tilt=between(0.9, 1.8) - 0.2 * trained,
        breathiness=10 ** (between(-34, -18) / 20 - 0.3 * trained),
        jitter=between(0.02, 0.07),
        wander=between(0.04, 0.14) * (1 - trained / 2),
        vibrato=0.05 + 0.8 * trained**2,
        vibrato_hz=between(4.8, 6.6),
        scoop=between(0.2, 1.8),
        glide_seconds=between(0.06, 0.15),
        consonant_scale=between(0.75, 1.35),
        consonant_gain=10 ** (between(-6, 4) / 20),
        level=10 ** (between(-25, -19) / 20),
    )
