"""When each note is sung, at what pitch, and on what sounds."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from ...score.model import Score
from ...score.phones import Phone, Sounds
from ...score.pronunciation import pronounce
from ...units import Floats

LA = Sounds((Phone.APPROXIMANT,), Phone.A)
HUM = Sounds((), Phone.NASAL)
EARLIEST_ENTRY_SECONDS = 0.5  # room for a breath and a consonant
BREATH_SECONDS = 0.35  # taken from the note before it, up to a third of that note
FERMATA_STRETCH = 1.7
ONSET_SLIP_SECONDS = 0.4  # times `variation`


@dataclass(frozen=True, kw_only=True)
class Singer:
    """Who sings, and how. Notes are named by their index in `Score.notes`."""

    seed: int = 0  # the person: their voice, and the rubato that they keep
    run: int = 0  # the occasion: what differs each time they sing
    tempo: float | None = None  # at the start; as marked unless given
    rubato: float = 0.08  # how far they habitually bend a note's length, as a share of it
    variation: float = 0.025  # and how far by chance
    late_seconds: float = 0.0  # at the first entry
    breaths: Mapping[int, float] = field(default_factory=dict)  # extra seconds before a note
    holds: Mapping[int, float] = field(default_factory=dict)  # extra seconds on a note
    route: Sequence[int] | None = None  # the notes in the order sung, to go back or skip ahead
    jump_seconds: float = 1.5  # the silence where the route jumps
    missed: Collection[int] = ()
    off_pitch: Mapping[int, float] = field(default_factory=dict)  # semitones: -0.4 is flat, 2 wrong
    tuning: float = 0.0  # semitones on every note; -12 is the octave below
    drift: float = 0.0  # semitones more by the last note
    intonation: float = 0.06  # standard deviation of each note's pitch, in semitones
    vibrato: float | None = None  # semitones either way; the voice's own unless given
    words: Literal["lyrics", "la", "hum"] = "lyrics"
    language: str | None = None


class SungNote(NamedTuple):
    note: int  # index into `Score.notes`
    seconds: float  # when its vowel begins
    end: float  # when its sound stops, unless the next note begins first
    midi: float
    sounds: Sounds


def plan(score: Score, singer: Singer) -> list[SungNote]:
    """Time runs from the start of the score, or from the breath before a route's later start."""
    route = list(range(len(score.notes)) if singer.route is None else singer.route)
    chance = np.random.default_rng([singer.seed, singer.run, 1])
    onsets, ends = _times(score, singer, route, chance)
    sounds = _sounds(score, singer)
    tunings = singer.tuning + np.linspace(0, singer.drift, len(route))
    tunings += singer.intonation * chance.standard_normal(len(route))
    sung = []
    for index, onset, end, tuning in zip(route, onsets, ends, tunings.tolist(), strict=True):
        midi = score.notes[index].midi + tuning + singer.off_pitch.get(index, 0.0)
        if index not in singer.missed:
            sung.append(SungNote(index, onset, end, midi, sounds[index]))
    return sung


def _sounds(score: Score, singer: Singer) -> list[Sounds]:
    if singer.words != "lyrics":
        return [LA if singer.words == "la" else HUM] * len(score.notes)
    return [LA if sounds.vowel is None else sounds for sounds in pronounce(score, singer.language)]


def _times(
    score: Score, singer: Singer, route: list[int], chance: np.random.Generator
) -> tuple[list[float], list[float]]:
    def written(start: float, end: float) -> float:
        seconds = score.tempo_map.seconds_at(end) - score.tempo_map.seconds_at(start)
        return seconds * score.tempo / (singer.tempo or score.tempo)

    habits = _habitual_stretches(score, singer)
    stretches = habits[route] * np.exp(singer.variation * _wandering(len(route), 3, chance))
    slips = singer.variation * ONSET_SLIP_SECONDS * chance.standard_normal(len(route) + 1)
    introduction = written(0, score.notes[0].beat) if route[:1] == [0] else 0.0
    now = max(introduction, EARLIEST_ENTRY_SECONDS) + singer.late_seconds
    phrase_starts = {score.note_at(beat) for beat in score.phrases}
    onsets, ends = [], []
    for step, (index, following) in enumerate(pairwise([*route, -1])):
        note = score.notes[index]
        length = written(note.beat, note.end) * float(stretches[step])
        length = max(length / 2, length + float(slips[step + 1] - slips[step]))
        length += singer.holds.get(index, 0.0)
        now += singer.breaths.get(index, 0.0)
        goes_on = following == index + 1
        rest = written(note.end, score.notes[following].beat) if goes_on else singer.jump_seconds
        breathes = note.breath_after or following in phrase_starts
        stolen = min(max(0.0, BREATH_SECONDS - rest), length / 3) if breathes else 0.0
        onsets.append(now)
        ends.append(now + length - stolen)
        now += length + rest
    return onsets, ends


def _habitual_stretches(score: Score, singer: Singer) -> Floats:
    """A sway over several notes, some notes leant on, time for breath, and the fermatas."""
    person = np.random.default_rng([singer.seed, 0])
    count = len(score.notes)
    bends = 0.8 * _wandering(count, 6, person) + 0.6 * person.standard_normal(count)
    for beat in score.phrases[1:]:
        bends[score.note_at(beat) - 1] += person.uniform(0.5, 2.0)
    stretches: Floats = np.exp(singer.rubato * (bends - bends.mean()))
    for marking in score.markings:
        held = score.note_at(marking.beat)
        if marking.kind == "fermata" and held >= 0 and marking.beat < score.notes[held].end:
            stretches[held] *= FERMATA_STRETCH
    return stretches


def _wandering(count: int, span: int, random: np.random.Generator) -> Floats:
    """Noise of unit variance that changes over about `span` values."""
    window = np.hanning(2 * span + 1)
    noise = random.standard_normal(count + 2 * span)
    return np.convolve(noise, window / np.linalg.norm(window), "valid")[:count]
