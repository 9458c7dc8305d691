"""Which language a song's words are in, from its alphabet and its commonest little words."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

_COMMON_WORDS = {
    "en": "the and of to is my thy thou thee you your i it that with for are his her he she we not "
    "all be was on from but when where love night by our shall will this they there how what like",
    "de": "der die das und ich du ist nicht ein eine mein meine dein deine den dem mit im zu auf "
    "mich dich mir dir sie es wie von sich so nur wenn herz nacht gut guten noch doch wir aus in",
    "fr": "le la les de des et un une je tu est que qui dans mon ma mes ton ta tes pour sur au aux "
    "du ne pas vous nous il elle ce se en plus moi toi sans comme mais amour cœur l d qu j c n",
    "it": "il lo la le di che e è non un una mio mia tuo tua io tu per con del della nel al mi ti "
    "si ma più sei se cor amor amore ben come quel ogni gli ch l d senza caro sempre dolce da",
    "es": "el la los las de que y en un una mi tu no es por con del al se me te yo su para como "
    "más amor sin ay cuando pero lo corazón porque ojos",
    "pt": "o a os as de que e em um uma meu minha teu não é por com do da no na se me eu seu "
    "para mais amor sem ao quando você coração tem",
    "la": "et in est non ad cum qui quae quod ave dominus domine deus dei deo nobis nos tu te tuum "
    "tua sancta sanctus gloria mater amen pro ora mea meum ut agnus gratia plena tecum mundi",
    "nl": "de het een en ik je jij is niet van mijn op met dat te zijn voor maar als wij ons zo",
    "sv": "och jag du är det en ett som på min din inte ej med till av för den så i att mig dig",
    "da": "og jeg du er det en et som på min din ikke med til af av for den så i at mig meg dig",
    "pl": "i w nie się na z to że jak ja ty do mój moja mnie ale po co jest dla ciebie tylko",
    "cs": "a v se na je že to já ty můj má mi mě jak když jsem ale do si už tak co ach",
    "hu": "a az és nem hogy én te egy meg is van de ha csak már még mint vagy el",
    "fi": "ja on ei se mä sä kun niin mun sun oi minä sinä nyt jo vain kuin ole",
    "ja": "no ni wa wo ga to mo yo ka kana kimi yume hana sora yama haru kaze kokoro sakura naru",
}
_WORDS = {language: frozenset(words.split()) for language, words in _COMMON_WORDS.items()}
_SHARED_BY = Counter(word for words in _WORDS.values() for word in words)
_BY_ALPHABET = {
    **{"CYRILLIC": "ru", "GREEK": "el", "HEBREW": "he", "ARABIC": "ar", "HANGUL": "ko"},
    **{"HIRAGANA": "ja", "KATAKANA": "ja", "CJK": "zh"},
}
_LEAST_EVIDENCE = 1.5  # in words that belong to one language alone
_LEAST_SHARE = 0.05  # of all the different words
_LEAD = 1.3  # over the next language


def guess_language(words: Iterable[str]) -> str:
    """ISO 639-1, or "" if the words do not tell."""
    text = " ".join(words).lower()
    alphabets = Counter(unicodedata.name(c, "?").split()[0] for c in text if c.isalpha())
    if alphabets and (language := _BY_ALPHABET.get(alphabets.most_common(1)[0][0])):
        return "ja" if language == "zh" and alphabets["HIRAGANA"] else language
    counts = Counter(re.findall(r"[^\W\d_]+", text))
    # A word counts twice at most, or a refrain of "la la la" would be French.
    (best, language), (second, _), *_ = sorted(
        (
            (sum(min(counts[word], 2) / _SHARED_BY[word] for word in sorted(known)), language)
            for language, known in _WORDS.items()
        ),
        reverse=True,
    )
    sure = best >= max(_LEAST_EVIDENCE, _LEAST_SHARE * len(counts), _LEAD * second)
    return language if sure else ""
