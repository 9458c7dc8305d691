"""Sound into ten reports a second, each with a pitch and whether it begins a note.

Sections 4.3 and 6.1. Nothing is reported during silence and soft consonants.
"""

from typing import NamedTuple

import numpy as np

from ...hearing.ear import QUIETEST_SOUND_DB, SOUNDING_ABOVE_FLOOR_DB
from ...hearing.observation import HOP, RATE, Observation
from ...units import SILENCE_DB, Samples
from ..loudness import Loudness
from .pitch import BLOCK, detect_pitch

BLOCKS_A_REPORT = 3
REPORT_SECONDS = BLOCKS_A_REPORT * BLOCK / RATE
SILENCE_SAMPLES = 240  # 15 ms under the threshold spoil a block
ONSET_GAP_SAMPLES = 480  # 30 ms under it, and the next pitch is an onset
ONSET_SPACING_SECONDS = 0.150

# He set the threshold by hand for each recording. Ours follows the voice; chosen on the takes.
THRESHOLD_UNDER_VOICE_DB = 10.0
VOICE_FALL_DB_A_SECOND = 8.0


class Report(NamedTuple):
    midi: int
    onset: bool
    level_db: float
    block: Samples  # the newest, for its spectral envelope


class Detector:
    def __init__(self) -> None:
        self._voice = Loudness(VOICE_FALL_DB_A_SECOND)
        self._unblocked = 0  # samples since the last block
        self._quiet = ONSET_GAP_SAMPLES  # samples since one was over the threshold
        self._longest_quiet = 0  # in this block
        self._after_gap = True
        self._last_onset = -ONSET_SPACING_SECONDS
        self._pitches: list[float] = []

    def hear(self, observation: Observation) -> Report | None:
        self._measure_quiet(observation)
        self._unblocked += HOP
        if self._unblocked < BLOCK:
            return None
        self._unblocked -= BLOCK
        spoilt, self._longest_quiet = self._longest_quiet >= SILENCE_SAMPLES, 0
        if spoilt or observation.midi is None:  # a threshold alone would let a rumble pass
            self._pitches.clear()
        elif (midi := detect_pitch(observation.samples)) is not None:
            self._pitches.append(midi)
        if len(self._pitches) < BLOCKS_A_REPORT:
            return None
        median = round(sorted(self._pitches)[BLOCKS_A_REPORT // 2])
        self._pitches.clear()
        onset = self._is_onset(observation.seconds)
        return Report(median, onset, observation.level_db, observation.samples[-BLOCK:])

    def _measure_quiet(self, observation: Observation) -> None:
        voice_db = self._voice.follow(observation)
        threshold_db = max(
            SILENCE_DB if voice_db is None else voice_db - THRESHOLD_UNDER_VOICE_DB,
            observation.floor_db + SOUNDING_ABOVE_FLOOR_DB,
            QUIETEST_SOUND_DB,
        )
        loud = np.flatnonzero(np.abs(observation.samples[-HOP:]) > 10 ** (threshold_db / 20))
        gap = self._quiet + (int(loud[0]) if len(loud) else HOP)
        self._quiet = HOP - 1 - int(loud[-1]) if len(loud) else gap
        self._longest_quiet = max(self._longest_quiet, gap)
        self._after_gap |= gap >= ONSET_GAP_SAMPLES

    def _is_onset(self, seconds: float) -> bool:
        onset = self._after_gap and seconds - self._last_onset >= ONSET_SPACING_SECONDS
        self._after_gap = False
        if onset:
            self._last_onset = seconds
        return onset
