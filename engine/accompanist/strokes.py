"""The written notes and their marks, as key presses."""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from ..score.model import BEAT_TOLERANCE, PlayedNote, Score
from .chart import Chart

PEDAL = -1  # played like a key, and given in place of a pitch
ACCENT_VELOCITY = 16
TENUTO_VELOCITY = 4
ORNAMENT_SOFTER_VELOCITY = 10
SUNG_LINE_VELOCITY = 84
STACCATO_SHARE, LONGEST_STACCATO_SECONDS = 0.45, 0.25
PLAIN_SHARE, LONGEST_GAP_SECONDS = 0.9, 0.04
SLUR_OVERLAP_SECONDS = 0.03
PEDAL_AFTER_SECONDS = 0.06  # so that it does not catch the last chord's overlap
GRACE_SECONDS = 0.07
ROLL_SECONDS, LONGEST_ROLL_SHARE = 0.035, 0.5
FASTEST_TREMOLO_SECONDS = 0.065


class Stroke(NamedTuple):
    beat: float
    end: float
    channel: int
    midi: int
    velocity: int
    delay_seconds: float = 0.0  # from `beat` to the key going down
    linger_seconds: float = 0.0  # from `end` to the key coming up
    trill_midi: int | None = None
    repeat_beats: float | None = None


def programs_of(score: Score) -> list[int]:
    """The instrument on each channel: a piano for cues and the sung line, then each one needed."""
    playing = sorted({note.part for note in score.accompaniment})
    return [0, *dict.fromkeys(score.parts[part].program for part in playing)]


CUE_CHANNEL = 0


def accompaniment_strokes(chart: Chart) -> list[Stroke]:
    score = chart.score
    programs = programs_of(score)
    channels = {
        index: programs.index(part.program, 1)
        for index, part in enumerate(score.parts)
        if part.program in programs[1:]
    }
    strokes = [
        Stroke(pedal.beat, pedal.end, channels[pedal.part], PEDAL, 127, PEDAL_AFTER_SECONDS)
        for pedal in score.pedals
        if pedal.part in channels
    ]
    for _, together in groupby(score.accompaniment, key=lambda note: note.beat):
        chord = list(together)
        delays = _roll_delays(chart, [note for note in chord if note.rolled])
        for note in chord:
            delay = delays.get(note.midi, 0.0) if note.rolled else 0.0
            strokes.extend(_note_strokes(chart, note, channels[note.part], delay))
    return _without_unisons(strokes)


def sung_line_strokes(score: Score) -> list[Stroke]:
    return [
        Stroke(note.beat, note.end, CUE_CHANNEL, note.midi, SUNG_LINE_VELOCITY)
        for note in score.notes
    ]


def _roll_delays(chart: Chart, chord: list[PlayedNote]) -> dict[int, float]:
    """Upwards from the lowest note, which is on the beat."""
    if not chord:
        return {}
    shortest = min(_seconds(chart, note) for note in chord)
    step = min(ROLL_SECONDS, LONGEST_ROLL_SHARE * shortest / len(chord))
    return {midi: step * rank for rank, midi in enumerate(sorted({note.midi for note in chord}))}


def _note_strokes(chart: Chart, note: PlayedNote, channel: int, delay: float) -> Iterator[Stroke]:
    velocity = note.velocity + ACCENT_VELOCITY * note.accent
    velocity += TENUTO_VELOCITY * (note.touch == "tenuto")
    beats_a_second = chart.score.tempo_map.tempo_at(note.beat) / 60
    beat = note.beat
    if note.graces:
        length = min(GRACE_SECONDS * beats_a_second, note.length / (len(note.graces) + 1))
        first = max(0.0, beat - length * len(note.graces))  # ahead of the beat, if there is room
        softer = velocity - ORNAMENT_SOFTER_VELOCITY
        for rank, midi in enumerate(note.graces):
            yield Stroke(first + rank * length, first + (rank + 1) * length, channel, midi, softer)
        beat = max(beat, first + length * len(note.graces))
    repeat = note.tremolo_beats and max(
        note.tremolo_beats, FASTEST_TREMOLO_SECONDS * beats_a_second
    )
    end = note.end - _gap_seconds(chart, note) * beats_a_second
    linger = SLUR_OVERLAP_SECONDS if note.touch == "slurred" else 0.0
    end = end if end > beat else note.end
    yield Stroke(beat, end, channel, note.midi, velocity, delay, linger, note.trill_midi, repeat)


def _gap_seconds(chart: Chart, note: PlayedNote) -> float:
    """How early the key comes up."""
    seconds = _seconds(chart, note)
    if note.touch == "staccato":
        return seconds - min(STACCATO_SHARE * seconds, LONGEST_STACCATO_SECONDS)
    if note.touch != "plain" or chart.may_wait_at(note.end):  # the harmony is held meanwhile
        return 0.0
    return min((1 - PLAIN_SHARE) * seconds, LONGEST_GAP_SECONDS)


def _seconds(chart: Chart, note: PlayedNote) -> float:
    return chart.place_of(note.end) - chart.place_of(note.beat)


def _without_unisons(strokes: Iterable[Stroke]) -> list[Stroke]:
    """Two voices that meet on a key strike it once, and hold it for the longer of the two."""
    kept: dict[tuple[int, int, int], Stroke] = {}
    for stroke in sorted(strokes, key=lambda stroke: stroke.end):
        key = (math.floor(stroke.beat / BEAT_TOLERANCE / 10 + 0.5), stroke.channel, stroke.midi)
        loudest = max(stroke.velocity, kept.get(key, stroke).velocity)
        kept[key] = stroke._replace(velocity=loudest)
    return sorted(kept.values(), key=lambda stroke: stroke.beat)
