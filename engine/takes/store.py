"""The takes on disk: a folder each, described in docs/stored-files.md. Free of numpy.

A take is one run, from start to stop, with its restarts and loops. All its files share one clock,
which begins at 0. They are written as it is sung, so each may end in mid-air and still be read.
"""

import gzip
import math
import os
import shutil
import zlib
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal, NamedTuple, TypeVar

import msgspec
from msgspec import Meta, Struct

from .. import places, storage
from ..errors import CollavoceError
from ..options import MOST_SEMITONES, Options
from ..score.model import Score
from ..score.text import folded, plain
from ..snapshot import EventKind, TraceRow

FACTS, SCORE, TRACE, EVENTS = "take.json", "score.json.gz", "trace.csv", "events.csv"
VOICE, PIANO = "voice.wav", "piano.wav"
UNLEARNT = "unlearnt"  # an empty file, there until timing has been learnt from the take
RATE = 16_000  # of both, in mono and 16 bits
WAV_HEADER_BYTES = 44


class TakeFacts(Struct, frozen=True, kw_only=True):
    song: str  # its title
    score_path: Path  # where the score was then
    started: Annotated[datetime, Meta(tz=True)]
    options: Options  # as they stood at the start


class TakeEvent(NamedTuple):
    """The first is "start". A take that was cut off has no "stop" or "finish"."""

    seconds: float
    kind: EventKind | Literal["transpose"]
    beat: float  # where it goes on from
    transpose: Annotated[int, Meta(ge=-MOST_SEMITONES, le=MOST_SEMITONES)]  # from here on


_Row = TypeVar("_Row", TraceRow, TakeEvent)


class StoredTake(NamedTuple):
    folder: Path
    facts: TakeFacts
    seconds: float

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def voice(self) -> Path:
        """The microphone, without our own echo."""
        return self.folder / VOICE

    @property
    def piano(self) -> Path:
        """The accompaniment, at the moment the singer heard it."""
        return self.folder / PIANO

    def score(self) -> Score:
        """The song as it was read then: in its written key, with no learnt timing."""
        try:
            return msgspec.json.decode(gzip.decompress(self._read(SCORE)), type=Score)
        except (OSError, EOFError, zlib.error, ValueError, msgspec.DecodeError) as error:
            raise storage.damaged(self.folder / SCORE) from error

    def trace(self) -> list[TraceRow]:
        return self._table(TRACE, TraceRow)

    def events(self) -> list[TakeEvent]:
        return self._table(EVENTS, TakeEvent)

    def _table(self, name: str, kind: type[_Row]) -> list[_Row]:
        whole_lines = self._read(name).split(b"\n")[1:-1]
        try:
            rows = [_row(line, kind) for line in whole_lines]
        except (ValueError, msgspec.ValidationError) as error:
            raise storage.damaged(self.folder / name) from error
        # Sound is written before the rows that speak of it.
        return [row for row in rows if 0 <= row.seconds <= self.seconds + 1e-3]

    def _read(self, name: str) -> bytes:
        try:
            return (self.folder / name).read_bytes()
        except OSError as error:
            raise storage.unreadable(self.folder / name, error) from error


def open_take(folder: Path) -> StoredTake:
    facts = storage.load(folder / FACTS, TakeFacts)
    if facts is None or not (folder / VOICE).is_file():
        raise storage.damaged(folder)
    frames = max(0, (folder / VOICE).stat().st_size - WAV_HEADER_BYTES) // 2
    return StoredTake(folder, msgspec.structs.replace(facts, song=plain(facts.song)), frames / RATE)


def list_takes(score_path: Path | None = None) -> tuple[list[StoredTake], list[str]]:
    """The takes, of one song if given, newest first; and the faults of any left out."""
    takes, faults = [], []
    for folder in take_folders():
        try:
            takes.append(open_take(folder))
        except CollavoceError as error:
            faults.append(str(error))
    if score_path:
        takes = [take for take in takes if take.facts.score_path == score_path.resolve()]
    return sorted(takes, key=lambda take: (take.facts.started, take.name), reverse=True), faults


def find_take(wanted: str | None = None) -> StoredTake:
    """By its name or folder; else the newest of the song of that name; with None, the newest."""
    for folder in take_folders():
        if wanted in (folder.name, str(folder)):
            return open_take(folder)
    if wanted and _is_take(Path(wanted)):
        return open_take(Path(wanted))
    for take in list_takes()[0]:
        names = (take.facts.song, take.facts.score_path.stem)
        if wanted is None or any(folded(wanted) in folded(name) for name in names):
            return take
    if wanted is None:
        raise CollavoceError("There are no takes yet.\nRun `collavoce`, and sing a song.")
    raise CollavoceError(f'No take or song is called "{plain(wanted)}".\nSee `collavoce takes`.')


def delete_take(folder: Path) -> None:
    try:
        shutil.rmtree(folder)
    except OSError as error:
        raise storage.unwritable(folder, error) from error


def mark_unlearnt(folder: Path, unlearnt: bool) -> None:
    with suppress(OSError):
        if unlearnt:
            (folder / UNLEARNT).touch(0o600)
        else:
            (folder / UNLEARNT).unlink()


def unlearnt_takes(score_path: Path | None = None) -> list[StoredTake]:
    """Oldest first. It opens no other take, so it is quick among thousands."""
    takes = []
    with suppress(OSError):
        for mark in sorted(places.takes_folder().glob(f"*/{UNLEARNT}")):
            with suppress(CollavoceError):
                takes.append(open_take(mark.parent))
    return [take for take in takes if score_path in (None, take.facts.score_path)]


def take_folders() -> Iterator[Path]:
    """Damaged ones too."""
    try:
        yield from (f for f in places.takes_folder().iterdir() if f.is_dir() and f.name[0] != ".")
    except (FileNotFoundError, NotADirectoryError):
        return
    except OSError as error:
        raise storage.unreadable(places.takes_folder(), error) from error


def _is_take(folder: Path) -> bool:
    return os.path.isfile(folder / FACTS)  # noqa: PTH113 (pathlib raises on a name too long)


def _row(line: bytes, kind: type[_Row]) -> _Row:
    cells = [cell or None for cell in line.decode().strip().split(",")]
    row = msgspec.convert(cells[: len(kind._fields)], kind, strict=False)
    if not all(math.isfinite(cell) for cell in row if isinstance(cell, float)):
        raise ValueError("not a number")
    return row
