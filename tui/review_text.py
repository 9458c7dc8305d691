"""The review of a take in a singer's words."""

import textwrap
from collections import Counter
from collections.abc import Iterator

from ..engine.takes.report import NoteReport, PhraseReport, Report, Verdict
from .wording import duration_words

_INDENT = " " * 4
_IN_TUNE_CENTS = 10  # of a whole phrase
_DRIFT_CENTS = 30
_FAULTS: tuple[Verdict, ...] = ("flat", "sharp", "wrong", "missed")


def fault_words(note: NoteReport) -> str:
    """Such as: "grace" 40 cents flat."""
    name = f'"{note.syllable}"' if note.syllable else note.name
    if note.cents is None:
        return f"{name} missed"
    if note.verdict == "wrong":
        return f"{name} wrong note ({note.sung_name} for {note.name})"
    return f"{name} {_cents_words(note.cents)}"


def lines(report: Report, width: int) -> Iterator[str]:
    for paragraph in _paragraphs(report):
        yield from textwrap.wrap(paragraph, width, subsequent_indent=2 * _INDENT) or [""]


def _paragraphs(report: Report) -> Iterator[str]:
    yield f"{report.song}, {report.started:%d %B %Y, %H:%M} ({duration_words(report.seconds)})"
    if not report.phrases:
        yield "No singing of this song was heard. Check the microphone with `collavoce levels`."
        return
    if key := report.key_semitones:
        distance = f"{abs(key)} semitone{'s' * (abs(key) > 1)} {'above' if key > 0 else 'below'}"
        yield f"Sung {distance} the piano's key. Cents are measured against the key that was sung."
    yield from _overview(report)
    for phrase in report.phrases:
        words = f": {phrase.words}" if phrase.words else ""
        yield ""
        yield f"Phrase {phrase.phrase + 1}, bar {phrase.bar}{words}"
        yield _INDENT + "; ".join(_summary(phrase))
        for note in phrase.faults:
            yield f"{_INDENT}- bar {note.bar}, beat {note.count:g}: {fault_words(note)}"
    yield ""
    for restart in report.restarts:
        when = duration_words(restart.seconds)
        back = f", going back to bar {restart.to_bar}" * (restart.to_bar != restart.from_bar)
        yield f"Restarted at {when}, in bar {restart.from_bar}{back}."
    if report.weakest is None:
        yield "Nothing was amiss."
    else:
        weakest = report.phrases[report.weakest]
        yield f"Weakest: phrase {weakest.phrase + 1}, at bar {weakest.bar}."


def _overview(report: Report) -> Iterator[str]:
    verdicts = Counter(note.verdict for phrase in report.phrases for note in phrase.notes)
    faults = [f"{verdicts[kind]} {kind}" for kind in _FAULTS if verdicts[kind]]
    yield ", ".join([f"{verdicts['good']} of {verdicts.total()} notes in tune", *faults]) + "."
    drift = report.phrases[-1].cents - report.phrases[0].cents
    if abs(drift) >= _DRIFT_CENTS:
        way = "rose" if drift > 0 else "sank"
        yield f"The pitch {way} by {abs(drift)} cents from the first phrase to the last."


def _summary(phrase: PhraseReport) -> Iterator[str]:
    if abs(phrase.cents) >= _IN_TUNE_CENTS:
        yield f"{_cents_words(phrase.cents)} on the whole"
    else:
        yield "in tune" + " on the whole" * bool(phrase.faults)
    if phrase.tempo:
        earlier = f", earlier {phrase.earlier_tempo:.0f}" if phrase.earlier_tempo else ""
        yield f"tempo {phrase.tempo:.0f} (marked {phrase.marked_tempo:.0f}{earlier})"
    if phrase.attempts > 1:
        yield f"{phrase.attempts} attempts"
    if not phrase.finished:
        yield "not finished"


def _cents_words(cents: int) -> str:
    return f"{abs(cents)} cents {'flat' if cents < 0 else 'sharp'}"
