"""Which language the words are in."""

import re
from collections.abc import Sequence

from ...errors import CollavoceError
from ..text import folded, plain

LANGUAGES = {
    "ca": "Catalan",
    "cs": "Czech",
    "cy": "Welsh",
    "da": "Danish",
    "de": "German",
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

# Common words count in full, and typical spellings by half.
_COMMON_WORDS = {
    "en": "the and of to my is that with thy thou thee i you me for it on his her all when love "
    "not but are was be shall from will your we he she they",
    "de": "der die das und ich du nicht ein mein dein ist mich mir dich dir im den dem zu wie es "
    "sie auf mit sich von wir meine ach nur auch",
    "it": "il che di non mi la e per mio del un ti più ma se è al io sol cor amor mia tu nel "
    "della son gli ben si",
    "fr": "le la les et de des je tu un une que qui mon ma est dans pas au du ne vous sur pour "
    "mes ton il nous ce en",
    "la": "et in est ad te qui nobis deus deo dei domine dominus cum pro tu nos mea tui ave "
    "gloria sanctus amen alleluia maria pacem dona non me eleison",
    "es": "el la los las y de que en mi no un una por con del es me tu al yo se",
    "ja": "no wa ni wo ga mo to ka yo ya kara",
}
_SPELLINGS = {
    "en": r"th|wh|gh|ing$|[^aeiou]y$|ea|oo|ow|[^aeiou]ed$",
    "de": r"[äöß]|ü|sch|[iu]ch|cht|ei[nts]|tz|[^aeiou]en$",
    "it": r"[àòìù]$|gli|zz|cc[hi]|ggi|(?:ll|tt|ss|nt)[oai]$|(?:are|ore|ato|ita)$",
    "fr": r"[éêçœâî]|eau|oi|ou[rxs]|eu[rx]|ai[st]|^(?:qu|[ljdn])'",
    "la": r"(?:um|us|am|em|is|unt|it|tur)$|ae|æ",
    "es": r"[ñáíóú]|(?:os|as|ado|dad)$|^ll|ue[^u]",
    "ja": r"[ぁ-ヿ]|^(?=.*(?:k|y|w|sh|ts|[āīūēō]))(?:(?:[kgsztdnhbpmrywfj]|sh|ch|ts)?y?[aiueoāīūēō]n?)+$",
    "ru": r"[а-яё]",
}
LEAST_EVIDENCE = 0.1  # a word; below it, the words are in none of the languages above
DECLARED_EVIDENCE = 0.1  # score editors declare their own language for any words


def language_code(asked: str) -> str:
    """The code of a language that is given by its code ("de", "de-AT") or its name."""
    if code := _known(asked):
        return code
    raise CollavoceError(
        f'"{plain(asked)}" is not a language that collavoce can pronounce.\n'
        f"Leave --language out, or choose from: {', '.join(LANGUAGES)}."
    )


def guess_language(words: Sequence[str], declared: str = "") -> str:
    """The likeliest code, or "". `declared` is what the score says; plain evidence outweighs it."""
    declared = _known(declared)
    if declared and declared not in _SPELLINGS:
        return declared
    words = [word.lower() for word in words]
    evidence = {
        code: _evidence(code, words) + DECLARED_EVIDENCE * (code == declared) for code in _SPELLINGS
    }
    best = max(evidence, key=evidence.__getitem__)
    return best if evidence[best] >= LEAST_EVIDENCE else ""


def _known(name: str) -> str:
    stem = re.split("[-_]", folded(name).strip())[0]
    return stem if stem in LANGUAGES else _CODES.get(stem, "")


def _evidence(code: str, words: Sequence[str]) -> float:
    common = set(_COMMON_WORDS.get(code, "").split())
    typical = re.compile(_SPELLINGS[code])
    points = sum((word in common) + bool(typical.search(word)) / 2 for word in words)
    return points / max(1, len(words))
