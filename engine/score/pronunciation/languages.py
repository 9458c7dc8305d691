"""The languages that can be asked for."""

import re
from collections.abc import Iterable

from ...errors import CollavoceError
from ..language import guess_language
from ..text import folded, plain

LANGUAGES = {
    "ca": "Catalan",
    "cs": "Czech",
    "cy": "Welsh",
    "da": "Danish",
    "de": "German",
    "el": "Greek",
    "en": "English",
    "es": "Spanish",
    "fi": "Finnish",
    "fr": "French",
    "hu": "Hungarian",
    "it": "Italian",
    "ja": "Japanese",
    "la": "Latin",
    "nl": "Dutch",
    "no": "Norwegian",
    "pl": "Polish",
    "pt": "Portuguese",
    "ru": "Russian",
    "sv": "Swedish",
}
_OTHER_NAMES = {"deutsch": "de", "francais": "fr", "italiano": "it", "espanol": "es", "nb": "no"}
_CODES = {name.lower(): code for code, name in LANGUAGES.items()} | _OTHER_NAMES


def language_code(asked: str) -> str:
    """The code of a language that is given by its code ("de", "de-AT") or its name."""
    if code := _known(asked):
        return code
    raise CollavoceError(
        f'"{plain(asked)}" is not a language that collavoce can pronounce.\n'
        f"Leave --language out, or choose from: {', '.join(LANGUAGES)}."
    )


def language_of(words: Iterable[str], declared: str) -> str:
    """A code, or "". The words come first: score editors declare their own language for any."""
    return guess_language(words) or _known(declared)


def _known(name: str) -> str:
    stem = re.split("[-_]", folded(name).strip())[0]
    return stem if stem in LANGUAGES else _CODES.get(stem, "")
