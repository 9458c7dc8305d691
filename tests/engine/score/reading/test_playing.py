from support.musicxml import direction, musicxml, pitches, read_xml, song


def piano(music):
    return song(" | ".join(["C5:4/la"] * (music.count(" | ") + 1)), music)


def loudness(music):
    return [note.velocity for note in piano(music).accompaniment]


def mark(name):
    return direction(f"<dynamics><{name}/></dynamics>")


def sign(element, kind):
    return direction(f'<{element} type="{kind}"/>')


def test_a_hairpin_grows_to_the_mark_that_follows_it():
    swell = f"{sign('wedge', 'crescendo')} C3 D3 E3 F3 {sign('wedge', 'stop')}"
    velocities = loudness(f"{mark('p')} {swell} | {mark('f')} G3:4")
    assert velocities == sorted(set(velocities))
    assert velocities[0] == loudness(f"{mark('p')} C3:4")[0] < 60 < 85 < velocities[-1]


def test_dim_in_words_gets_softer_and_a_repeat_starts_loud_again():
    velocities = loudness(f"|: {mark('f')} {{dim.}} C3:4 | D3:4 :|")
    assert velocities[0] == velocities[2] > velocities[1]


def test_a_sforzando_accents_one_note_and_leaves_the_level():
    notes = piano(f"C3 {mark('sfz')} D3 E3 F3+accent").accompaniment
    assert [note.accent for note in notes] == [False, True, False, True]
    assert len({note.velocity for note in notes}) == 1


def test_a_piano_without_dynamics_takes_the_singers():
    assert song(f"{mark('pp')} C5:4/la", "C3:4").accompaniment[0].velocity < 50


def test_touch_holds_for_the_whole_chord():
    notes = piano("C3+staccato &E3 D3+slur E3+unslur F3+tenuto").accompaniment
    assert [note.touch for note in notes] == ["staccato", "staccato", "slurred", "plain", "tenuto"]


def test_ornaments_take_their_notes_from_the_key():
    key = "«<attributes><key><fifths>1</fifths></key></attributes>»"
    notes = piano(f"{key} E4+trill G4+mordent A4+grace B4+grace C5 D5+tremolo").accompaniment
    assert notes[0].trill_midi == 66
    assert [note.graces for note in notes] == [(), (67, 66), (69, 71), ()]
    assert notes[3].tremolo_beats == 0.25


def test_two_chords_in_tremolo_take_turns():
    assert pitches(piano("C3:0.5+shake G3:0.5+unshake r:3").accompaniment) == [48, 55, 48, 55]


def test_an_arpeggio_rolls_the_whole_chord():
    assert all(note.rolled for note in piano("C3:4+arpeggiate &E3:4 &G3:4").accompaniment)


def test_two_voices_on_one_key_strike_it_once_and_cues_are_silent():
    notes = piano("C3 r:2 D3+cue << C3:4").accompaniment
    assert [(note.midi, note.length) for note in notes] == [(48, 4)]


def test_the_pedal_changes_and_comes_back_with_the_repeat():
    down, change, up = (sign("pedal", kind) for kind in ("start", "change", "stop"))
    score = piano(f"|: {down} C3:2 {change} D3 {up} E3 :|")
    assert [(pedal.beat, pedal.end) for pedal in score.pedals] == [(0, 2), (2, 3), (4, 6), (6, 7)]


def test_a_pedal_that_is_never_released_does_not_blur_the_song():
    score = piano(sign("pedal", "start") + " " + " | ".join(["C3:4"] * 8))
    assert score.pedals[0].end <= 8


def test_the_files_own_midi_program_wins_over_the_name():
    program = "<midi-instrument><midi-program>25</midi-program></midi-instrument>"
    xml = musicxml("C5:4/la", "C3:4").replace("Piano</part-name>", f"Piano</part-name>{program}")
    assert read_xml(xml).parts[1].program == 24
