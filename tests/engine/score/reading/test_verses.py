import pytest

from collavoce.engine.errors import CollavoceError
from support.musicxml import musicxml, read_xml, song, sung

GERMAN = "der Mond ist nicht mehr und die Nacht"
ENGLISH = "the moon is not there and the night"


def under(*lines):
    """Two bars of quarter notes with these lines of words."""
    columns = zip("CDEFGABC", *(line.split() for line in lines), strict=True)
    notes = [f"{step}4/{'/'.join(words)}" for step, *words in columns]
    return " ".join([*notes[:4], "|", *notes[4:]])


def test_each_pass_takes_its_own_verse_without_its_number():
    score = song("|: C4:2/1.\xa0la/2.mi/(3)so D4:2/la/mi/so :|3")
    assert sung(score) == "la la mi mi so so"
    assert [note.verse for note in score.notes] == [1, 1, 2, 2, 3, 3]


@pytest.mark.parametrize("line", ["/", "//"])
def test_a_refrain_keeps_its_words_whichever_line_it_is_on(line):
    score = song(f"|: C4:2/one/two D4:2/a/b | E4:2{line}all F4:2{line}sing :|")
    assert sung(score) == "one a all sing two b all sing"


def test_an_ending_sings_the_upbeat_of_the_next_verse():
    score = song("G3/One | |: C4:4/a/b/c | [1,2 D4:3/end. G3//Two/Three :| | [3 D4:4/end.")
    assert sung(score) == "One a end. Two b end. Three c end."


def test_a_verse_with_fewer_syllables_holds_the_note_or_slurs():
    score = song("|: C4/a/one C4/b D4/c E4/d/two :|")
    assert [(n.syllable, n.length) for n in score.notes[4:]] == [("one", 2), ("", 1), ("two", 1)]


def test_a_verse_with_more_syllables_takes_the_small_notes_or_breaks_the_tie():
    score = song("|: C4:2/a/one D4~/b/three D4//four << r C4+cue//two :|")
    assert sung(score) == "a b one two three four"
    assert [note.length for note in score.notes] == [2, 2, 1, 1, 1, 1]


def test_a_strophic_song_with_no_repeat_sign_is_sung_through_all_its_verses():
    score = song("C4:4/la/mi/so | D4:4/la/mi/so", "C3:4 | D3:4")
    assert (sung(score), len(score.accompaniment)) == ("la la mi mi so so", 6)


def test_a_repeat_without_a_count_makes_room_for_every_verse():
    score = song("r:4 | |: C4:4/la/mi/so | [1 D4:4/on :| | [2 E4:4/end")
    assert sung(score) == "la on mi on so end"


def test_a_stated_count_is_kept_and_the_verse_left_over_is_named():
    score = song("|: C4:4/la/mi/so :|2")
    assert sung(score) == "la mi"
    assert any("--verse 3" in warning for warning in score.warnings)


def test_verse_picks_one_line():
    assert sung(song("C4:4/la/mi/so | D4:4/la/mi/so", verse=2)) == "mi mi"
    assert sung(song("|: C4:4/la/mi :|", verse=2)) == "mi mi"


def test_a_verse_that_is_not_there_is_refused():
    with pytest.raises(CollavoceError, match="--verse 1 to 2"):
        song("C4:4/la/mi", verse=3)


def test_a_translation_is_sung_only_when_asked_for():
    assert sung(song(under(GERMAN, ENGLISH))) == GERMAN
    assert sung(song(f"|: {under(GERMAN, ENGLISH)} :|")) == f"{GERMAN} {GERMAN}"
    assert sung(song(under(GERMAN, ENGLISH), verse=2)) == ENGLISH


def test_a_translation_has_verses_of_its_own():
    second, its_english = "ich bin mit dir und du mit mir", "you are with me and I with you"
    music = f"|: {under(GERMAN, second, ENGLISH, its_english)} :|"
    assert sung(song(music)) == f"{GERMAN} {second}"
    assert sung(song(music, verse=3)) == f"{ENGLISH} {its_english}"


def test_the_files_own_language_tags_tell_a_translation():
    xml = musicxml("C4:4/Nacht/night").replace("<text>Na", '<text xml:lang="de-AT">Na')
    score = read_xml(xml.replace("<text>ni", '<text xml:lang="en">ni'))
    assert (sung(score), score.language) == ("Nacht", "de")


def test_other_words_for_a_few_notes_are_no_verse():
    score = song("C4/I D4/sing E4/a F4/song | G4/to F4/the E4/one D4/I | C4:2/love/like C4:2/best")
    assert len(score.bars) == 3


def test_lines_are_known_by_the_names_that_sibelius_gives_them():
    xml = musicxml("|: C4:4/la/mi :|").replace('<lyric number="', '<lyric number="part1verse')
    assert sung(read_xml(xml)) == "la mi"


def test_hyphens_elisions_and_wide_characters_stay_on_their_notes():
    xml = musicxml("C4/A- D4 E4/–\xa0mor F4/sa | G4:2/さ- A4:2/くら")
    score = read_xml(xml.replace("sa</text>", "sa</text><elision>\ue550</elision><text>è</text>"))
    assert sung(score) == "A _ mor sa‿è さ くら"
    assert [n.word_continues for n in score.notes] == [True, False, False, False, True, False]


def test_a_verse_printed_without_its_piano_part_is_accompanied_like_the_first():
    tune = "C4:4/la | D4:4/la | E4:4/la | F4:4/la"
    xml = musicxml(f"{tune} | {tune}", " | ".join(["C3:4"] * 4 + ["r:4"] * 4))
    assert len(read_xml(xml).accompaniment) == 4
    for bar in range(1, 5):
        xml = xml.replace(f'measure number="{bar + 4}"', f'measure number="{bar}"')
    assert len(read_xml(xml).accompaniment) == 8


@pytest.mark.parametrize(("declared", "language"), [("fi-FI", "fi"), ("en", "")])
def test_the_files_default_language_counts_unless_it_is_only_the_editors(declared, language):
    header = f'<defaults><lyric-language xml:lang="{declared}"/></defaults>'
    assert read_xml(musicxml("C4:4/kuu", header=header)).language == language
