"""The XML tree to a Score, in written order."""

import warnings
from xml.etree.ElementTree import Element

from music21 import tempo
from music21.musicxml.xmlToM21 import MusicXMLImporter

from .. import document
from ..model import Bar, Note, Part, PlayedNote, Score
from ..tempo_map import TempoMap


def assemble(root: Element, part: str | None, verse: int | None) -> Score:
    importer = MusicXMLImporter()
    with warnings.catch_warnings(action="ignore"):
        importer.xmlRootToScore(root, importer.stream)
    staves = list(importer.stream.parts)
    lines = [staff.stripTies().flatten().notes for staff in staves]
    followed = next((i for i, line in enumerate(lines) if any(n.lyrics for n in line)), 0)
    notes: list[Note] = []
    for n in lines[followed]:
        if n.quarterLength and (not notes or n.offset >= notes[-1].end - 1e-6):
            goes_on = bool(n.lyrics) and n.lyrics[0].syllabic in ("begin", "middle")
            text = (n.lyrics[0].text or "") if n.lyrics else ""
            midi = max(pitch.midi for pitch in n.pitches)
            notes.append(Note(float(n.offset), float(n.quarterLength), midi, text, goes_on))
    played = [
        PlayedNote(float(n.offset), float(n.quarterLength), pitch.midi, index)
        for index, line in enumerate(lines)
        for n in line
        for pitch in n.pitches
        if n.quarterLength and index != followed
    ]
    marks = importer.stream.flatten().getElementsByClass(tempo.MetronomeMark)
    return Score(
        title=document.title(root),
        composer=document.composer(root),
        parts=tuple(Part(staff.partName or "Part") for staff in staves),
        followed=followed,
        notes=tuple(notes),
        accompaniment=tuple(sorted(played, key=lambda note: note.beat)),
        bars=tuple(
            Bar(str(bar.number), float(bar.offset), float(bar.quarterLength))
            for bar in staves[followed].getElementsByClass("Measure")
        ),
        phrases=tuple(
            n.beat for i, n in enumerate(notes) if not i or n.beat > notes[i - 1].end + 0.1
        ),
        tempo_map=TempoMap((0.0,), (float((marks and marks[0].getQuarterBPM()) or 100),)),
    )
