"""One unbroken stretch of sound against the score, first roughly and then at the singer's pace."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...hearing.observation import HOP_SECONDS
from ...score.model import Score
from ...units import Floats, octave_folded
from .pitch import Sung, measure
from .search import TUNINGS, Line, Moments, Search, Step
from .sound import Sound

PEAK_HOPS = 4  # a moment has the best odds this far to either side
LEAST_ODDS = -4.5
STEP_HOPS, STEP_ODDS = 12, -1.5  # of a leap between the mean pitches before and after
ODDS_RANGE = (-4.0, 3.0)
MOST_CELLS = 6_000_000  # moments by notes by tunings in one search: under 50 MB
FEWEST_MOMENTS = 100
PACE_NOTES = 8  # on either side, for a note's expected length


def align(score: Score, sound: Sound, first_note: int, pace: float) -> list[Sung]:
    """The notes in the order sung. The sound's pitch is in the written key."""
    marked = _marked_line(score)
    slowness = np.full(len(score.notes), 1 / pace)
    moments = _moments(sound)
    for _ in range(2):
        line = marked._replace(lengths=marked.lengths * slowness, spans=marked.spans * slowness)
        steps = list(_search(line, moments, sound.midi, first_note))
        slowness = _slowness(steps, marked.spans, slowness)
    sung = (measure(step, score.notes[step.note].midi, sound.midi) for step in steps)
    return [note for note in sung if note]


def _marked_line(score: Score) -> Line:
    seconds_at = score.tempo_map.seconds_at
    starts, ends = np.array([(seconds_at(n.beat), seconds_at(n.end)) for n in score.notes]).T
    opens_phrase = np.zeros(len(starts), np.int64)
    opens_phrase[[score.note_at(beat) for beat in score.phrases]] = 1
    pitch_classes = np.array([note.midi % 12 for note in score.notes])
    return Line(pitch_classes, ends - starts, np.diff(starts, append=ends[-1]), opens_phrase)


def _moments(sound: Sound) -> Moments:
    """Where the odds of an onset peak, and where the voice starts or stops."""
    odds = np.logaddexp(sound.onset_odds, _step_odds(sound.midi))
    nearby = sliding_window_view(np.pad(odds, PEAK_HOPS, "edge"), 2 * PEAK_HOPS + 1)
    peaks = (nearby.argmax(axis=1) == PEAK_HOPS) & (odds > LEAST_ODDS)
    window = np.ones(2 * PEAK_HOPS + 1)
    voiced = np.convolve(~np.isnan(sound.midi), window)[PEAK_HOPS:-PEAK_HOPS] > PEAK_HOPS
    near_peak = np.convolve(peaks, window)[PEAK_HOPS:-PEAK_HOPS] > 0
    chosen = peaks | (np.diff(voiced, prepend=False) & ~near_peak)
    chosen[[0, -1]] = True
    hops = np.flatnonzero(chosen)
    return Moments(hops, np.clip(odds[hops], *ODDS_RANGE))


def _step_odds(midi: Floats) -> Floats:
    """A new pitch is an onset even where nothing else changes, as in a melisma."""
    means = sliding_window_view(np.pad(midi, STEP_HOPS, constant_values=np.nan), STEP_HOPS).mean(1)
    semitones = np.nan_to_num(np.abs(octave_folded(means[STEP_HOPS:-1] - means[: -STEP_HOPS - 1])))
    return np.asarray(STEP_ODDS + 2 * np.log(np.tanh(semitones / 2) + 1e-3))


def _search(line: Line, moments: Moments, midi: Floats, first_note: int) -> Iterator[Step]:
    """In pieces, to bound the memory. Each takes up again a little before the last one's end."""
    size = max(FEWEST_MOMENTS, MOST_CELLS // (len(line.spans) * len(TUNINGS)))
    first = 0
    while True:
        hops, odds = moments.hops[first : first + size], moments.odds[first : first + size]
        begins = int(hops[0])
        search = Search(line, Moments(hops - begins, odds), midi[begins : hops[-1]], first_note)
        steps = [Step(note, start + begins, end + begins) for note, start, end in search.path()]
        if first + size >= len(moments.hops):
            yield from steps
            return
        settled = int(hops[3 * size // 4])
        kept = [step for step in steps if step.start < settled]
        yield from kept
        if kept:
            first_note, settled = kept[-1].note + 1, max(settled, kept[-1].end)
        first = int(np.searchsorted(moments.hops, settled))


def _slowness(steps: list[Step], marked_spans: Floats, so_far: Floats) -> Floats:
    """Seconds sung for each marked second, around each note."""
    spans = [(a.note, b.start - a.start) for a, b in pairwise(steps) if b.note == a.note + 1]
    if len(spans) < PACE_NOTES:
        return so_far
    notes, hops = np.array(sorted(spans)).T
    ratios = np.pad(hops * HOP_SECONDS / marked_spans[notes], PACE_NOTES, "reflect")
    usual = np.median(sliding_window_view(ratios, 2 * PACE_NOTES + 1), axis=1)
    return np.asarray(np.interp(np.arange(len(marked_spans)), notes, usual))
