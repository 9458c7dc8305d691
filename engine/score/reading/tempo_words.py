"""What the words over the staff say about time, in Italian, German, French, English and Spanish.

The words arrive in lower case and without accents.
"""

import math
import re
from typing import Literal, NamedTuple

Kind = Literal[
    "named", "character", "first", "resume", "scale", "ritardando", "accelerando", "free", "strict"
]


class Meaning(NamedTuple):
    kind: Kind
    amount: float = 1.0  # pulses a minute for a named tempo; otherwise a ratio
    bars: int = 2  # how long a passing effect lasts if nothing ends it


def _pattern(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{words})(?!\w)")


# Pulses a minute: our choice within the ranges that metronomes print.
_NAMED = {
    44: r"^grave$|larghissimo|lentissimo|adagissimo",
    50: r"largo",
    56: r"lent[oe]?|lentement|lentamente|langsam|slow|slowly|despacio",
    60: r"adagio",
    66: r"larghetto|adagietto",
    76: r"andante|gehend\w*|walking",
    84: r"andantino",
    92: r"moderato|massig\w*|modere\w*|moderate\w*|moderado|medium",
    108: r"allegretto",
    126: r"allegro|schnell|rasch|geschwind|vite|rapide\w*|fast|quick|quickly|rapido",
    144: r"vivace|vivo|vif|lebhaft|lively",
    168: r"presto|vivacissimo",
    192: r"prestissimo",
}
# These set the opening tempo if nothing else does. Later on they are only expression.
_CHARACTERS = {
    48: r"grave",
    69: r"sostenuto|maestoso|tranquill\w*|ruhig|getragen|feierlich|calme?|large|largement|"
    r"largamente|broadly|breit|gently|ballad|solemn\w*",
    112: r"bewegt\w*|anime|animato|con moto|mosso|munter|frisch|gai\w*|brisk\w*|bright\w*|"
    r"agitato|marcia|marziale|march|marsch\w*|minuet\w*|menuet\w*",
    144: r"valse|waltz|walzer\w*",
}
_TEMPOS = [
    *((_pattern(words), Meaning("named", pulses)) for pulses, words in _NAMED.items()),
    *((_pattern(words), Meaning("character", pulses)) for pulses, words in _CHARACTERS.items()),
]
_CHANGES = {
    _pattern(words): meaning
    for words, meaning in {
        r"(tempo|t[o°]\.?) ?(i|1|primo|prima)[mo°]*|(1[o°]|1er|premier|primo) (tempo|mouv\w*)|"
        r"come prima|erstes (tempo|zeitmass)|wie (zu anfang|anfangs|zuerst)|first tempo": (
            Meaning("first")
        ),
        r"(a|in|im) (tempo|t[o°])|^tempo\W*$|au mouv\w*|im (zeitmass|takt)|in time": (
            Meaning("resume")
        ),
        r"doppio movimento|double time|twice as fast": Meaning("scale", 2.0),
        r"(piu|plus) (mosso|moto|vivo|allegro|presto|animato|vite|vif|anime)|meno lento|"
        r"moins lent|schneller|rascher|bewegter|lebhafter|faster|quicker": Meaning("scale", 1.15),
        r"(piu|plus) (lent\w*|adagio|largo|large|moderato)|meno (mosso|moto|allegro|presto)|"
        r"moins vite|langsamer|ruhiger|breiter|weniger bewegt|slower|broader": (
            Meaning("scale", 0.87)
        ),
        r"rit|ritard\w*|riten\w*|rall|rallent\w*|allarg\w*|slentando|trattenuto|cedez|cedendo|"
        r"retenu|reten(ez|ant)|ralenti\w*|elargi\w*|zuruckhalt\w*|zogernd|nachgebend|"
        r"nachlassend|slowing|slow down|hold(ing)? back": Meaning("ritardando", 0.8),
        r"calando|smorz\w*|morendo|perdendosi": Meaning("ritardando", 0.9),
        r"accel\w*|string\.|stringendo|affrett\w*|incalz\w*|animando\w*|pressez|en pressant|"
        r"animez|serrez|drangend|eilend|beschleunig\w*|quickening": Meaning("accelerando", 1.2),
        r"colla (voce|parte)|col canto|suivez|suivre|mit der (sing)?stimme|follow (the )?voice|"
        r"with the voice|ad lib\w*|a piacere|a volonte|cadenza": Meaning("free"),
        r"recit\w*|rezit\w*|rubato|senza (tempo|misura)|liberamente|librement|sans rigueur|"
        r"frei|freely|free time": Meaning("free", bars=16),
        r"strict\w*|giusto|misurato|a battuta|streng im takt|(bien )?mesure$|en mesure": (
            Meaning("strict", bars=8)
        ),
    }.items()
}
_NEGATED = _pattern(r"(senza|sans|ohne|nicht|non|no|not|without|pas) (\w+ )?\w+\.?")
_GRADUALLY = _pattern(r"poco a poco|peu a peu|gradual\w*|nach und nach|allmahlich|immer|werdend")
_A_LITTLE = _pattern(
    r"poco|poch\w*|peu|etwas|ein wenig|ziemlich|assez|little|slightly|rather|non troppo|non tanto|"
    r"nicht zu|pas trop|not too"
)
_MUCH = _pattern(r"molto|assai|sehr|viel|tres|beaucoup|much|very")
_NOT = _pattern(r"(nicht|pas|not|non) (schnell|rasch|vite|fast|presto|langsam|lent|slow)")
_MIDDLING_PULSES = 92.0

