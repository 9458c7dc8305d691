"""Names for pitches, with the sharps or flats of the song's key."""

from collections import Counter

from .model import Score

_FIFTHS = "FCGDAEB"
_CENTRES = sorted(range(-4, 9), key=lambda centre: abs(centre - 2))  # C major's is D, 2


class NoteNames:
    """A score keeps no spelling. Each pitch is named as near as can be to the others by fifths."""

    def __init__(self, score: Score, transpose: int = 0) -> None:
        counts = Counter((note.midi + transpose) % 12 for note in score.notes)
        counts.update((note.midi + transpose) % 12 for note in score.accompaniment)
        self._centre = min(
            _CENTRES, key=lambda c: sum(n * (_place(pc, c) - c) ** 2 for pc, n in counts.items())
        )

    def of(self, midi: int) -> str:
        """Such as "D#4"."""
        sharps, letter = divmod(_place(midi, self._centre) + 1, 7)
        return f"{_FIFTHS[letter]}{'#' * sharps}{'b' * -sharps}{(midi - sharps) // 12 - 1}"


def _place(midi: int, centre: int) -> int:
    """Fifths above C. The range leans sharp, for a minor key's leading note."""
    return (7 * midi - centre + 5) % 12 + centre - 5
