import pytest

from collavoce.engine.score.note_names import NoteNames
from support.tunes import tune


@pytest.mark.parametrize(
    ("midis", "names"),
    [
        ("64 66 67 69 71 72 75 76 71", "E4 F#4 G4 A4 B4 C5 D#5 E5 B4"),
        ("63 65 67 68 70 72 74 75", "Eb4 F4 G4 Ab4 Bb4 C5 D5 Eb5"),
        ("61 63 65 66 68 70 72 73", "Db4 Eb4 F4 Gb4 Ab4 Bb4 C5 Db5"),
        ("61 63 64 66 68 69 71 72 73", "C#4 D#4 E4 F#4 G#4 A4 B4 C5 C#5"),
    ],
)
def test_notes_are_named_as_their_key_has_them(midis, names):
    score = tune(midis)
    assert [NoteNames(score).of(note.midi) for note in score.notes] == names.split()
