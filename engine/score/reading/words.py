"""The words of a direction, tidied so that they can be matched."""

import re
from xml.etree.ElementTree import Element

from ..text import folded, plain

_LONGEST_DIRECTION = 400
# Programs write symbols as SMuFL code points or names, or as Unicode's own musical symbols.
_SYMBOLS = {
    "𝄋": ("\ue047", "\ue04a", "\ue04b", "segno"),
    "𝄌": ("\ue048", "\ue049", "coda", "codaSquare"),
    "D.S.": ("\ue045", "dalSegno"),
    "D.C.": ("\ue046", "daCapo"),
    " half ": ("\ueca3", "\ue1d3", "𝅗𝅥", "\U0001d15e", "metNoteHalfUp", "noteHalfUp"),
    "♩": ("\ueca5", "\ue1d5", "𝅘𝅥", "\U0001d15f", "metNoteQuarterUp", "noteQuarterUp"),
    "♪": ("\ueca7", "\ue1d7", "\U0001d160", "metNote8thUp", "note8thUp"),
    ".": ("\uecb7", "\ue1e7", "\U0001d16d", "metAugmentationDot", "augmentationDot"),
}
_MEANINGS = {form: meaning for meaning, forms in _SYMBOLS.items() for form in forms}
_GLYPH = re.compile("|".join(form for form in _MEANINGS if not form.isascii()))


def words_of(direction: Element) -> str:
    """In lower case, without accents, and without the font tags that MuseScore lets through."""
    pieces = (
        _MEANINGS.get(piece.text or "", "") if piece.tag == "symbol" else piece.text or ""
        for piece in direction.iterfind("direction-type/*")
        if piece.tag in ("words", "symbol")
    )
    text = " ".join(pieces)[:_LONGEST_DIRECTION]
    text = re.sub(r"<sym>(\w+)</sym>", lambda name: _MEANINGS.get(name[1], ""), text)
    text = _GLYPH.sub(lambda glyph: _MEANINGS[glyph[0]], re.sub(r"<[^<>]*>", "", text))
    return folded(plain(text))