_METRONOME = re.compile(
    r"(?:(♩|♪|\b(?:q|e|h|quarter|crotchet|eighth|quaver|half|minim)\b)( ?\.)? ?|\bm\. ?m\. ?|^|\()"
    r"[=≈] ?(?:c\w*\.? ?|env\w*\.? ?|about )?(\d{2,3})(?: ?[-–] ?(\d{2,3}))?"
)
_BARE_METRONOME = re.compile(r"(?:\bm\. ?m\. ?(\d{2,3})|\b(\d{2,3}) ?bpm)")
_UNIT_BEATS = {
    **dict.fromkeys(("♩", "q", "quarter", "crotchet"), 1.0),
    **dict.fromkeys(("♪", "e", "eighth", "quaver"), 0.5),
    **dict.fromkeys(("h", "half", "minim"), 2.0),
}


def meanings(words: str) -> list[Meaning]:
    """In the order in which they act: "a tempo, ma più lento" resumes, and then slows."""
    found: dict[Kind, Meaning] = {}
    gradual = bool(_GRADUALLY.search(words))
    plain = _GRADUALLY.sub("", words)
    strength = 0.6 if _A_LITTLE.search(plain) else 1.5 if _MUCH.search(plain) else 1.0
    asserted = _NEGATED.sub("", plain)
    for pattern, (kind, ratio, bars) in _CHANGES.items():
        if pattern.search(plain if kind == "free" and "senza rub" not in plain else asserted):
            if kind == "scale" and gradual:
                kind = "accelerando" if ratio > 1 else "ritardando"
            found.setdefault(kind, Meaning(kind, ratio**strength, max(bars, 4 * gradual)))
            plain, asserted = pattern.sub("", plain), pattern.sub("", asserted)
    named = None if "first" in found else _named_tempo(plain, strength)
    return [*filter(None, [named]), *found.values()]


def metronome_in(words: str, pulse: float) -> float | None:
    """Quarter notes a minute from a mark typed as text, such as "♩. = 60-66"."""
    if mark := _METRONOME.search(words):
        unit = _UNIT_BEATS[mark[1]] * (1.5 if mark[2] else 1) if mark[1] else pulse
        return unit * (int(mark[3]) + int(mark[4] or mark[3])) / 2
    bare = _BARE_METRONOME.search(words)
    return pulse * int(bare[1] or bare[2]) if bare else None


def _named_tempo(words: str, strength: float) -> Meaning | None:
    if _NOT.search(words):
        return Meaning("named", _MIDDLING_PULSES)
    found = [(hit.start(), meaning) for p, meaning in _TEMPOS if (hit := p.search(words))]
    if not found:
        return None
    named = sorted(item for item in found if item[1].kind == "named")
    if not named:
        return min(found)[1]
    first, last = named[0][1].amount, named[-1][1].amount
    pulses = (2 * first + last) / 3  # "allegro moderato"
    reach = math.sqrt(strength)  # "molto" moves a tempo away from the middle, "poco" towards it
    return Meaning("named", round(_MIDDLING_PULSES * (pulses / _MIDDLING_PULSES) ** reach))
