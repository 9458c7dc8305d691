"""Places in a song, as a singer names them."""

from ..errors import CollavoceError
from .model import BEAT_TOLERANCE, Note, Score
from .text import folded, plain


def beat_of(score: Score, place: str, near_beat: float = 0.0) -> float:
    """Where a printed bar number or a rehearsal mark begins.

    A bar that is played more than once is taken on the pass nearest to `near_beat`.
    """
    wanted = folded(place).strip()
    numbered = [bar for bar in score.bars if wanted == folded(bar.file_number or bar.number)]
    marked = [bar for bar in score.bars if wanted and folded(bar.rehearsal_mark) == wanted]
    if bars := numbered or marked:
        return min((bar.beat for bar in bars), key=lambda beat: abs(beat - near_beat))
    numbers = sorted({int(bar.number) for bar in score.bars if bar.number.isdecimal()})
    marks = list(dict.fromkeys(bar.rehearsal_mark for bar in score.bars if bar.rehearsal_mark))
    choices = f"a bar from {numbers[0]} to {numbers[-1]}" if numbers else "a printed bar number"
    if marks:
        choices += f", or a mark: {plain(', '.join(marks))}"
    raise CollavoceError(f'This song has no bar or mark "{plain(place)}". Choose {choices}.')


def phrase_notes(score: Score, phrase: int) -> tuple[Note, ...]:
    first = score.note_at(score.phrases[phrase])
    if phrase + 1 == len(score.phrases):
        return score.notes[first:]
    return score.notes[first : score.note_at(score.phrases[phrase + 1] - 2 * BEAT_TOLERANCE) + 1]


def words_of(notes: tuple[Note, ...]) -> str:
    """The syllables joined into words."""
    sung = (note for note in notes if note.syllable)
    return "".join(note.syllable + ("" if note.word_continues else " ") for note in sung).strip()
