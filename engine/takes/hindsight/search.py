"""The likeliest path of notes through the moments at which one might have begun.

A Viterbi search with explicit note lengths. At each moment the singer either *begins* a note or is
*waiting* to sing one, in one of several tunings. Silence, talk and coughs all fall in a wait, and
from a wait the singer may go anywhere in the song. Scores are log odds against nothing being sung.
"""

from typing import NamedTuple

import numpy as np

from ...hearing.observation import HOP_SECONDS
from ...units import Floats, Ints, Samples, octave_folded

TUNINGS = np.arange(-3.0, 3.1, 0.5)  # semitones
LOOK_BACK = 40  # moments that one note may span; the rest of a longer one is a wait
PITCH_SD = 0.6
STRAY_PITCH = 0.12  # share of hops that are anywhere in the octave
PITCH_WEIGHT = 0.04  # of a hop, which is far from independent of the last
LENGTH_SD, ONSET_SD_SECONDS, LENGTH_DEGREES = 0.2, 0.04, 3.0  # Student's t, of the log length
SHORTEST_SECONDS = 0.05

# Costs, in nats.
RETUNING, OUT_OF_TUNE = 1.5, 0.02  # a step; a note, for each semitone
NEW_NOTE, SKIP, PAUSE = 0.5, 6.0, 4.5
WRONG_NOTE = 1.0  # the most that its pitch can cost, however long it is
JUMP, JUMP_MID_PHRASE, JUMP_A_NOTE = 7.0, 2.0, 0.01
JUMP_IN_FULL_FLOW, BREATH_HOPS = 16.0, 60  # if all those hops before it had a pitch
UNEXPLAINED_HOP = 0.01  # pitched sound in a wait
NEVER = -1e9


class Line(NamedTuple):
    """An entry for each note."""

    pitch_classes: Ints
    lengths: Floats  # seconds, as expected
    spans: Floats  # the same, with the rest that follows
    opens_phrase: Ints


class Moments(NamedTuple):
    hops: Ints  # rising; the last is the end of the sound
    odds: Floats  # log odds that a note begins there


class Step(NamedTuple):
    note: int
    start: int  # hops
    end: int


