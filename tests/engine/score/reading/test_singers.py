import pytest

from collavoce.engine.errors import CollavoceError
from support.musicxml import direction, musicxml, pitches, read_xml, song, sung

TRIO = ("Flute: C5:4", "Soprano: E4:4/la", "Mezzo-soprano: C4:4/la", "Piano: C3:4")


def test_the_first_part_with_words_is_followed_and_the_others_are_played():
    score = song(*TRIO)
    assert (score.followed, pitches(score.accompaniment)) == (1, [72, 60, 48])
    assert [part.program for part in score.parts] == [73, 0, 0, 0]


def test_without_words_a_voice_is_followed_or_else_the_first_part():
    assert song("Piano: C3:4", "Tenor: C4:4").followed == 1
    assert song("Oboe: C5:4", "Bass clarinet: C3:4").followed == 0


@pytest.mark.parametrize(("wanted", "index"), [("3", 2), ("MEZ", 2), ("sop", 1), ("ian", 3)])
def test_a_part_is_chosen_by_number_or_by_a_piece_of_its_name(wanted, index):
    assert song(*TRIO, part=wanted).followed == index


@pytest.mark.parametrize("wanted", ["alto", "0", "9", "prano"])
def test_an_unknown_or_ambiguous_part_lists_the_choices(wanted):
    with pytest.raises(CollavoceError, match=r"2 Soprano, 3 Mezzo-soprano.*Try --part 2"):
        song(*TRIO, part=wanted)


def test_an_ossia_staff_is_neither_followed_nor_played():
    tune = " | ".join(["C4/la D4/la E4/la F4/la"] * 2)
    score = song("Voice: r:4 | A5:4/la", f"Voice: {tune}", "Piano: C3:4 | C3:4")
    assert (score.followed, pitches(score.accompaniment)) == (1, [48, 48])


def test_ossias_cues_and_graces_on_the_vocal_staff_are_not_sung_or_played():
    score = song(
        "G5:2+cue A5:2+cue | D4+grace/Sing C4:2 E4:2/on &G5:2+small | F4:4/and << A5:4 "
        "| G4:2/on &E4:2 C4:2/more"
    )
    assert (pitches(score.notes), sung(score)) == ([60, 64, 65, 67, 60], "Sing on and on more")
    assert score.notes[0].beat == 4
    assert not score.accompaniment


def test_a_cue_of_another_singers_words_is_not_sung():
    assert sung(song("G4:4+cue/theirs | C4:4/mine")) == "mine"


@pytest.mark.parametrize(
    "staff",
    [
        "E4:2/we F4:2/two << C4:2 D4:2 | G4:4/sing << E4:4",
        "C4:2/we &E4:2 D4:2/two &F4:2 | E4:4/sing &G4:4",
    ],
)
def test_two_singers_on_one_staff_accompany_each_other(staff):
    upper, lower = (song(f"Soprano/Alto: {staff}", part=part) for part in (None, "alto"))
    assert pitches(upper.notes) == pitches(lower.accompaniment) == [64, 65, 67]
    assert pitches(lower.notes) == pitches(upper.accompaniment) == [60, 62, 64]
    assert sung(upper) == sung(lower) == "we two sing"


def test_the_lower_singer_joins_a_unison_that_is_written_once():
    staff = "Women: G4:4/a | E4:4/b << C4:4 | F4:4/c << D4:4"
    assert pitches(song(staff, part="2").notes) == [67, 60, 62]
    assert pitches(song(staff).accompaniment) == [60, 62]


def test_a_choir_part_without_words_takes_those_of_the_top_staff():
    assert sung(song("Soprano: E4:2/A- F4:2/men", "Bass: C3:2 F3:2", part="bass")) == "A men"


def test_a_tenor_clef_and_an_8va_line_do_not_move_the_pitch_again():
    tenor = "<sign>G</sign><clef-octave-change>-1</clef-octave-change>"
    clef = f"«<attributes><clef>{tenor}</clef></attributes>»"
    score = song(f"{clef} C3:4/la", direction('<octave-shift type="down" size="8"/>') + " C7:4")
    assert (pitches(score.notes), pitches(score.accompaniment)) == ([48], [96])


def test_a_transposing_instrument_sounds_at_concert_pitch():
    steps = "<chromatic>-2</chromatic><octave-change>-1</octave-change>"
    score = song(
        "C4:4/la",
        f"Tenor Saxophone: «<attributes><transpose>{steps}</transpose></attributes>» D5:4",
    )
    assert pitches(score.accompaniment) == [60]


def test_a_pianist_is_followed_in_both_hands():
    staves = "«<attributes><staves>2</staves></attributes>»"
    score = song("Violin: A5:4", f"Piano: {staves} E5:2 &C5:2 F5:2 << C3 G3 D3 A3", part="piano")
    assert pitches(score.followed_chords) == [48, 72, 76, 55, 50, 77, 57]
    assert (pitches(score.notes), pitches(score.accompaniment)) == ([76, 77], [81])


def test_a_song_printed_on_the_pianos_staves_is_sung_and_played():
    score = song("Piano: «<attributes><staves>2</staves></attributes>» E4:4/la &C4:4 << C3:4")
    assert (pitches(score.notes), pitches(score.accompaniment)) == ([64], [48, 60, 64])


def chord(root, kind="major", more=""):
    return (
        f"«<harmony><root><root-step>{root}</root-step></root><kind>{kind}</kind>{more}</harmony>»"
    )


def test_a_lead_sheet_is_accompanied_from_its_chord_symbols():
    over_b = chord("G", "dominant", "<bass><bass-step>B</bass-step></bass>")
    score = song(f"|: {chord('C')} E4:2/a {over_b} F4:2/b | {chord('C', 'none')} G4:4/c :|")

    def sounding(beat):
        return [n.midi % 12 for n in score.accompaniment if n.beat == beat]

    assert set(sounding(0)) == set(sounding(8)) == {0, 4, 7}
    assert (sounding(2)[0], set(sounding(2))) == (11, {7, 11, 2, 5})
    assert not [note for note in score.accompaniment if note.beat < 8 and note.end > 4]


def test_chord_symbols_are_not_played_over_a_written_piano_part():
    assert pitches(song(f"{chord('C')} E4:4/a", "C3:4").accompaniment) == [48]


def test_a_score_of_rests_is_refused():
    with pytest.raises(CollavoceError, match="no notes to follow"):
        song("r:4")


def test_two_singers_are_told_apart_when_the_file_numbers_no_voices():
    xml = musicxml("Duet: E4:2/a F4:2/b << C4:3 D4").replace("<voice>2", "<voice>1")
    assert pitches(read_xml(xml).accompaniment) == [60, 62]


def test_figured_bass_typed_as_lyrics_is_not_a_singer():
    assert song("Violin: C5:2 D5:2", "Cello: C3:2/6 G3:2/#6").followed == 0


def test_a_soloist_is_followed_rather_than_the_choir_above_them():
    assert song("Soprano: C5:2/A- D5:2/men", "Solo Voice: E4:2/A- G4:2/men").followed == 1
