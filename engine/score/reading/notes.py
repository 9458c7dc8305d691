"""One <note> element to a WrittenNote, with its articulations and ornaments."""

from xml.etree.ElementTree import Element

from ..document import number
from . import notation
from .lyrics import read_words
from .written import WrittenNote

_MOST_TREMOLO_STROKES = 4
# The notes that an ornament puts before its main note, in steps of the scale.
_ORNAMENTS = {
    "mordent": (0, -1),
    "inverted-mordent": (0, 1),
    "turn": (1, 0, -1),
    "inverted-turn": (-1, 0, 1),
}


def read_note(
    element: Element, bar: int, offset: float, length: float, midi: int, fifths: int
) -> WrittenNote:
    note = WrittenNote(
        bar=bar,
        offset=offset,
        length=length,
        midi=midi,
        words=read_words(element),
        cue=element.find("cue") is not None,
        small=_is_small(element),
        silent=number(element.get("dynamics"), 1) == 0,
    )
    note.tied_on, note.tied_from = notation.ties_of(element)
    marks = {mark.tag for group in element.findall("notations") for mark in group.iter()}
    if element.find("listen/wait") is not None:
        marks.add("wait")
    if marks:
        note.marks = frozenset(marks)
    if "ornaments" in marks:
        _read_ornaments(element, note, fifths)
    return note


def _is_small(element: Element) -> bool:
    shape = element.find("type")
    small = shape is not None and shape.get("size") in ("cue", "grace-cue")
    head = element.find("notehead")
    bracketed = head is not None and head.get("parentheses") == "yes"
    return small or bracketed or element.get("print-object") == "no"


def _read_ornaments(element: Element, note: WrittenNote, fifths: int) -> None:
    def neighbour(steps: int) -> int:
        midi = note.midi + (steps and notation.neighbour_step(element, fifths, steps))
        return min(max(midi, 0), 127)

    wavy = element.find("notations/ornaments/wavy-line[@type='start']")
    if wavy is not None or note.marks & {"trill-mark", "shake"}:
        note.trill_midi = neighbour(1)
    for name, shape in _ORNAMENTS.items():
        if name in note.marks:
            note.graces = tuple(map(neighbour, shape))
    if (tremolo := element.find("notations/ornaments/tremolo")) is not None:
        _read_tremolo(tremolo, note, element)


def _read_tremolo(tremolo: Element, note: WrittenNote, element: Element) -> None:
    """Each stroke halves the repetitions, and a flag or beam counts as a stroke."""
    strokes = int(number(tremolo.text)) or 3  # an unmeasured tremolo has none
    flags = {"eighth": 1, "16th": 2, "32nd": 3}.get(element.findtext("type", ""), 0)
    kind = tremolo.get("type")
    note.tremolo_beats = 0.5 ** min(max(strokes + flags, 1), _MOST_TREMOLO_STROKES)
    if kind == "start" or kind == "stop":
        note.alternates = "start" if kind == "start" else "stop"
    elif element.find("time-modification") is not None:
        normal = number(element.findtext("time-modification/normal-notes"))
        actual = number(element.findtext("time-modification/actual-notes"))
        note.tremolo_beats *= normal / actual if 0 < normal < actual < 2 * normal else 1
