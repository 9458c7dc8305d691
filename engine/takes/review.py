"""The report on a take, from its alignment and those of earlier takes of the song."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from statistics import fmean, median

from msgspec.structs import replace

from ..errors import CollavoceError
from ..score.model import BEAT_TOLERANCE, Score
from ..score.navigation import phrase_notes, words_of
from ..score.note_names import NoteNames
from .attempts import Attempt, Span, attempts_of, spans_of, tempo_of
from .hindsight import Pass, Sung, passes_of
from .report import NoteReport, PhraseReport, Report, Restart, Verdict
from .store import StoredTake, list_takes
from .timing import marked_seconds, phrases_of

OUT_OF_TUNE_CENTS = 25  # about where a listener begins to mind
BRIEF_SECONDS, BRIEFLY_OUT_OF_TUNE_CENTS = 0.08, 60  # a quick note is mostly glide
WRONG_CENTS = 150
OTHER_KEY_CENTS = 80  # of the take's median note
TEMPO_NOTES = 1  # on either side of a note, for the tempo around it
EARLIER_TAKES, EARLIER_TAKES_TRIED = 3, 6
WEAKNESS: dict[Verdict, float] = {"good": 0, "flat": 0.5, "sharp": 0.5, "wrong": 1, "missed": 1}
RESTART_WEAKNESS = 0.15

_SpansByPhrase = dict[str, list[Span]]  # by fingerprint; notes are counted from the phrase's first


def review(take: StoredTake) -> Report:
    score = take.score()
    passes = passes_of(take, score)
    attempts = attempts_of(score, passes)
    earlier = dict(_earlier_takes(take, set(phrases_of(score))))
    middle = median([sung.cents for one in passes for sung in one.notes] or [0.0])
    key = round(middle / 100) if abs(middle) > OTHER_KEY_CENTS else 0
    restarted = [attempt for attempt in attempts if _was_restarted(score, attempt)]
    judge = _Judge(score, key, attempts, restarted, list(earlier.values()))
    phrases = tuple(judge.phrase(attempt) for attempt in _last_words(attempts))
    weakest = max(range(len(phrases)), key=lambda i: phrases[i].weakness, default=None)
    return Report(
        take=take.name,
        song=take.facts.song,
        started=take.facts.started,
        seconds=take.seconds,
        key_semitones=key,
        phrases=phrases,
        weakest=weakest if weakest is not None and phrases[weakest].weakness else None,
        restarts=tuple(
            _restart(score, a.notes[-1], a.followed_by) for a in restarted if a.followed_by
        ),
        earlier_takes=tuple(earlier),
    )


class _Judge:
    def __init__(
        self,
        score: Score,
        key_semitones: int,
        attempts: Sequence[Attempt],
        restarted: Sequence[Attempt],
        earlier: Sequence[_SpansByPhrase],
    ) -> None:
        self._score, self._key_cents = score, 100 * key_semitones
        self._attempts = [attempt.phrase for attempt in attempts]
        self._restarts = [attempt.phrase for attempt in restarted]
        self._earlier = earlier
        keys = {attempt.sung_in.transpose for attempt in attempts}
        self._names = {transpose: NoteNames(score, transpose) for transpose in keys}
        self._phrases = list(phrases_of(score).items())

    def phrase(self, attempt: Attempt) -> PhraseReport:
        score = self._score
        fingerprint, whole = self._phrases[attempt.phrase]
        curves = [
            _own_spans(score, attempt, whole),
            *(e.get(fingerprint, []) for e in self._earlier),
        ]
        sung = {sung.note: sung for sung in attempt.notes}
        notes = tuple(
            self._note(index, sung.get(index), attempt, _tempos_around(index - whole.start, curves))
            for index in attempt.due
        )
        tempo, *earlier_tempos = map(tempo_of, curves)
        known = [tempo for tempo in earlier_tempos if tempo]
        first, last = score.notes[whole[0]], score.notes[whole[-1]]
        restarts = self._restarts.count(attempt.phrase)
        faults = sum(WEAKNESS[note.verdict] for note in notes) / len(whole)
        return PhraseReport(
            phrase=attempt.phrase,
            beat=score.phrases[attempt.phrase],
            bar=_bar(score, whole[0]),
            words=words_of(phrase_notes(score, attempt.phrase)),
            notes=notes,
            attempts=self._attempts.count(attempt.phrase),
            restarts=restarts,
            finished=attempt.finished,
            cents=round(median(note.cents for note in notes if note.cents is not None)),
            tempo=tempo,
            marked_tempo=round(
                60 * (last.end - first.beat) / marked_seconds(score, first.beat, last.end), 1
            ),
            earlier_tempo=round(fmean(known), 1) if known else None,
            weakness=round(faults + RESTART_WEAKNESS * restarts, 3),
        )

    def _note(
        self, index: int, sung: Sung | None, attempt: Attempt, tempos: list[float | None]
    ) -> NoteReport:
        note = self._score.notes[index]
        transpose = attempt.sung_in.transpose
        midi, names = note.midi + transpose, self._names[transpose]
        missed = NoteReport(
            note=index,
            beat=note.beat,
            bar=_bar(self._score, index),
            count=_count(self._score, note.beat),
            syllable=_syllable(self._score, index),
            midi=midi,
            name=names.of(midi),
            verdict="missed",
            tempo=tempos[0],
            marked_tempo=round(self._score.tempo_map.tempo_at(note.beat), 1),
            earlier_tempos=tuple(tempos[1:]),
        )
        if sung is None:
            return missed
        cents = round((sung.cents - self._key_cents + 600) % 1200 - 600)
        return replace(
            missed,
            verdict=_verdict(cents, sung),
            sung_name=names.of(round(midi + cents / 100)),
            seconds=sung.seconds,
            cents=cents,
        )


def _verdict(cents: int, sung: Sung) -> Verdict:
    brief = sung.steady_seconds < BRIEF_SECONDS
    if abs(cents) < (BRIEFLY_OUT_OF_TUNE_CENTS if brief else OUT_OF_TUNE_CENTS):
        return "good"
    return "wrong" if abs(cents) >= WRONG_CENTS else "flat" if cents < 0 else "sharp"


def _last_words(attempts: Sequence[Attempt]) -> list[Attempt]:
    """For each phrase, the last of the attempts that went over most of it."""
    mended = accumulate(attempts, _mended)
    fullest = sorted(mended, key=lambda attempt: (attempt.phrase, len(attempt.due)))
    return list({attempt.phrase: attempt for attempt in fullest}.values())


def _mended(before: Attempt, attempt: Attempt) -> Attempt:
    """One that takes a phrase up again in the middle stands on the notes sung before it."""
    first = attempt.due.start
    if attempt.phrase != before.phrase or first <= before.due.start:
        return attempt
    kept = tuple(sung for sung in before.notes if sung.note < first)
    return attempt._replace(
        notes=(*kept, *attempt.notes),
        due=range(before.due.start, attempt.due.stop),
        sung_in=replace(attempt.sung_in, notes=(*kept, *attempt.sung_in.notes)),
    )


def _was_restarted(score: Score, attempt: Attempt) -> bool:
    following, last = attempt.followed_by, attempt.notes[-1].note
    if following is None or following.looped or following.notes[0].note > last:
        return False
    return last < len(score.notes) - 1 or following.notes[0].note > 0  # not just the song again


def _restart(score: Score, last: Sung, following: Pass) -> Restart:
    return Restart(last.end, _bar(score, last.note), _bar(score, following.notes[0].note))


def _earlier_takes(take: StoredTake, fingerprints: set[str]) -> list[tuple[str, _SpansByPhrase]]:
    """The newest that share a phrase with this one, though the score be moved or edited."""
    when = (take.facts.started, take.name)
    older = [t for t in list_takes()[0] if (t.facts.started, t.name) < when]
    found: list[tuple[str, _SpansByPhrase]] = []
    for other in [t for t in older if t.facts.song == take.facts.song][:EARLIER_TAKES_TRIED]:
        try:
            spans = dict(_spans_by_phrase(other))
        except CollavoceError:
            continue  # `collavoce takes` reports the damage; it need not spoil this review
        if fingerprints & set(spans):
            found.append((other.name, spans))
        if len(found) == EARLIER_TAKES:
            break
    return found


def _spans_by_phrase(take: StoredTake) -> Iterator[tuple[str, list[Span]]]:
    score = take.score()
    phrases = list(phrases_of(score).items())
    for attempt in _last_words(attempts_of(score, passes_of(take, score))):
        fingerprint, whole = phrases[attempt.phrase]
        yield fingerprint, _own_spans(score, attempt, whole)


def _own_spans(score: Score, attempt: Attempt, whole: range) -> list[Span]:
    """Without the last note's, which holds the breath before the next phrase."""
    spans = (span for span in spans_of(score, attempt) if span.note != whole[-1])
    return [span._replace(note=span.note - whole.start) for span in spans]


def _tempos_around(place: int, curves: Sequence[list[Span]]) -> list[float | None]:
    return [tempo_of([s for s in spans if abs(s.note - place) <= TEMPO_NOTES]) for spans in curves]


def _bar(score: Score, note: int) -> str:
    return score.bars[score.bar_at(score.notes[note].beat)].number


def _count(score: Score, beat: float) -> float:
    """An upbeat is counted back from its barline."""
    index = score.bar_at(beat)
    bar = score.bars[index]
    count, unit = bar.metre
    before = score.bars[index - 1] if index else None
    full = 4 * count / unit
    is_upbeat = before is None or before.length < full - BEAT_TOLERANCE
    missing = max(0.0, full - bar.length) if is_upbeat else 0.0
    return round(1 + (beat - bar.beat + missing) * unit / 4, 2)


def _syllable(score: Score, index: int) -> str:
    """The one on this note, or that this note carries on."""
    notes = score.notes
    while index and not notes[index].syllable and notes[index].beat <= notes[index - 1].end + 1e-3:
        index -= 1
    return notes[index].syllable + "-" * notes[index].word_continues
