"""Pronunciation by spelling rules, which needs no other program.

A rule is `pattern>sounds`, and the first that matches wins. In a pattern, V is any vowel letter, C
any other, and F a front vowel. Sounds are a letter for each `Phone`, in its order: a e i o u, @ for
schwa, then n l b p v s for the classes of consonant.
"""

import re
import unicodedata
from functools import cache
from itertools import accumulate

from ..phones import Phone
from ..text import folded

_PHONES = dict(zip("aeiou@nlbpvs", Phone, strict=True))
_VOWEL_LETTERS = "aeiouyäöüàâéèêëîïìíòóôùûúáæœ"
_CLASSES = {"V": f"[{_VOWEL_LETTERS}]", "C": f"[^{_VOWEL_LETTERS}]", "F": "[eiyéèêëîìíæœ]"}

_PLAIN = """
    [äæ]>e [öøœ]>@ ü>i å>o sch|sh|ch|th|ph|ts|[fhsßšč]>s ng$|[mn]>n qu>pl y(?=V)|[jlrwł]>l
    x>ps c(?=F)>s ck|[ckpqt]>p [bdg]>b [vzž]>v a>a e>e [iy]>i o>o u>u
    [ая]>a [еэ]>e [иы]>i [оё]>o [ую]>u [мн]>n [йлр]>l [бгд]>b [кпт]>p [вжз]>v [сфхцчшщ]>s
"""
_ITALIAN = """
    (?:sc|c)i(?=V)|sc(?=F)|cc?(?=F)>s gi(?=V)|gg?(?=F)>v ch>p gh>b gli(?=V)|gl(?=i)>l gn>n h>
    (?<=V)s(?=V)>v z>s (?<=^[mdstz])i(?=[aeo]$)|(?<=^ch)i(?=o$)|^i(?=o$)>i
    (?<=^[stdlc])u(?=[aeoi]$)>u [iu](?=V)>l
"""
_RULES = {
    "it": _ITALIAN,
    "la": "^a(?=er)>a [ao]e|[æœ]>e c(?=[ao]e)>s (?<=V)t(?=iV)>s th>p" + _ITALIAN,
    "es": "qu>p gu(?=F)>b g(?=F)|[jz]>s ll>l h> v>b [iu](?=V)>l",
    "ja": "ou|oo>o ei|ee>e wo>o j>v ch|ts>s",
    "de": """
        [ea][iy]>ai au>au eu|äu>oi ie>i (?<=V)h> (?<=i)g$>s chs>ps ng>n [dt]t|th>p [bdg](?=s?t?$)>p
        (?<=^[bg])e(?=C+V)|(?<=VC)e(?=[lmnrst]{0,3}$)|(?<=VCC)e(?=[lmnrst]{0,3}$)>@
        (?<=VCCC)e(?=[lmnrst]{0,3}$)>@ qu>pv w>v t?z|pf|v|ss>s ^s(?=V)|(?<=V)s(?=V)>v
    """,
    "fr": """
        ^est$|^et$|(?<=^[cdlmst])es$|(?<=..)e[rz]$|et$>e e?aux?>o o[iî]n(?!V)>le o[iîy]>la
        (?:[ae]?i|[uy])[nm](?![nm]|V)>e (?<=i)en$>e ent$>@ [ae][nm](?![nm]|V)>a o[nm](?![nm]|V)>o
        ou(?=i)>l o[uùû]>u (?:oe|œ|e)[uû]>@ (?<=V)ill?(?=V|$)>l (?<=C)ill>il [ae][iîy]>e
        e(?!ll|rr|x)(?=s?$|CV|C[rlh]V)>@ [stdxzp]+$> qu>p gu(?=F)>b g(?=F)|j>v gn>n ç>s ch|ph>s
        th>p h> (?<=V)s(?=V)>v [iu](?=[aeioéè].)>l [uû]>i
    """,
    "en": """
        ^the$>v@ ^a$>@ ^i(?=$|'|ll$)|^eye>ai ^one>lan ^are$>a ^you(?!n|r)>lu (?<=^[dt])o$>u
        (?<=^[bhmw])e$|(?<=^sh)e$|(?<=^y)e$>i ^who(?=m|se|$)>su ^th(?=[eiy]|at|an$|ou$|ough$|us)>v
        (?<=V)th(?=e)>v ^kn|mb$|gn$>n ^wr|wh>l [ts]ion>s@n tch>s eigh>ei igh>ai [ao]ugh(?=t)>o
        ough>ou ear(?=t)>a ear(?=C)|[eiu]r(?!V|r)|(?<=w)or(?=C)>@ ar(?!V|r)>a (?<=o)r(?!V)>
        ea(?=d$|d[^eis]|th|v'?e?n)|e(?=re$)>e ee|ea|ie(?=C[^$])>i oo(?=r)|ou(?=r)|a[uw]|a(?=l[lk])>o
        oo|ew|ue$|ui|ou(?=ld)>u (?<=[hnc])ow(?<!know)(?<!snow)|ow(?=n|er)|ou>au oa|ow|oe$>ou
        o[iy]>oi a[iy]|e[iy]>ei (?<=[lb])o(?=ve)|(?<=[cs])o(?=me)|o(?=ther)|u(?=CC|C$)>a
        (?<=h)a(?=ve)>a (?<=[gl])i(?=ve)>i a(?=C(?:e[sd]?|ing)$)>ei
        [iy](?=C(?:e[sd]?|ing)$)|i(?=[nl]d$)|ie(?=[sd]?$)|(?<=^.)y$|(?<=^CC)y$>ai
        (?<=[^lr])(?<=C)le(?=[sd]?$)>@l (?<=[td])e(?=d$)|(?<=[scgz])e(?=s$)>i
        (?<=VC)e(?=[sd]?$)|(?<=VCC)e(?=[sd]?$)> (?<=w)a(?=[snt])>o g(?=e$)|j>v
        (?<=[aeiodglmnrv])s$>v
    """,
}


