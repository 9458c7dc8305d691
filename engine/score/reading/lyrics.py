"""A note's <lyric> elements to the syllables that are sung."""

import re
from xml.etree.ElementTree import Element

from ..text import plain
from .written import Syllable

LONGEST_SYLLABLE = 80  # a chant puts a whole line under one note
_VERSE_NUMBER = re.compile(
    r"(?:\(?\d\d?(?:\.? ?[-–,&] ?\d\d?)*(?:[.):．]+(?!\d)|(?= \D))|[IVX]{1,4}\.(?= \w)|\*+\))\s*"
)
_HYPHENS = "-‐‑‒–"
_ELISION = re.compile(r"\s*[\u035c\u203f\ue550-\ue552]\s*|(?<=\w)[_~](?=\w)")


def read_words(note: Element) -> dict[int, Syllable]:
    words: dict[int, Syllable] = {}
    line = 0
    for lyric in note.findall("lyric")[:99]:
        # Sibelius numbers its lines "part1verse2"; some programs give only a name.
        digits = re.search(r"(\d\d?)$", lyric.get("number") or lyric.get("name") or "")
        line = int(digits[1]) if digits else line + 1
        while line in words:
            line += 1
        if syllable := _syllable(lyric):
            words[line] = syllable
    return words


def _syllable(lyric: Element) -> Syllable | None:
    pieces = (
        "‿" if child.tag == "elision" else child.text or ""
        for child in lyric
        if child.tag in ("text", "elision")
    )
    text = plain(_ELISION.sub("‿", "".join(pieces)[: 4 * LONGEST_SYLLABLE]), LONGEST_SYLLABLE)
    label = _VERSE_NUMBER.match(text)
    text = re.sub("‿+", "‿", text[label.end() if label else 0 :]).lstrip(_HYPHENS + " _‿")
    kinds = [kind.text for kind in lyric.iterfind("syllabic")]
    typed_hyphen = bool(re.search(rf"\w ?-$|\w[{_HYPHENS}]$", text))
    text = text.rstrip(_HYPHENS + " _‿")
    if not any(letter.isalnum() for letter in text):
        return None
    return Syllable(
        text,
        word_continues=typed_hyphen or kinds[-1:] in (["begin"], ["middle"]),
        label=int(digits[0]) if label and (digits := re.search(r"\d+", label[0])) else 0,
        language=language_code(next((t.get("xml:lang") for t in lyric.iterfind("text")), None)),
    )


def language_code(tag: str | None) -> str:
    """ISO 639-1, from a tag such as "de-AT"."""
    found = re.match(r"[a-z]{2}\b", (tag or "").lower())
    return found[0] if found else ""
