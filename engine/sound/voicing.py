"""Trying out a soundfont's piano, so that every one plays as loud and as promptly as the next."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from .fluid import PIANO, STEP, Fluid
from .soundfont import unusable

CHORD_DB = -22.0
CHORD, MEZZO_FORTE, CHORD_SECONDS = (48, 55, 64, 72), 72, 0.4
KEYS = range(21, 109)
RATE = 48_000
ATTACK_FRAMES = 14 * STEP
PROMPT_SECONDS = 0.0015
SAMPLE_RATE = 22_050  # the lowest in common use, so that too little is skipped, not too much
SKIP_FRAMES = 22  # skips come in whole milliseconds, since each amount takes a MIDI channel


class Voicing(NamedTuple):
    gain: np.float32
    skips: dict[int, int]  # by key: frames of silence at the start of its sample


def voice_piano(soundfont: Path) -> Voicing:
    trial = Fluid(soundfont, RATE, (PIANO,), dry=True)
    skips = {midi: _silent_frames(trial, midi) for midi in KEYS}
    for midi in CHORD:
        trial.note_on(0, midi, MEZZO_FORTE)
    level = float(trial.pull(round(CHORD_SECONDS * RATE)).std())
    if not level > 1e-6:
        raise unusable(soundfont, "makes no sound")
    return Voicing(np.float32(10 ** (CHORD_DB / 20) / level), skips)


def _silent_frames(trial: Fluid, midi: int) -> int:
    trial.note_on(0, midi, MEZZO_FORTE)
    attack = np.abs(trial.pull(ATTACK_FRAMES))
    trial.mute()
    trial.pull(2 * STEP)
    seconds = int(np.argmax(attack > 0.1 * attack.max())) / RATE
    return max(0, round((seconds - PROMPT_SECONDS) * SAMPLE_RATE / SKIP_FRAMES)) * SKIP_FRAMES
