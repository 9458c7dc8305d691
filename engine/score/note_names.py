"""Names for pitches, with the sharps or flats of the song's key."""

from collections import Counter

from .model import Score

_FIFTHS = "FCGDAEB"
_WHITE_KEYS = (0, 2, 4, 5, 7, 9, 11)
_C_MAJOR = 2  # the middle of its notes is D, two fifths above C
_CENTRES = sorted(range(-4, 9), key=lambda centre: abs(centre - _C_MAJOR))


class NoteNames:
    """A score keeps no spelling. Each pitch is named as near as can be to the others by fifths."""

    def __init__(self, score: Score, transpose: int = 0) -> None:
        counts = Counter((note.midi + transpose) % 12 for note in score.notes)
        counts.update((note.midi + transpose) % 12 for note in score.accompaniment)
        self._centre = min(
            _CENTRES, key=lambda c: sum(n * (_place(pc, c) - c) ** 2 for pc, n in counts.items())
        )

    def of(self, midi: int) -> str:
        """Such as "D#4". A white key goes by its own letter, since the key is only a guess."""
        place = _place(midi, _C_MAJOR if midi % 12 in _WHITE_KEYS else self._centre)
        sharps, letter = divmod(place + 1, len(_FIFTHS))
        return f"{_FIFTHS[letter]}{'#' * sharps}{'b' * -sharps}{midi // 12 - 1}"


def _place(midi: int, centre: int) -> int:
    """Fifths above C. The range leans sharp, for a minor key's leading note."""
    return (7 * midi - centre + 5) % 12 + centre - 5