class Search:
    def __init__(self, line: Line, moments: Moments, midi: Floats, first_note: int) -> None:
        self._line, self._moments = line, moments
        self._fits = _running_fits(midi, moments.hops)
        pitched = np.append(0, np.cumsum(~np.isnan(midi)))
        self._pitched = pitched[moments.hops]
        just_before = self._pitched - pitched[np.maximum(moments.hops - BREATH_HOPS, 0)]
        self._haste = (JUMP_IN_FULL_FLOW * just_before / BREATH_HOPS).tolist()
        self._spans = _LengthOdds(line.spans)
        self._lengths = _LengthOdds(line.lengths)
        count = len(line.spans)
        self._distances = (JUMP_A_NOTE * np.arange(count + 1, dtype=np.float32))[:, None]
        self._landing = (JUMP + JUMP_MID_PHRASE * (1 - line.opens_phrase))[:, None]
        # `_begins` has the pitch fit up to that moment taken off, so a note's fit is one addition.
        self._begins = np.full((len(moments.hops), count, len(TUNINGS)), NEVER, np.float32)
        self._waits = np.full((len(moments.hops), count + 1, len(TUNINGS)), NEVER, np.float32)
        self._waits[0, first_note] = 0

    def path(self) -> list[Step]:
        for moment in range(len(self._moments.hops)):
            self._advance(moment)
        return self._trace_back()

    def _advance(self, now: int) -> None:
        fit = self._fit(now)
        arrivals = np.full(self._waits.shape[1:], NEVER, np.float32)
        if now:
            in_time, paused = self._endings(now)
            arrivals[1:] = in_time.max(axis=0) + fit
            self._waits[now] = self._waited(now)
            np.maximum(self._waits[now, 1:], paused.max(axis=0) + fit, out=self._waits[now, 1:])
            np.maximum(arrivals[2:], arrivals[1:-1] - SKIP, out=arrivals[2:])
        waits = self._waits[now]
        jumps = self._jumps(waits) - (self._landing + self._haste[now])
        best = np.maximum(np.maximum(arrivals, waits)[:-1], jumps)
        np.maximum(best[:, 1:], best[:, :-1] - RETUNING, out=best[:, 1:])
        np.maximum(best[:, :-1], best[:, 1:] - RETUNING, out=best[:, :-1])
        cost = NEW_NOTE + OUT_OF_TUNE * np.abs(TUNINGS) - self._moments.odds[now]
        self._begins[now] = best - fit - cost

    def _fit(self, now: int) -> Samples:
        return np.asarray(self._fits[now][self._line.pitch_classes])

    def _waited(self, now: int) -> Samples:
        unexplained = float(self._pitched[now] - self._pitched[now - 1])
        return np.asarray(self._waits[now - 1] - UNEXPLAINED_HOP * unexplained)

    def _endings(self, now: int, notes: slice = slice(None)) -> tuple[Samples, Samples]:
        """For each earlier beginning, the odds of going straight on now, and of pausing now."""
        earlier = slice(max(0, now - LOOK_BACK), now)
        seconds = (self._moments.hops[now] - self._moments.hops[earlier]) * HOP_SECONDS
        misfits = self._fits[earlier] - self._fits[now]
        forgiven = np.maximum(misfits - WRONG_NOTE, 0)[:, self._line.pitch_classes[notes]]
        begins = self._begins[earlier, notes] + forgiven
        in_time = self._spans.of(seconds, notes)
        paused = self._lengths.of(seconds, notes, holding=True) - PAUSE
        return begins + in_time[:, :, None], begins + paused[:, :, None]

    def _jumps(self, waits: Samples) -> Samples:
        """The best wait to come from, for each note; a near one is a little better."""
        onward = np.maximum.accumulate(waits + 2 * self._distances) - 2 * self._distances
        back = np.maximum.accumulate((waits - self._distances)[::-1])[::-1] + self._distances
        return np.asarray(np.maximum(onward, back)[:-1])

    def _trace_back(self) -> list[Step]:
        now = len(self._moments.hops) - 1
        note, tuning = map(int, np.unravel_index(self._waits[now].argmax(), self._waits.shape[1:]))
        waiting, steps = True, []
        while now:
            if waiting and self._waits[now, note, tuning] <= self._waited(now)[note, tuning]:
                now -= 1
                continue
            ending = self._endings(now, slice(note - 1, note))[waiting][:, 0, tuning]
            start = now - len(ending) + int(ending.argmax())
            steps.append(Step(note - 1, *self._moments.hops[[start, now]].tolist()))
            now = start
            waiting, note, tuning = self._before_beginning(now, note - 1, tuning)
        return steps[::-1]

    def _before_beginning(self, now: int, note: int, tuning: int) -> tuple[bool, int, int]:
        """Whether the singer came out of a wait, which note was due, and in which tuning."""
        waits = self._waits[now]
        away = self._distances[note] - self._distances
        options = np.stack([np.full_like(waits, NEVER), waits - np.maximum(2 * away, -away)])
        options[1] -= self._landing[note] + self._haste[now]
        options[1, note] = waits[note]
        for due, cost in ((note, 0.0), (note - 1, SKIP)):
            if now and due > 0:
                ending = self._endings(now, slice(due - 1, due))[0]
                options[0, due] = ending.max(axis=0)[0] + self._fit(now)[due - 1] - cost
        steps = np.abs(np.arange(len(TUNINGS)) - tuning)
        options -= np.where(steps > 1, -NEVER, RETUNING * steps)
        waiting, due, tuning = map(int, np.unravel_index(options.argmax(), options.shape))
        return bool(waiting), due, tuning


class _LengthOdds:
    def __init__(self, expected_seconds: Floats) -> None:
        expected = np.maximum(expected_seconds, SHORTEST_SECONDS).astype(np.float32)
        self._logs = np.log(expected)
        self._scales = LENGTH_DEGREES * (LENGTH_SD**2 + (ONSET_SD_SECONDS / expected) ** 2)

    def of(self, seconds: Floats, notes: slice, holding: bool = False) -> Samples:
        """A row for each of `seconds`. With `holding`, only a note cut short costs anything."""
        misfits = np.log(seconds, dtype=np.float32)[:, None] - self._logs[notes]
        if holding:
            misfits = np.minimum(misfits + 0.5, 0)
        return np.asarray(-(LENGTH_DEGREES + 1) / 2 * np.log1p(misfits**2 / self._scales[notes]))


def _running_fits(midi: Floats, hops: Ints) -> Samples:
    """How well all the sound before each of `hops` fits each pitch class in each tuning."""
    errors = octave_folded(midi[:, None] - np.arange(0, 12, 0.5))
    density = np.exp(-0.5 * (errors / PITCH_SD) ** 2) * 12 / (PITCH_SD * np.sqrt(2 * np.pi))
    odds = PITCH_WEIGHT * np.nan_to_num(np.log(STRAY_PITCH + (1 - STRAY_PITCH) * density))
    running = np.vstack([np.zeros(24), np.cumsum(odds, axis=0)])[hops]
    quarter_tones = (2 * (np.arange(12)[:, None] + TUNINGS)).astype(int) % 24
    return np.asarray(running[:, quarter_tones], np.float32)
