"""The written parts and their order of bars, put together as one Score."""

from itertools import pairwise
from xml.etree.ElementTree import Element

from ...errors import CollavoceError
from .. import limits
from ..model import BEAT_TOLERANCE, Bar, Note, Part, Pedal, PlayedNote, Score
from ..text import plain
from . import cues, lead_sheet, notation, playing, singers
from .bare_verses import accompany_bare_verses
from .dynamics import Dynamics
from .form import Form
from .grid import Grid, align_pickup
from .line import sung_line, top_line
from .parts import read_part
from .phrases import with_phrases
from .tempo import read_tempo
from .verses import Verses
from .written import Direction, WrittenPart

_LONGEST_REHEARSAL_MARK = 24


def perform(
    written: list[tuple[Element, list[Element]]],
    form: Form,
    wanted_part: str | None,
    wanted_verse: int | None,
    warnings: list[str],
) -> Score:
    """`written` has each part's <score-part> and its measures."""
    staves = [read_part(*part, place, warnings) for place, part in enumerate(written, 1)]
    directions = [direction for staff in staves for direction in staff.directions]
    align_pickup(staves, form.numbers)
    for staff in staves:
        singers.drop_figures(staff)
    parts = singers.separate_singers(staves)
    followed = singers.choose_part(parts, wanted_part)
    singers.borrow_words(parts[followed], parts)
    verses = Verses(parts[followed].notes, wanted_verse, form.most_passes)
    grid = Grid(staves, form.numbers, _order(form, verses, warnings), warnings)
    notes, chords = _followed_line(parts, followed, grid, verses, form, warnings)
    notes = cues.with_singers_marks(notes, directions, grid)
    names, accompaniment, pedals = _accompaniment(parts, followed, bool(chords), grid, warnings)
    tempo_map, markings = read_tempo(directions, grid, warnings)
    markings += cues.fermatas(parts, followed, grid)
    markings += cues.synchronised(directions, grid) + cues.cadenzas(parts, followed, grid)
    score = Score(
        parts=tuple(names),
        followed=followed,
        notes=tuple(notes),
        followed_chords=tuple(chords),
        accompaniment=tuple(sorted(accompaniment, key=lambda n: (n.beat, n.part, n.midi))),
        pedals=tuple(sorted(pedals, key=lambda pedal: pedal.beat)),
        bars=_bars(grid, form, directions),
        phrases=(),
        tempo_map=tempo_map,
        markings=tuple(sorted(markings, key=lambda marking: marking.beat)),
        verses=len(verses.lines),
        language=verses.language,
    )
    marked = cues.notes_marked("phrase", notes, directions, grid)
    return with_phrases(score, marked)


def _order(form: Form, verses: Verses, warnings: list[str]) -> list[int]:
    order = form.played(1 + verses.extra_rounds(form.order, form.repeats))
    if len(order) > len(form.order):
        warnings.append(
            f"There are more verses than the signs repeat, so all {len(verses.sung)} are sung in "
            "turn; --verse sings one."
        )
    return order


def _followed_line(
    parts: list[WrittenPart],
    followed: int,
    grid: Grid,
    verses: Verses,
    form: Form,
    warnings: list[str],
) -> tuple[list[Note], list[PlayedNote]]:
    """The line, and every note of the part if it is an instrument that plays chords."""
    part = parts[followed]
    if not singers.is_sung(part):
        chords = playing.played_notes(part, followed, grid, Dynamics(part.directions, grid))
        if any(b.beat < a.end - BEAT_TOLERANCE for a, b in pairwise(chords)):
            return top_line(chords), sorted(chords, key=lambda note: (note.beat, note.midi))
    stretches = verses.stretches(grid.order, form.repeats)
    warnings += verses.remarks(stretches)
    if not (notes := sung_line(part, grid, verses, stretches)):
        raise CollavoceError(
            f'The repeat signs lead past every note of "{part.name}".\n'
            "Check them in your score editor."
        )
    return notes, []


def _accompaniment(
    parts: list[WrittenPart], followed: int, has_chords: bool, grid: Grid, warnings: list[str]
) -> tuple[list[Part], list[PlayedNote], list[Pedal]]:
    names = [Part(part.name, _program(part)) for part in parts]
    singers_dynamics = Dynamics(parts[followed].directions, grid)
    notes: list[PlayedNote] = []
    pedals: list[Pedal] = []
    for index, part in enumerate(parts):
        if index == followed:
            continue
        if singers.is_ossia_staff(part, parts[followed]):
            warnings.append(f"Part {index + 1} is taken for an ossia staff, and is not played.")
            continue
        filled = (
            part if singers.is_sung(part) else accompany_bare_verses(part, parts[followed], grid)
        )
        if filled is not part:
            warnings.append(
                f"{part.name} is not written under the later verses; it plays the first."
            )
        own = Dynamics(part.directions, grid)
        notes += playing.played_notes(
            filled, index, grid, own if own.is_marked else singers_dynamics
        )
        limits.UNFOLDED_NOTES.check(len(notes))
        pedals += playing.pedals(part, index, grid)
    harmonies = max((part.harmonies for part in parts), key=len)
    instruments = [
        index for index in {note.part for note in notes} if not singers.is_sung(parts[index])
    ]
    if harmonies and not instruments and not has_chords:
        notes += lead_sheet.accompany(harmonies, len(names), grid, singers_dynamics, warnings)
        names.append(Part("Chord symbols"))
    return names, notes, pedals


def _program(part: WrittenPart) -> int:
    """Voices without a sound of their own are played on the piano, as in a choir rehearsal."""
    if part.program is not None:
        return part.program
    return 0 if singers.is_sung(part) else notation.program_of(part.name) or 0


def _bars(grid: Grid, form: Form, directions: list[Direction]) -> tuple[Bar, ...]:
    marks = {
        direction.bar: plain(mark.text, _LONGEST_REHEARSAL_MARK)
        for direction in reversed(directions)
        for mark in direction.element.iterfind("direction-type/rehearsal")
    }
    return tuple(
        Bar(
            number=grid.numbers[bar],
            beat=beat,
            length=grid.lengths[bar],
            metre=grid.metres[bar] if grid.metres[bar][0] else (4, 4),
            pulse=grid.pulse(bar),
            rehearsal_mark=marks.get(bar, ""),
            file_number=""
            if form.file_numbers[bar] == form.numbers[bar]
            else form.file_numbers[bar],
        )
        for bar, beat in zip(grid.order, grid.played_starts, strict=False)
    )
