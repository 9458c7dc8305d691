"""All that the network learns from: takes, phoneme labels, and what we synthesize."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...hearing.observation import RATE
from ..take import Take
from .clips import Clip, blank_clip, clip_of_phone_labels, clip_of_take
from .improvisation import improvised_clip
from .rooms import knocks, piano
from .talk import can_speak, hurried_into_talk, synthetic_talk

# How many times each is heard, in a different guise each time.
TAKE_GUISES = 8
PHONE_LABEL_GUISES = 3
# For each take.
IMPROVISATIONS = 4
NOISE_SECONDS = 5


def training_clips(takes: Sequence[Take], label_files: Sequence[Path]) -> list[Clip]:
    random = np.random.default_rng(0)
    sung = [clip_of_take(take) for take in takes]
    clips = TAKE_GUISES * sung + PHONE_LABEL_GUISES * list(map(clip_of_phone_labels, label_files))
    for clip in sung:
        clips += [improvised_clip(random) for _ in range(IMPROVISATIONS)]
        clips += [hurried_into_talk(clip, random) for _ in range(2)]
        for noise in (piano, knocks):
            clips.append(blank_clip(noise(NOISE_SECONDS * RATE, random).astype(np.float32)))
    if can_speak():
        clips += [synthetic_talk(random) for _ in sung]
    return clips
