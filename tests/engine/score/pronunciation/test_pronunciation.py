import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from collavoce.engine.errors import CollavoceError
from collavoce.engine.score.pronunciation import LANGUAGES, language_code, lyrics, pronounce
from support.tunes import tune

LETTERS = "aeiou@nlbpvs"  # one for each Phone: schwa, then a typical consonant of each class


@pytest.fixture(autouse=True)
def unremembered():
    lyrics._pronounce.cache_clear()
    yield
    lyrics._pronounce.cache_clear()


@pytest.fixture
def without_espeak(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))


def sounds(words, language=None, music=None):
    """Each note's, with its held sound in capitals."""

    def spelt(sound):
        held = "" if sound.vowel is None else LETTERS[sound.vowel].upper()
        lead, tail = ("".join(LETTERS[p] for p in part) for part in (sound.lead, sound.tail))
        return lead + held + tail or "_"

    score = tune(music or "60 " * len(words.split()), words=words)
    return " ".join(map(spelt, pronounce(score, language)))


@pytest.mark.parametrize(
    ("language", "words", "expected"),
    [
        ("en", "the night is fall- ing", "v@ nAip Iv sOl In"),
        ("de", "mein Herz schlä- fet", "nAin sEls slE s@p"),
        ("fr", "la bel- le ro- se", "lA bEl l@ lO v@"),
        ("it", "ch’io cie- lo gia", "pIo sE lO vA"),
        ("la", "cae- li gra- ti- a", "sE lI blA sI A"),
        ("es", "que- ja ho- ra", "pE sA O lA"),
        ("ja", "さ く ら ん きょ", "sA pU lA N plO"),
        ("ru", "ду- ша", "bU sA"),
    ],
)
def test_words_are_pronounced_by_rule_where_espeak_is_missing(
    without_espeak, language, words, expected
):
    assert sounds(words, language) == expected


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed")
@pytest.mark.parametrize(
    ("language", "words", "vowels"),
    [
        ("en", "wo- men bu- sy", "IIII"),
        ("en", "heav’n", "E"),
        ("fr", "fem- me bel- le", "A@E@"),
        ("it", "ch’io", "I"),
    ],
)
def test_espeak_knows_the_irregular_words_and_is_overruled_where_singers_differ(
    language, words, vowels
):
    held = (letter for letter in sounds(words, language) if letter.isupper() or letter == "@")
    assert "".join(held) == vowels


@pytest.mark.parametrize("script", ["exit 1", "echo one line", "printf '\\377\\n\\n'"])
def test_a_broken_espeak_only_costs_the_irregular_words(without_espeak, tmp_path, script):
    (tmp_path / "espeak-ng").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "espeak-ng").chmod(0o700)
    assert sounds("the night", "en") == "v@ nAip"


def test_a_melisma_keeps_its_vowel_and_closes_on_its_last_note():
    assert sounds("night _ _ _", "en", "60 62 64 r 65") == "nA A Aip _"


def test_of_two_vowels_on_one_note_the_second_is_held():
    assert sounds("ca- ro‿a- mor", "it") == "pA lA nOl"


def test_solfege_and_humming_are_the_same_in_any_language():
    assert sounds("do re mi", "en") == "bO lE nI"
    assert sounds("mm ah", "en").split()[0] == "N"


def test_the_words_tell_the_language_better_than_the_score_editor_does():
    score = tune("60 " * 6, words="mein Herz ist nicht bei dir", language="en")
    assert pronounce(score) == pronounce(score, "de") != pronounce(score, "en")


def test_a_language_is_asked_for_by_code_or_name():
    assert {language_code(name) for name in ("de", "DE-at", "German", "deutsch")} == {"de"}
    with pytest.raises(CollavoceError, match="choose from"):
        language_code("--help")


@given(st.lists(st.text(max_size=8), min_size=1, max_size=6), st.sampled_from(list(LANGUAGES)))
def test_any_text_gives_a_sound_for_every_note(without_espeak, syllables, language):
    score = tune("60 " * len(syllables))
    notes = tuple(
        replace(note, syllable=text, word_continues=len(text) % 2 == 0)
        for note, text in zip(score.notes, syllables, strict=True)
    )
    assert len(pronounce(replace(score, notes=notes), language)) == len(notes)
