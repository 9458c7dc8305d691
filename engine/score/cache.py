"""Scores already read, kept as JSON under a key made of everything that shaped them."""

import hashlib
import os
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import msgspec
from platformdirs import user_cache_path

from ..storage import write_private
from .model import Score

MOST_ENTRIES = 300  # about 60 MB of songs


def key(content: bytes, part: str | None, verse: int | None) -> str:
    choices = ascii((part, verse)).encode()
    return hashlib.sha256(_reader_version() + choices + content).hexdigest()


def load(key: str) -> Score | None:
    """None if the entry is missing or damaged."""
    try:
        checksum, _, body = _entry(key).read_bytes().partition(b"\n")
        return msgspec.json.decode(body, type=Score) if checksum == _checksum(key, body) else None
    except (OSError, msgspec.DecodeError):
        return None


def store(key: str, score: Score) -> None:
    """A cache that cannot be written only costs time."""
    body = msgspec.json.encode(score)
    entry = _entry(key)
    with suppress(OSError):
        write_private(entry, _checksum(key, body) + b"\n" + body)
        for old in sorted(entry.parent.iterdir(), key=os.path.getmtime)[:-MOST_ENTRIES]:
            old.unlink()


def _entry(key: str) -> Path:
    return user_cache_path("collavoce") / "scores" / key


def _checksum(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + body).hexdigest().encode()


@cache
def _reader_version() -> bytes:
    """A digest of the reader's own code and music21's version, so no number needs raising."""
    here = Path(__file__).parent
    sources = sorted([*here.glob("*.py"), *here.glob("reading/*.py"), here.parent / "options.py"])
    if (music21 := find_spec("music21")) and music21.origin:
        sources += Path(music21.origin).parent.glob("_version.py")
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).digest()
