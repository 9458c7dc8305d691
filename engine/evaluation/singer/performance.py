"""A whole song sung alone, with the truth about it."""

from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from ...hearing.observation import RATE
from ...score.model import Score
from ...units import Floats, Samples
from .plan import Singer, SungNote, plan
from .traits import random_traits
from .voice import Segment, Voice

CLOSING_SILENCE_SECONDS = 1.0
ROOM_NOISE = 10 ** (-72 / 20)  # no microphone gives exact zeros


@dataclass(frozen=True)
class Performance:
    audio: Samples
    rate: int
    notes: list[SungNote]  # in the order sung
    beats: Floats  # where each of those stands in the score
    phones: list[Segment]

    @property
    def seconds(self) -> Floats:
        """When each note began."""
        return np.array([note.seconds for note in self.notes])


def sing(score: Score, singer: Singer | None = None, rate: int = RATE) -> Performance:
    singer = singer or Singer()
    notes = plan(score, singer)
    voice = voice_of(score, singer, rate)
    for note in notes:
        voice.add(note)
    seconds = (notes[-1].end if notes else 0.0) + CLOSING_SILENCE_SECONDS
    audio = voice.render(round(seconds * rate))
    audio += ROOM_NOISE * np.random.default_rng(singer.run).standard_normal(len(audio), np.float32)
    beats = np.array([score.notes[note.note].beat for note in notes])
    return Performance(audio, rate, notes, beats, voice.segments())


def voice_of(score: Score, singer: Singer, rate: int = RATE) -> Voice:
    traits = random_traits(singer.seed, median(note.midi for note in score.notes) + singer.tuning)
    if singer.vibrato is not None:
        traits = replace(traits, vibrato=singer.vibrato)
    return Voice(traits, rate, seed=1000 * singer.seed + singer.run)
