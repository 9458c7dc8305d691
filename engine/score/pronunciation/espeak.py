"""Pronunciation by espeak-ng, which knows the irregular words. It runs as a separate program."""

import re
import subprocess
from itertools import pairwise

from ..phones import Phone

PATIENCE_SECONDS = 5.0
# It speaks Latin classically, spells out Italian elisions and cannot read romanised Japanese. All
# three are spelt as they sound.
BETTER_BY_RULE = ("", "it", "ja", "la")
_POETS_ELISION = re.compile(r"'(?:n|r(?!e$))")  # it misreads heav'n, ev'ry and flow'r

_IPA = {
    Phone.A: "aɑæʌ",
    Phone.E: "eɛ",
    Phone.I: "iɪyʏɨᵻ",
    Phone.O: "oɔɒ",
    Phone.U: "uʊɯʉ",
    Phone.SCHWA: "əɐɜɚøœɵɘɤ",
    Phone.NASAL: "mnŋɲɳɱ",
    Phone.APPROXIMANT: "lɫʎɭrɹɾʀʁɻwʍɥjʋ",
    Phone.VOICED_STOP: "bdgɡɟɖ",
    Phone.VOICELESS_STOP: "ptkcqʈ",
    Phone.VOICED_FRICATIVE: "vzðʒβɣʝʐʑɦ",
    Phone.VOICELESS_FRICATIVE: "fsθʃçxχhɕʂɬ",
}
_PHONES = {symbol: phone for phone, symbols in _IPA.items() for symbol in symbols}

Phoneme = tuple[Phone, ...]  # a diphthong has two


def transcribe(words: list[str], language: str) -> dict[str, list[Phoneme]]:
    """Nothing if the program is missing, fails, or is no help in this language."""
    words = [word for word in words if language != "en" or not _POETS_ELISION.search(word)]
    if language in BETTER_BY_RULE or not words:
        return {}
    command = ["espeak-ng", "-q", "-b", "1", "--ipa", "--sep=_", "-v", language]
    text = "".join(f"{word}\n" for word in words).encode()
    try:
        answer = subprocess.run(
            command, input=text, capture_output=True, check=True, timeout=PATIENCE_SECONDS
        )
    except (OSError, subprocess.SubprocessError):
        return {}
    lines = answer.stdout.decode(errors="replace").splitlines()
    if len(lines) != len(words):
        return {}
    # Brackets mark a word that it took for another language's.
    return {w: _phonemes(line) for w, line in zip(words, lines, strict=True) if "(" not in line}


def divide(phonemes: list[Phoneme], syllables: list[str]) -> list[list[Phone]] | None:
    """Share a spoken word among its sung syllables, or None if their numbers differ."""
    if len(_nuclei(phonemes)) == len(syllables) - 1 and syllables[-1].endswith(("e", "es", "ent")):
        phonemes = [*phonemes, (Phone.SCHWA,)]  # mute in speech, but sung: French "bel-le"
    nuclei = _nuclei(phonemes)
    if len(nuclei) != len(syllables):
        return None
    cuts = [0, *(min(first + 2, max(first + 1, second - 1)) for first, second in pairwise(nuclei))]
    spans = pairwise([*cuts, len(phonemes)])
    return [[phone for phoneme in phonemes[a:b] for phone in phoneme] for a, b in spans]


def _nuclei(phonemes: list[Phoneme]) -> list[int]:
    return [index for index, phoneme in enumerate(phonemes) if phoneme[0].is_vowel]


def _phonemes(line: str) -> list[Phoneme]:
    phonemes = []
    for symbols in line.replace("əʊ", "oʊ").replace(" ", "_").split("_"):
        if phones := tuple(_PHONES[symbol] for symbol in symbols if symbol in _PHONES):
            phonemes.append(phones if phones[0].is_vowel else phones[-1:])  # an affricate's hiss
    return phonemes
