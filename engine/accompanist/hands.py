"""Plays the strokes that the position passes, each at the moment it is passed."""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import accumulate

from ..hearing.observation import HOP_SECONDS
from ..score.model import BEAT_TOLERANCE
from .keyboard import Keyboard, playable
from .strokes import ORNAMENT_SOFTER_VELOCITY, Stroke

TRILL_SECONDS = 0.075  # a note
WORTH_JOINING_BEATS = 0.2  # of a note that was jumped into


@dataclass(slots=True)
class _Held:
    stroke: Stroke
    ticket: int
    repeats: int = 0
    seconds: float = 0.0  # since it was last struck


class Hands:
    def __init__(self, strokes: list[Stroke], keyboard: Keyboard) -> None:
        self.semitones = 0
        self.added_velocity = 0
        self._strokes = strokes
        self._keyboard = keyboard
        self._beats = [stroke.beat for stroke in strokes]
        self._latest_ends = list(accumulate((stroke.end for stroke in strokes), max))
        self._next = 0
        self._held: list[_Held] = []

    def sounding_at(self, beat: float) -> list[Stroke]:
        """The strokes that have begun by `beat`, and have some way still to go."""
        first = bisect_left(self._latest_ends, beat + BEAT_TOLERANCE)
        begun = self._strokes[first : bisect_left(self._beats, beat + BEAT_TOLERANCE)]
        return [stroke for stroke in begun if stroke.end > beat + WORTH_JOINING_BEATS]

    def lift(self) -> None:
        for held in self._held:
            self._keyboard.lift(held.ticket)
        self._held.clear()

    def join(self, beat: float) -> None:
        """Go to `beat`, and strike again whatever is held across it."""
        self.lift()
        self._next = bisect_left(self._beats, beat + BEAT_TOLERANCE)
        for stroke in self.sounding_at(beat):
            self._strike(stroke, beat, 0.0)

    def move(self, start: float, end: float) -> None:
        """Go evenly from beat `start` to `end` in one hop. Notes that are over by then are lost."""
        if end < start - BEAT_TOLERANCE:
            self.join(end)
            return
        seconds_a_beat = HOP_SECONDS / max(end - start, BEAT_TOLERANCE)
        for held in tuple(self._held):
            stroke = held.stroke
            if stroke.end <= end:
                at = (stroke.end - start) * seconds_a_beat + stroke.linger_seconds
                self._keyboard.lift(held.ticket, at)
                self._held.remove(held)
            elif stroke.trill_midi is not None:
                self._trill(held, stroke.trill_midi)
            elif stroke.repeat_beats:
                self._tremolo(held, stroke.repeat_beats, start, end)
        while self._next < len(self._beats) and self._beats[self._next] <= end:
            stroke = self._strokes[self._next]
            self._next += 1
            if stroke.end > end:
                self._strike(stroke, end, max(0.0, stroke.beat - start) * seconds_a_beat)

    def _strike(self, stroke: Stroke, beat: float, at: float) -> None:
        at += stroke.delay_seconds
        repeats = int((beat - stroke.beat) / stroke.repeat_beats) if stroke.repeat_beats else 0
        ticket = self._press(stroke, stroke.midi, stroke.velocity, at)
        self._held.append(_Held(stroke, ticket, repeats, HOP_SECONDS - at))

    def _trill(self, held: _Held, upper_midi: int) -> None:
        """By the clock, so that it keeps going under a fermata."""
        held.seconds += HOP_SECONDS
        if held.seconds > TRILL_SECONDS:
            held.seconds -= TRILL_SECONDS
            held.repeats += 1
            midi = upper_midi if held.repeats % 2 else held.stroke.midi
            self._repeat(held, midi, HOP_SECONDS - held.seconds)

    def _tremolo(self, held: _Held, every_beats: float, start: float, end: float) -> None:
        repeats = int((end - held.stroke.beat) / every_beats)
        beat = held.stroke.beat + repeats * every_beats
        if repeats > held.repeats and beat + every_beats / 2 < held.stroke.end:
            held.repeats = repeats
            share = (beat - start) / max(end - start, BEAT_TOLERANCE)
            self._repeat(held, held.stroke.midi, max(0.0, share) * HOP_SECONDS)

    def _repeat(self, held: _Held, midi: int, at: float) -> None:
        self._keyboard.lift(held.ticket, at)
        velocity = held.stroke.velocity - ORNAMENT_SOFTER_VELOCITY
        held.ticket = self._press(held.stroke, midi, velocity, at)

    def _press(self, stroke: Stroke, midi: int, velocity: int, at: float) -> int:
        midi = playable(midi, self.semitones)
        return self._keyboard.press(stroke.channel, midi, velocity + self.added_velocity, at)
