"""What notation means, according to music21.

It is given one element at a time, and never a file. So it opens nothing and keeps no cache of its
own, and an element that it cannot read costs that element alone.
"""

import warnings
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

from music21 import duration, instrument, key, pitch, tempo
from music21.musicxml.xmlToM21 import MeasureParser, musicXMLTypeToType

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_MOST_DOTS = 4
_MOST_DEGREES = 6  # added to or altered in a chord symbol
_parser: Any = MeasureParser()  # most of its methods have no types


def _or_none(read: Callable[_Arguments, _Result | None]) -> Callable[_Arguments, _Result | None]:
    @wraps(read)
    def quietly(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Result | None:
        try:
            with warnings.catch_warnings(action="ignore"):
                return read(*arguments, **named)
        except Exception:  # on malformed input music21 raises anything, assertions included
            return None

    return quietly


def midi_of(note: Element) -> int | None:
    """To the nearest semitone. Clefs and 8va lines are already in MusicXML's pitches."""
    return _midi(*_spelling(note))


def neighbour_step(note: Element, fifths: int, steps: int) -> int:
    """Semitones to the next note of the key: above for `steps` 1, below for -1."""
    sign = note.findtext("notations/ornaments/accidental-mark") if steps > 0 else None
    return _neighbour_step(_spelling(note), fifths, steps, sign) or 2 * steps


def notated_length(note: Element) -> float | None:
    """From the note's shape, dots and tuplet, without regard to <duration>."""
    return _length(
        note.findtext("type", ""),
        min(len(note.findall("dot")), _MOST_DOTS),
        note.findtext("time-modification/normal-notes", "1"),
        note.findtext("time-modification/actual-notes", "1"),
    )


def ties_of(note: Element) -> tuple[bool, bool]:
    """Whether it is tied on, and whether it is tied from."""
    kinds = {tied.get("type") for tied in note.iterfind("notations/tied")}
    if note.find("tie") is not None:
        tie = _or_none(_parser.xmlToTie)(note)
        kinds.add(tie.type if tie else None)
    return bool(kinds & {"start", "continue"}), bool(kinds & {"stop", "continue"})


@_or_none
def semitones_of(transpose: Element) -> int | None:
    """<diatonic> only spells the result, and music21 fails on a file that leaves it out."""
    bare = Element("transpose")
    SubElement(bare, "chromatic").text = transpose.findtext("chromatic") or "0"
    octaves = int(transpose.findtext("octave-change") or 0)
    return int(_parser.xmlTransposeToInterval(bare).semitones) + 12 * octaves


@_or_none
def metronome_unit(metronome: Element) -> float | None:
    """The beats in the note that is counted; for "old = new", the new tempo over the old."""
    if len(metronome.findall("beat-unit-dot")) > _MOST_DOTS:
        return None
    mark = _parser.xmlToTempoIndication(metronome)
    if isinstance(mark, tempo.MetricModulation):
        return float(mark.newReferent.quarterLength / mark.oldReferent.quarterLength)
    return float(mark.referent.quarterLength)


def chord_of(harmony: Element) -> tuple[int, ...] | None:
    """Pitch classes, the bass first; none for N.C."""
    bare = Element("harmony")
    bare.extend(child for child in harmony if child.tag in ("root", "kind", "bass", "inversion"))
    bare.extend(harmony.findall("degree")[:_MOST_DEGREES])
    if bare.find("kind") is None:
        SubElement(bare, "kind").text = "major"
    for element in bare.iter():
        element.attrib.clear()
        element.text, element.tail = (element.text or "").strip()[:30], None
    return _chord(tostring(bare))


@lru_cache(maxsize=256)
@_or_none
def program_of(name: str) -> int | None:
    """The General MIDI program of an instrument named in any of the usual languages."""
    program: int | None = instrument.fromString(" ".join(name.split()[:4])).midiProgram
    return program


def _spelling(note: Element) -> tuple[str, str, str]:
    written = note.find("pitch")
    if written is None:
        return "", "", ""
    return (
        written.findtext("step", ""),
        written.findtext("alter", ""),
        written.findtext("octave", ""),
    )


def _pitch(step: str, alter: str, octave: str) -> pitch.Pitch:
    element = Element("pitch")
    for tag, text in (("step", step), ("octave", octave)):
        if not text.strip():
            raise ValueError(f"no {tag}")
        SubElement(element, tag).text = text.strip().upper()
    SubElement(element, "alter").text = str(round(float(alter.strip() or 0)))
    result: pitch.Pitch = _parser.xmlToPitch(element)
    return result


@lru_cache(maxsize=1024)
@_or_none
def _midi(step: str, alter: str, octave: str) -> int | None:
    return round(float(_pitch(step, alter, octave).ps))


@lru_cache(maxsize=1024)
@_or_none
def _neighbour_step(
    spelling: tuple[str, str, str], fifths: int, steps: int, sign: str | None
) -> int | None:
    main = _pitch(*spelling)
    other = pitch.Pitch()
    other.diatonicNoteNum = main.diatonicNoteNum + steps
    in_key = key.KeySignature(fifths).accidentalByStep(other.step)
    other.accidental = pitch.Accidental(sign) if sign else in_key
    distance = round(other.ps - main.ps)
    return distance if 1 <= distance * steps <= 3 else None


@lru_cache(maxsize=1024)
@_or_none
def _length(shape: str, dots: int, normal: str, actual: str) -> float | None:
    plain = duration.Duration(type=musicXMLTypeToType(shape.strip()), dots=dots)
    length = float(plain.quarterLength) * int(normal) / int(actual)
    return length if length > 0 else None


@lru_cache(maxsize=1024)
@_or_none
def _chord(harmony: bytes) -> tuple[int, ...] | None:
    element = fromstring(harmony)
    if element.findtext("kind") == "none":
        return ()
    symbol = _parser.xmlToChordSymbol(element)
    classes = [symbol.bass().pitchClass, *(tone.pitchClass for tone in symbol.pitches)]
    return tuple(dict.fromkeys(classes))
