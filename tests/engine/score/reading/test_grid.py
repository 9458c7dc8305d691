import re

from pytest import approx

from support.musicxml import musicxml, read_xml, song

WHOLE_REST = '«<note><rest measure="yes"/><duration>{}</duration></note>»'


def beats(notes):
    return [note.beat for note in notes]


def test_a_pickup_starts_at_zero_though_the_piano_rests_for_a_whole_bar():
    score = song("C4 | D4:4", WHOLE_REST.format(192) + " | D3:4")
    assert (beats(score.notes), beats(score.accompaniment), score.beats) == ([0, 1], [1], 5)


def test_an_upbeat_without_its_rests_leads_into_the_next_bar():
    xml = musicxml("C4 | D4:4", "C3 C3 | D3:4").replace('number="1"', 'number="0" implicit="yes"')
    assert beats(read_xml(xml).notes) == [1, 2]


def test_a_split_bar_keeps_its_number_and_its_halves():
    xml = musicxml("C4:4 | D4:3 :| | E4 | F4:4").replace('number="3"', 'number="X1" implicit="yes"')
    assert [(bar.number, bar.length) for bar in read_xml(xml).bars[-3:-1]] == [("2", 3), ("2", 1)]


def test_the_piano_waits_for_the_end_of_a_cadenza():
    score = song("C4:4 | D4:2 E4:2 F4:3 | G4:4", "C3:4 | D3:4 | G3:4")
    assert score.notes[-1].beat == score.accompaniment[-1].beat == 11
    assert [(m.kind, m.beat, m.end) for m in score.markings] == [("free", 4, 11)]
    assert any("bar 2" in warning for warning in score.warnings)


def test_a_part_that_falls_short_or_has_a_rest_too_many_moves_nothing():
    score = song("C4:4 | D4:4 | E4:4", "C3:2 | D3:4 r:2 | E3:4")
    assert beats(score.notes) == beats(score.accompaniment) == [0, 4, 8]


def test_a_whole_rest_fills_a_bar_of_any_metre():
    score = song(WHOLE_REST.format(192) + " | C4:3", metre="3/4")
    assert beats(score.notes) == [3]


def test_a_rest_of_many_bars_written_as_one_is_opened_out():
    many = (
        "«<attributes><measure-style><multiple-rest>3</multiple-rest></measure-style></attributes>»"
    )
    xml = musicxml(f"{many} r:12 | C4:4", "C3:4 | D3:4 | E3:4 | F3:4")
    score = read_xml(xml.replace('number="2"', 'number="4"', 1))
    assert score.notes[0].beat == score.accompaniment[-1].beat == 12


def test_a_part_that_lacks_bars_is_placed_by_their_numbers():
    xml = musicxml("C4:4 | E4:4", "C3:4 | D3:4 | E3:4").replace('number="2"', 'number="3"', 1)
    assert beats(read_xml(xml).notes) == [0, 8]


def test_triplets_that_the_file_rounds_land_exactly():
    triplet = (
        "«<note><pitch><step>C</step><octave>4</octave></pitch><duration>85</duration>"
        "<type>eighth</type><time-modification><actual-notes>3</actual-notes>"
        "<normal-notes>2</normal-notes></time-modification></note>» "
    )
    xml = re.sub(
        "<divisions>48", "<divisions>256", musicxml(triplet * 3 + "| " + triplet, metre="1/4")
    )
    assert beats(read_xml(xml).notes) == approx([0, 1 / 3, 2 / 3, 1], abs=1e-9)


def test_a_percent_sign_plays_the_bar_before():
    sign = (
        '«<attributes><measure-style><measure-repeat type="start">1</measure-repeat>'
        "</measure-style></attributes>»"
    )
    assert beats(song("C4:4 | D4:4", f"C3:2 G3:2 | {sign} r:4").accompaniment) == [0, 2, 4, 6]


def test_compound_time_is_felt_in_dotted_notes():
    assert [(bar.metre, bar.pulse) for bar in song("C4:3", metre="6/8").bars] == [((6, 8), 1.5)]


def test_a_chord_note_with_no_chord_to_join_takes_its_own_time():
    score = song("&C4:2/Sing D4:2/on | E4:4/now")
    assert [(note.beat, note.length) for note in score.notes] == [(0, 2), (2, 2), (4, 4)]


def test_a_note_that_outlasts_its_chord_is_still_inside_the_song():
    assert song("C5:1", "C3:1 &G3:2").beats == 2
