"""What a recording holds in each hop: a pitch, and the odds that a note begins."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...followers.voice.features import Features
from ...followers.voice.model import load_model
from ...followers.voice.network import SINCE_ONSET, SOURCE, SPOKEN, Network
from ...hearing.ear import Ear
from ...hearing.observation import HOP
from ...units import Floats, Samples

PITCH_DELAY_HOPS = 2
QUIETEST_VOICE_DB = 25.0  # under the take's loud notes; a pitch below that is the piano's echo
HINDSIGHT_HOPS = range(5, 13)  # how long after an onset the network is asked about it
ONSET_WIDTH = np.hanning(9)[1:-1]  # it spreads one onset over several hops
TALK_WINDOW = np.hanning(301)  # hops; one syllable alone may sound either way
TALK_SHARE = 0.5


class Sound(NamedTuple):
    midi: Floats  # NaN without a clear pitch, and where somebody talks
    onset_odds: Floats  # natural logs


def listen(blocks: Iterable[Samples]) -> Sound:
    """Each block is a whole number of hops at the rate of hearing, except perhaps the last."""
    rows = np.fromiter(_hear(blocks), (np.float32, 3 + len(HINDSIGHT_HOPS)))
    level_db, midi = rows[:, 0], _earlier(rows[:, 1], PITCH_DELAY_HOPS, np.nan)
    if (pitched := ~np.isnan(midi)).any():
        midi[level_db < np.percentile(level_db[pitched], 90) - QUIETEST_VOICE_DB] = np.nan
    answers = zip(rows.T[3:], HINDSIGHT_HOPS, strict=True)
    chance = np.mean([_earlier(answer, hops, 0.0) for answer, hops in answers], axis=0)
    talk = _around(rows[:, 2] * ~np.isnan(midi)) > TALK_SHARE * _around(~np.isnan(midi))
    midi[talk], chance[talk] = np.nan, 0.0
    chance = np.clip(np.convolve(chance, ONSET_WIDTH, "same"), 1e-4, 1 - 1e-4)
    return Sound(midi, np.log(chance / (1 - chance)))


def _hear(blocks: Iterable[Samples]) -> Iterator[tuple[float, ...]]:
    ear, features, network = Ear(), Features(), Network(load_model().weights)
    asked = slice(HINDSIGHT_HOPS.start, HINDSIGHT_HOPS.stop)
    for block in blocks:
        for hop in block[: len(block) // HOP * HOP].reshape(-1, HOP):
            heard = ear.hear(hop)
            answers = network.step(features.of(heard))
            spoken, since_onset = float(answers[SOURCE][SPOKEN]), answers[SINCE_ONSET][asked]
            yield heard.level_db, heard.midi or np.nan, spoken, *since_onset.tolist()


def _around(values: ArrayLike) -> Floats:
    reach = len(TALK_WINDOW) // 2
    return np.convolve(np.asarray(values, np.float64), TALK_WINDOW)[reach:-reach]


def _earlier(values: Samples, hops: int, filler: float) -> Floats:
    return np.append(values, [filler] * hops)[hops:].astype(np.float64)
