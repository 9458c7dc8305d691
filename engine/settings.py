"""What is remembered from one rehearsal to the next. docs/stored-files.md describes the file."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from msgspec import Meta, Struct

from . import places, storage
from .errors import CollavoceError
from .options import MOST_SEMITONES, TEMPO_RANGE, FollowMode

MOST_SONGS = 500


class SongSettings(Struct, frozen=True, omit_defaults=True):
    """All but `path` are fields of Options."""

    path: Path
    part: str | None = None
    verse: Annotated[int, Meta(ge=1)] | None = None
    transpose: Annotated[int, Meta(ge=-MOST_SEMITONES, le=MOST_SEMITONES)] = 0
    tempo: Annotated[float, Meta(ge=TEMPO_RANGE[0], le=TEMPO_RANGE[1])] | None = None
    follow: FollowMode = "flexible"


class RoundTrip(Struct, frozen=True):
    input: str
    output: str
    ms: Annotated[float, Meta(ge=0, le=1000)]


class Resume(Struct, frozen=True):
    """Where a rehearsal was when it ended without being asked to."""

    path: Path
    beat: Annotated[float, Meta(ge=0)]  # the start of the phrase
    title: str
    bar: str


class Settings(Struct, kw_only=True):
    input: str | None = None  # a device's whole name; None for the system's default
    output: str | None = None
    recording: bool = True
    round_trips: tuple[RoundTrip, ...] = ()
    songs: tuple[SongSettings, ...] = ()  # the most recently sung first
    resume: Resume | None = None

    def song(self, path: Path) -> SongSettings:
        return next((song for song in self.songs if song.path == path), SongSettings(path))

    def remember_song(self, song: SongSettings) -> None:
        self.songs = (song, *(old for old in self.songs if old.path != song.path))[:MOST_SONGS]

    def recent_songs(self) -> list[Path]:
        """Those that are still there."""
        return [song.path for song in self.songs if os.path.isfile(song.path)]  # noqa: PTH113

    def round_trip_ms(self, input: str, output: str) -> float | None:
        pair = (input, output)
        return next((t.ms for t in self.round_trips if (t.input, t.output) == pair), None)

    def set_round_trip(self, input: str, output: str, ms: float | None) -> None:
        """None forgets it."""
        others = [t for t in self.round_trips if (t.input, t.output) != (input, output)]
        self.round_trips = (*others, *([] if ms is None else [RoundTrip(input, output, ms)]))


def read_settings() -> tuple[Settings, str | None]:
    """The settings, or the defaults and what is wrong with the file."""
    try:
        return _load(), None
    except CollavoceError as error:
        # The file may have said not to record, and that wish outweighs a take.
        return Settings(recording=not _may_forbid_recording()), str(error)


@contextmanager
def changing_settings() -> Iterator[Settings]:
    """Read, change and write, one process at a time. Raises rather than replace a damaged file."""
    path = places.settings_file()
    try:
        storage.make_private_folder(path.parent)
        folder = os.open(path.parent, os.O_RDONLY)
    except OSError as error:
        raise storage.unwritable(path, error) from error
    try:
        fcntl.flock(folder, fcntl.LOCK_EX)
        settings = _load()
        yield settings
        storage.save(path, settings)
    finally:
        os.close(folder)


def _load() -> Settings:
    return storage.load(places.settings_file(), Settings) or Settings()


def _may_forbid_recording() -> bool:
    try:
        return b'"recording": false' in places.settings_file().read_bytes()
    except OSError:
        return False
