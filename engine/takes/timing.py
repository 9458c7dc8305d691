"""What has been learnt of a singer's timing, and a score that expects it. Free of numpy.

Timing is kept by phrase, under a fingerprint of the phrase's notes, words and marked lengths. So
an edited phrase starts afresh, and the others keep theirs wherever the edit has moved them to.
"""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from statistics import fmean, median, variance
from typing import Annotated

from msgspec import Meta, Struct
from msgspec.structs import replace

from .. import places, storage
from ..score.model import Note, Score
from ..score.tempo_map import TempoMap

LEAST_STRETCH, MOST_STRETCH = 0.2, 10.0
DOUBT_RUNS = 0.2  # the marked timing counts as this many runs, until the singer's own show better
ACCIDENT = 0.3  # a log stretch this far from the note's usual one was a slip, not a habit
UNREHEARSED_SCATTER = 0.1  # of a note's log length
POOLED_RUNS = 2.0  # what the song's scatter is worth, against one note's
SPREAD_RANGE = (0.4, 2.5)
FIRST_MOMENT_BEATS = 1e-3  # stays as marked, because `--tempo` is measured against it

Stretch = Annotated[float, Meta(ge=LEAST_STRETCH, le=MOST_STRETCH)]


class Run(Struct, frozen=True):
    """One phrase, as it was sung in one take."""

    take: str
    stretches: tuple[Stretch | None, ...]  # from each note to the next, against the take's tempo
    breaths: tuple[int, ...] = ()  # the notes after which time was taken to breathe


class Timing(Struct, frozen=True):
    song: str
    phrases: dict[str, tuple[Run, ...]]  # by fingerprint, oldest run first


def expect(score: Score) -> Score:
    """`score` with this singer's timing in its tempo map and notes, or itself if none is learnt."""
    timing = load_timing(score)
    logs: list[list[float]] = []
    breaths: list[bool] = []
    for fingerprint, phrase in phrases_of(score).items():
        runs = runs_of(timing, fingerprint, phrase)
        for place in range(len(phrase)):
            logs.append(log_stretches(runs, place))
            breaths.append(sum(place in run.breaths for run in runs) > max(1, len(runs) / 2))
    if not any(logs):
        return score
    scatter, doubt_runs = _constancy(logs)
    notes = tuple(
        replace(note, spread=_spread(sung, scatter), breath_after=note.breath_after or breathes)
        for note, sung, breathes in zip(score.notes, logs, breaths, strict=True)
    )
    stretches = [math.exp(habit(sung, doubt_runs)) for sung in logs]
    return replace(score, notes=notes, tempo_map=_stretched(score, stretches))


def forget(score: Score | None) -> bool:
    """Forget one song, or with None every song. Returns whether there was anything to forget."""
    paths = [_path(score)] if score else sorted(places.learnt_folder().glob("*.json"))
    found = False
    for path in paths:
        try:
            path.unlink()
            found = True
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError as error:
            raise storage.unwritable(path, error) from error
    return found


def load_timing(score: Score) -> Timing:
    return storage.load(_path(score), Timing) or Timing(score.title, {})


def save_timing(score: Score, timing: Timing) -> None:
    storage.save(_path(score), timing)


def phrases_of(score: Score) -> dict[str, range]:
    """The notes of each phrase, in order, by a fingerprint that only the same music has."""
    starts = [0, *(score.note_at(beat) for beat in score.phrases[1:]), len(score.notes)]
    seen: Counter[str] = Counter()
    phrases = {}
    for first, after in pairwise(starts):
        music = ascii([_description(score, index) for index in range(first, after)])
        seen[music] += 1
        phrases[_digest(f"{music} {seen[music]}")] = range(first, after)
    return phrases


def runs_of(timing: Timing, fingerprint: str, phrase: range) -> list[Run]:
    return [run for run in timing.phrases.get(fingerprint, ()) if len(run.stretches) == len(phrase)]


def log_stretches(runs: Sequence[Run], place: int) -> list[float]:
    return [math.log(stretch) for run in runs if (stretch := run.stretches[place])]


def habit(logs: Sequence[float], doubt_runs: float = DOUBT_RUNS) -> float:
    """The log stretch to expect. A large one is believed only once it has been repeated."""
    usual = median([*logs, *[0.0] * (3 - len(logs))])
    kept = [min(max(log, usual - ACCIDENT), usual + ACCIDENT) for log in logs]
    return sum(kept) / (len(kept) + doubt_runs)


def marked_seconds(score: Score, start_beat: float, end_beat: float) -> float:
    return score.tempo_map.seconds_at(end_beat) - score.tempo_map.seconds_at(start_beat)


def _constancy(logs: Sequence[Sequence[float]]) -> tuple[float, float]:
    """The singer's scatter from run to run, and how many runs the marked timing is worth.

    The more they bend the time, and the more alike each time, the less it is worth.
    """
    repeated = [sung for sung in logs if len(sung) > 1]
    if not repeated:
        return UNREHEARSED_SCATTER, DOUBT_RUNS
    variances = [min(variance(sung), UNREHEARSED_SCATTER**2) for sung in repeated]
    chance = fmean([*variances, UNREHEARSED_SCATTER**2])
    meant = fmean(habit(sung) ** 2 for sung in repeated)
    return math.sqrt(chance), chance / max(meant, chance)


def _spread(logs: Sequence[float], scatter: float) -> float:
    """A few runs tell little about one note, so the singer's other notes have a say."""
    if len(logs) < 2:
        return 1.0
    own = math.sqrt(fmean([variance(logs), scatter**2], [len(logs) - 1, POOLED_RUNS]))
    return min(max(own / UNREHEARSED_SCATTER, SPREAD_RANGE[0]), SPREAD_RANGE[1])


def _stretched(score: Score, stretches: list[float]) -> TempoMap:
    marked = score.tempo_map
    beats = sorted({*marked.beats, FIRST_MOMENT_BEATS, *(note.beat for note in score.notes)})

    def tempos() -> Iterator[float]:
        for beat in beats:
            note = score.note_at(beat) if beat else -1
            yield marked.tempo_at(beat) / (stretches[note] if note >= 0 else 1.0)

    return TempoMap(tuple(beats), tuple(tempos()))


def _description(score: Score, index: int) -> tuple[object, ...]:
    """Neither a new key nor a new opening tempo changes it."""
    note: Note = score.notes[index]
    following = score.notes[min(index + 1, len(score.notes) - 1)]
    span = marked_seconds(score, note.beat, following.beat) * score.tempo / 60
    return following.midi - note.midi, round(note.length, 3), round(span, 3), note.syllable


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _path(score: Score) -> Path:
    return places.learnt_folder() / f"{_digest(ascii((score.title, score.composer)))}.json"
