"""Sing loud, sing soft, stay quiet while the piano plays: then what to turn up, down or away."""

import numpy as np

from ...hearing.echo import EchoCanceller
from ...hearing.observation import HOP, HOP_SECONDS
from ...units import Samples, power_to_db
from ..synth import Synth
from .advice import Heard, advise
from .loop import Loop
from .meter import Meter, Moment
from .readings import Reading

LOUD, SOFT, PIANO, DONE = range(4)
PROMPTS = (
    "Stand where you will sing, and sing your loudest.",
    "Now sing your softest.",
    "Now stay quiet while the piano plays.",
    "",
)
READING_HOPS = 200  # to read a prompt and take a breath; what is heard meanwhile does not count
SUNG_HOPS = 200
PATIENCE_HOPS = 900
CHORD_SECONDS = 0.6
CHORDS = 2 * ((48, 60, 64, 67), (53, 60, 65, 69), (55, 59, 62, 67), (48, 60, 64, 72))
PIANO_HOPS = round(len(CHORDS) * CHORD_SECONDS / HOP_SECONDS)


class SoundCheck:
    """Building one reads the soundfont from disk."""

    def __init__(self, rate: int, soundfont: str | None = None, volume_db: float = 0.0) -> None:
        self._rate = rate
        self._synth = Synth(rate, soundfont=soundfont)
        self._synth.volume_db = volume_db
        self._meter = Meter(rate)
        self._loop = Loop(rate, HOP)
        self._canceller = EchoCanceller()
        self._step = LOUD
        self._hops = self._sung_hops = 0  # in this step
        self._moments: tuple[list[Moment], ...] = ([], [], [])
        self._left_over: list[float] = []

    def process(self, block: Samples) -> Samples:
        played = self._synth.render(len(block))
        for heard, piano in self._loop.pieces(block, played[:, 0]):
            if self._step == PIANO:
                self._left_over.append(float(self._canceller.cancel(heard, piano).var()))
        for moment in self._meter.hear(block):
            if self._step != DONE:
                self._take(moment)
        return played

    def reading(self) -> Reading:
        levels, step = self._meter.reading().levels, self._step
        if step != DONE:
            return Reading(levels=levels, prompt=PROMPTS[step], progress=(step + self._share()) / 3)
        second_time_round = self._left_over[-PIANO_HOPS // 2 :]
        left_over_db = power_to_db(float(np.mean(second_time_round)))
        loud, soft, piano = self._moments
        passed, findings = advise(Heard(loud, soft, piano, self._canceller.has_echo, left_over_db))
        return Reading(levels=levels, progress=1.0, done=True, passed=passed, findings=findings)

    def _take(self, moment: Moment) -> None:
        self._hops += 1
        if self._hops > READING_HOPS:
            self._moments[self._step].append(moment)
            self._sung_hops += moment.sounding
        if self._share() >= 1:
            self._hops = self._sung_hops = 0
            self._step += 1
            if self._step == PIANO:
                self._play_chords()

    def _share(self) -> float:
        if self._step == PIANO:
            return self._hops / (READING_HOPS + PIANO_HOPS)
        return max(self._hops / PATIENCE_HOPS, self._sung_hops / SUNG_HOPS)

    def _play_chords(self) -> None:
        for number, chord in enumerate(CHORDS):
            start = READING_HOPS * HOP_SECONDS + number * CHORD_SECONDS
            for midi in chord:
                self._synth.note_on(0, midi, 76, round(start * self._rate))
                self._synth.note_off(0, midi, round((start + 0.95 * CHORD_SECONDS) * self._rate))
