import pytest

from support.musicxml import direction, song

BAR = "C4 D4 E4 F4"


def metronome(unit, per_minute):
    dot = "<beat-unit-dot/>" * unit.endswith(".")
    inside = f"<beat-unit>{unit.rstrip('.')}</beat-unit>{dot}<per-minute>{per_minute}</per-minute>"
    return direction(f"<metronome>{inside}</metronome>")


def marked(*marks, metre="4/4"):
    """A bar for each mark."""
    return song(" | ".join(f"{mark} {BAR}" for mark in marks), metre=metre)


def tempos(score):
    return [score.tempo_map.tempo_at(bar.beat) for bar in score.bars]


def spans(score, kind):
    return [(marking.beat, marking.end) for marking in score.markings if marking.kind == kind]


SIXTY = '«<sound tempo="60"/>»'


@pytest.mark.parametrize(
    ("mark", "tempo"),
    [
        (metronome("quarter.", 60), 90),
        (metronome("half", 40), 80),
        (metronome("eighth", "c. 120-132"), 63),
        ('«<sound tempo="72.5"/>»', 72.5),
        ("{Allegro} " + metronome("quarter", 100), 100),
        ("{Andante (♩. = 50)}", 75),
        ("{\ueca7 = 144}", 72),
        ("{M.M. 88}", 88),
    ],
)
def test_figures_give_quarter_notes_a_minute(mark, tempo):
    score = marked(mark)
    assert (score.tempo, score.warnings) == (tempo, ())


@pytest.mark.parametrize(
    "slow_to_fast",
    [
        ("Largo", "Adagio", "Andante con moto", "Allegro ma non troppo", "Allegro", "Presto"),
        ("Sehr langsam", "Etwas langsam", "Mäßig", "Nicht zu schnell", "Schnell", "Sehr lebhaft"),
        ("Très lent", "Lent", "Modéré", "Animé", "Vif"),
        ("Slowly", "Gently", "Moderately", "Fast"),
    ],
)
def test_words_give_a_tempo_in_the_usual_languages(slow_to_fast):
    found = [marked(f"{{{words}}}").tempo for words in slow_to_fast]
    assert found == sorted(set(found))
    assert 40 <= found[0] <= 60 and 120 <= found[-1] <= 180


@pytest.mark.parametrize("mark", ["", "{dolce}", '«<sound tempo="0"/>»', '«<sound tempo="nan"/>»'])
def test_without_a_tempo_the_default_is_stated(mark):
    score = marked(mark)
    assert score.tempo == 100
    assert "100 quarter notes" in score.warnings[-1]


def test_a_tempo_after_the_upbeat_holds_for_the_upbeat():
    assert song(f"C4 | {SIXTY} {BAR}").tempo == 60


def test_a_ritardando_slows_by_degrees_until_a_tempo():
    score = marked(SIXTY, "{rit.}", "", "{a tempo}")
    first, begun, slower, resumed = tempos(score)
    assert first == begun == resumed == 60 > slower > score.tempo_map.tempo_at(11.9) >= 45
    assert spans(score, "ritardando") == [(4, 12)]


def test_a_bend_that_nothing_ends_wears_off():
    score = marked(SIXTY, "{accel.}", *[""] * 6)
    assert tempos(score)[2] > 60 == tempos(score)[3]


def test_a_tempo_does_not_return_to_the_figures_that_play_a_ritardando():
    score = marked(SIXTY, "{rall.}", '«<sound tempo="50"/>»', "{a tempo}")
    assert tempos(score) == [60, 60, 50, 60]


def test_piu_mosso_holds_until_tempo_primo():
    first, faster, still, resumed, back = tempos(
        marked(SIXTY, "{Più mosso}", "{senza rit.}", "{a tempo}", "{Tempo I°}")
    )
    assert first == back == 60 < faster == still == resumed


def test_a_word_of_expression_changes_no_tempo():
    assert set(tempos(marked(SIXTY, "", "", "{tranquillo}", "{ritmico}"))) == {60}


def test_a_repeat_takes_up_the_tempo_of_the_bar_it_goes_to():
    score = song(f'|: {SIXTY} {BAR} | «<sound tempo="90"/>» {BAR} :|')
    assert tempos(score) == [60, 90, 60, 90]


def test_one_note_value_becomes_another():
    units = "<beat-unit>quarter</beat-unit><beat-unit>quarter</beat-unit><beat-unit-dot/>"
    assert tempos(marked(SIXTY, direction(f"<metronome>{units}</metronome>"))) == [60, 90]


def test_colla_voce_in_the_piano_frees_the_time_until_a_tempo():
    score = song(f"{SIXTY} {BAR} | {BAR} | {BAR}", "C3:4 | {colla voce} C3:4 | {a tempo} C3:4")
    assert (spans(score, "free"), set(tempos(score))) == ([(4, 8)], {60})


def test_sync_holds_until_the_next():
    kinds = ("none", "event", "mostly-tempo")
    score = marked(*(f'«<listening><sync type="{kind}"/></listening>»' for kind in kinds))
    assert (spans(score, "strict"), spans(score, "free")) == ([(0, 4)], [(4, 8)])


def test_fermatas_in_two_parts_are_one_hold_on_the_singers_note():
    score = song("C4:2 D4+fermata E4 | r:4+fermata", "C3:4+fermata | C3:3 D3+fermata")
    assert spans(score, "fermata") == [(2, 3), (7, 8)]


def test_waits_and_breaths_are_read_from_signs_and_from_words():
    score = song("C4+breath-mark D4+wait {wait} E4 {breath} F4")
    assert [note.wait for note in score.notes] == [False, True, True, False]
    assert [note.breath_after for note in score.notes] == [True, False, True, False]


def test_a_ritardando_lasts_as_long_as_its_dashes():
    start = direction('<words>rit.</words><dashes type="start"/>')
    score = marked(SIXTY, start, *[""] * 4, direction('<dashes type="stop"/>'), "")
    assert spans(score, "ritardando") == [(4, 24)]
