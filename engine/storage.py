"""Files that only their user can read, written whole or not at all, each with a format version."""

import errno
import os
import tempfile
from pathlib import Path
from typing import Any, BinaryIO, TypeVar
from urllib.parse import unquote_to_bytes

import msgspec

from .errors import CollavoceError

FORMAT_VERSION = 1
MOST_BYTES = 64_000_000  # far above any file of ours

Stored = TypeVar("Stored", bound=msgspec.Struct)


class _Versioned(msgspec.Struct):
    version: int


def make_private_folder(folder: Path) -> None:
    if not folder.parent.is_dir():
        make_private_folder(folder.parent)
    folder.mkdir(mode=0o700, exist_ok=True)


def create_private(path: Path) -> BinaryIO:
    """An empty file with no buffer, so that what is written outlives a killed process."""
    return os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb", 0)


def write_private(path: Path, content: bytes) -> None:
    """If this raises OSError, or the power fails, the old file is as it was."""
    make_private_folder(path.parent)
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".draft-")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def save(path: Path, value: msgspec.Struct) -> None:
    """Write `value` as JSON, with the format's version added."""
    fields = {"version": FORMAT_VERSION, **msgspec.to_builtins(value, enc_hook=path_to_text)}
    try:
        write_private(path, msgspec.json.format(msgspec.json.encode(fields)) + b"\n")
    except OSError as error:
        raise unwritable(path, error) from error


def load(path: Path, kind: type[Stored]) -> Stored | None:
    """None if there is no such file. A damaged or newer one raises, and is left in place."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise unreadable(path, error) from error
    try:
        version = msgspec.json.decode(content, type=_Versioned).version
        if version == FORMAT_VERSION:
            return msgspec.json.decode(content, type=kind, dec_hook=text_to_path)
    except (ValueError, RecursionError, msgspec.DecodeError) as error:
        raise damaged(path) from error
    if version < FORMAT_VERSION:
        raise damaged(path)
    raise CollavoceError(
        f"{path} was written by a newer collavoce, and is left as it is.\nUpgrade to use it."
    )


def damaged(path: Path) -> CollavoceError:
    return CollavoceError(f"{path} is damaged, and is left as it is.\nMend it, or delete it.")


def unreadable(path: Path, error: OSError) -> CollavoceError:
    return CollavoceError(f"{path} cannot be read: {error.strerror}.\nCheck its permissions.")


def unwritable(path: Path, error: OSError) -> CollavoceError:
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    cure = "Free some space on that disk." if full else "Make its folder writable."
    return CollavoceError(f"{path} cannot be written: {error.strerror}.\n{cure}")


def path_to_text(path: Path) -> str:
    """A name that is not UTF-8, which JSON cannot hold, becomes a file URI."""
    try:
        return str(path).encode().decode()
    except UnicodeEncodeError:
        return path.absolute().as_uri()


def text_to_path(_: type, text: Any) -> Path:
    if isinstance(text, str) and text.startswith("file:///"):
        text = os.fsdecode(unquote_to_bytes(text.removeprefix("file://")))
    if not isinstance(text, str) or "\0" in text:
        raise ValueError("not a path")
    return Path(text)
