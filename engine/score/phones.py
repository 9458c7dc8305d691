"""The sounds of sung words, only as fine as a microphone can tell them apart in any language."""

from enum import IntEnum
from typing import NamedTuple


class Phone(IntEnum):
    A = 0
    E = 1
    I = 2  # noqa: E741
    O = 3  # noqa: E741
    U = 4
    SCHWA = 5  # and the other central vowels: bird, schön
    NASAL = 6
    APPROXIMANT = 7  # l, r, w, y
    VOICED_STOP = 8
    VOICELESS_STOP = 9
    VOICED_FRICATIVE = 10
    VOICELESS_FRICATIVE = 11  # and h, and the affricates ch and ts

    @property
    def is_vowel(self) -> bool:
        return self <= Phone.SCHWA


class Sounds(NamedTuple):
    """What is sung on one note. The note begins with its vowel, so `lead` comes before the beat."""

    lead: tuple[Phone, ...] = ()
    vowel: Phone | None = None  # None without words; a melisma keeps its vowel; may be NASAL
    tail: tuple[Phone, ...] = ()  # a diphthong's glide and the closing consonants
