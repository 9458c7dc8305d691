"""Reading `.lab` files: a line a phoneme, with its start and end in seconds and its name.

The names may be lower-case ARPAbet or Japanese romaji.
"""

from pathlib import Path

from ...errors import CollavoceError
from ...score.phones import Phone

_NAMES = {
    Phone.A: "a aa ah ay aw",
    Phone.E: "e eh ey ae",
    Phone.I: "i iy ih",
    Phone.O: "o O ao ow oy",
    Phone.U: "u uw uh ou",
    Phone.SCHWA: "ax er",
    Phone.NASAL: "m n ng N my ny",
    Phone.APPROXIMANT: "l r w y ry dx",
    Phone.VOICED_STOP: "b d g by gy dr",
    Phone.VOICELESS_STOP: "p t k py ky tr cl",
    Phone.VOICED_FRICATIVE: "v z dh zh jh j",
    Phone.VOICELESS_FRICATIVE: "f s sh th h hh hy ch ts U I",  # U and I are whispered vowels
    None: "SP AP pau sil",
}
_PHONES = {name: phone for phone, names in _NAMES.items() for name in names.split()}

Segment = tuple[float, float, Phone | None]


def read_phone_labels(path: Path) -> list[Segment]:
    """Each phoneme's start, end and class. Silence and breath have the class None."""
    segments = []
    for number, line in enumerate(path.read_text("utf-8-sig", "replace").splitlines(), 1):
        if not line.strip():
            continue
        try:
            start, end, name = line.split()
            segments.append((float(start), float(end), _PHONES[name]))
        except (ValueError, KeyError):
            raise CollavoceError(
                f"Line {number} of {path} is {line[:40]!r}.\n"
                "Give a start and an end in seconds, then a phoneme in ARPAbet or romaji."
            ) from None
    return segments
