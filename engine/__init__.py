"""Everything but the screen: a block of microphone in, a block of accompaniment out.

What `__all__` lists is the Python interface, and is kept. The modules inside may change.
"""

from collections.abc import Iterator
from os import PathLike, fspath

from .errors import CollavoceError
from .snapshot import TraceRow

__all__ = ["CollavoceError", "TraceRow", "follow"]


def follow(
    score: str | PathLike[str],
    audio: str | PathLike[str],
    *,
    part: str | None = None,
    tempo: float | None = None,
    follower: str = "voice",
) -> Iterator[TraceRow]:
    """The rows that `collavoce follow --trace` writes. Bad input raises CollavoceError."""
    from .offline import trace_recording
    from .options import TEMPO_RANGE, Options
    from .score.library import find_score
    from .score.reader import read_score

    low, high = TEMPO_RANGE
    if tempo is not None and not low <= tempo <= high:
        raise CollavoceError(f"A tempo of {tempo} cannot be used. Give {low:g} to {high:g}.")
    song = read_score(find_score(fspath(score)), part=part)
    return trace_recording(song, Options(part=part, tempo=tempo, follower=follower), fspath(audio))
