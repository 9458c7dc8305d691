"""From the syllables under the notes to whole words, and from their sounds back to the notes."""

import re
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from ..model import BEAT_TOLERANCE, Note, Score
from ..phones import Phone, Sounds
from . import espeak
from .languages import language_code, language_of
from .spelling import spell

LONGEST_WORD = 60  # letters; a longer one is left to the spelling rules
SOLFEGE = frozenset({"do", "ut", "re", "ré", "mi", "fa", "sol", "so", "la", "ti", "si"})
SOLFEGE_SHARE = 0.8
_WORD = re.compile(r"[^\W\d_]+(?:'[^\W\d_]*)*")
_HUM = re.compile(r"h?m+|n+|ng|ん|ン")


class _Word(NamedTuple):
    syllables: list[str]
    notes: list[int]  # on which each syllable begins

    @property
    def text(self) -> str:
        return "".join(self.syllables)


def pronounce(score: Score, language: str | None = None) -> tuple[Sounds, ...]:
    """What is sung on each of `score.notes`. The language is found from the score unless given."""
    return _pronounce(score.notes, language_code(language) if language else "", score.language)


@lru_cache(maxsize=4)
def _pronounce(notes: tuple[Note, ...], asked: str, declared: str) -> tuple[Sounds, ...]:
    words = _words(notes)
    texts = [word.text for word in words]
    language = "it" if _is_solfege(words) else asked or language_of(texts, declared)
    spoken = espeak.transcribe(sorted({t for t in texts if len(t) <= LONGEST_WORD}), language)
    on_note: list[list[list[Phone]]] = [[] for _ in notes]
    for word in words:
        for note, phones in zip(word.notes, _phones(word, spoken, language), strict=True):
            on_note[note].append(phones)
    return _carry_through_melismas(notes, [_sounds(syllables) for syllables in on_note])


def _words(notes: tuple[Note, ...]) -> list[_Word]:
    words: list[_Word] = []
    continues = False
    for index, note in enumerate(notes):
        for piece in _WORD.findall(re.sub("[’‘`´ʼ]", "'", note.syllable.lower())):
            if not continues:
                words.append(_Word([], []))
            words[-1].syllables.append(piece)
            words[-1].notes.append(index)
            continues = False
        if note.syllable:
            continues = note.word_continues and bool(words)
    return words


def _is_solfege(words: list[_Word]) -> bool:
    syllables = [syllable for word in words for syllable in word.syllables]
    return sum(syllable in SOLFEGE for syllable in syllables) > SOLFEGE_SHARE * len(syllables)


def _phones(
    word: _Word, spoken: dict[str, list[espeak.Phoneme]], language: str
) -> list[list[Phone]]:
    if _HUM.fullmatch(word.text):
        return [[Phone.NASAL] for _ in word.syllables]
    if spoken.get(word.text) and (divided := espeak.divide(spoken[word.text], word.syllables)):
        return divided
    return spell([syllable.replace("'", "") for syllable in word.syllables], language)


def _sounds(syllables: list[list[Phone]]) -> Sounds:
    """Where two words share a note and their vowels meet, the second vowel is the one held."""
    phones: list[Phone] = []
    for syllable in filter(None, syllables):
        while phones and phones[-1].is_vowel and syllable[0].is_vowel:
            phones.pop()
        phones += syllable
    phones = [phone for phone, _ in groupby(phones)]
    held = [index for index, phone in enumerate(phones) if phone.is_vowel]
    held = held or [index for index, phone in enumerate(phones) if phone is Phone.NASAL]
    if not held:
        return Sounds(tuple(phones))
    return Sounds(tuple(phones[: held[0]]), phones[held[0]], tuple(phones[held[0] + 1 :]))


def _carry_through_melismas(notes: tuple[Note, ...], sounds: list[Sounds]) -> tuple[Sounds, ...]:
    """The vowel goes on, and the syllable closes on its last note. A rest ends a finished word."""
    word_continues = False
    for index, note in enumerate(notes):
        if note.syllable:
            word_continues = note.word_continues
        elif index and (word_continues or note.beat < notes[index - 1].end + BEAT_TOLERANCE):
            before = sounds[index - 1]
            sounds[index - 1 : index + 1] = before._replace(tail=()), before._replace(lead=())
    return tuple(sounds)