def spell(syllables: list[str], language: str) -> list[list[Phone]]:
    """The phones of each syllable of one word, which is in lower case."""
    syllables = [_romanised(syllable) for syllable in syllables]
    word = "".join(syllables)
    ends = list(accumulate(map(len, syllables)))
    phones: list[list[Phone]] = [[] for _ in syllables]
    position = 0
    for sounds, end in zip(phones, ends, strict=True):
        while position < end:
            position, found = _apply_rule(word, position, end, language)
            sounds += found
    return [
        _with_vowel(sounds, syllable) for sounds, syllable in zip(phones, syllables, strict=True)
    ]


def _apply_rule(word: str, start: int, end: int, language: str) -> tuple[int, list[Phone]]:
    for text in (word, word[:start] + folded(word[start])[:1] + word[start + 1 :]):
        for pattern, phones in _rules(language):
            match = pattern.match(text, start)
            # Two vowels that the score gives a note each are no diphthong.
            if match and not set(text[end : match.end()]) & set(_VOWEL_LETTERS):
                return match.end(), phones
    return start + 1, []


def _with_vowel(phones: list[Phone], syllable: str) -> list[Phone]:
    """A letter that the rules took for silent or a glide is sung after all when it has a note."""
    letters = [letter for letter in folded(syllable) if letter in "aeiouy"]
    if not letters or any(phone.is_vowel for phone in phones):
        return phones
    if letters[-1] == "e":
        return [*phones[:1], Phone.SCHWA, *phones[1:]]
    glide = phones[-1:] == [Phone.APPROXIMANT]
    return [*phones[: len(phones) - glide], _PHONES[letters[-1].replace("y", "i")]]


def _romanised(syllable: str) -> str:
    """Unicode names each kana by its sound."""
    names = (unicodedata.name(letter, "").lower().split() for letter in syllable)
    text = ""
    for letter, name in zip(syllable, names, strict=True):
        if name[:2] not in (["hiragana", "letter"], ["katakana", "letter"]):
            text += letter
        elif "small" not in name:
            text += name[-1]
        elif name[-1] != "tu":
            text = text[:-1] + name[-1]
    return text


@cache
def _rules(language: str) -> list[tuple[re.Pattern[str], list[Phone]]]:
    rules = (rule.rsplit(">", 1) for rule in (_RULES.get(language, "") + " " + _PLAIN).split())
    return [
        (re.compile(pattern.translate(str.maketrans(_CLASSES))), [_PHONES[s] for s in sounds])
        for pattern, sounds in rules
    ]
