"""Text from a score, made safe to show."""

import unicodedata

LONGEST_TEXT = 200  # characters; a title or a part's name that is longer is cut


def plain(text: str | None, longest: int = LONGEST_TEXT) -> str:
    """One printable line: no control codes, direction overrides or music-font glyphs."""
    spaced = " ".join((text or "")[: 4 * longest].split())
    printable = "".join(letter for letter in spaced if letter.isprintable())
    return " ".join(unicodedata.normalize("NFC", printable).split())[:longest]


def folded(text: str) -> str:
    """For comparing: lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
