"""One collavoce at a time on a sound card, whoever is logged in.

The lock is a `flock` on a file that all users share, so it goes when its process does, however that
ends. The file says who holds it, and is read even if the holder is suspended.
"""

import fcntl
import getpass
import hashlib
import os
import stat
import time
from contextlib import suppress
from pathlib import Path

import msgspec

from ..score.text import plain
from .devices import CardError

_SHARED = Path("/tmp")  # not $TMPDIR, which may be each user's own
# These lead PortAudio to other cards under the same names.
_ROUTING = ("ALSA_CONFIG_PATH", "JACK_DEFAULT_SERVER", "PIPEWIRE_REMOTE", "PULSE_SERVER")


class CardBusyError(CardError):
    """Another collavoce has it."""

    def __init__(self, text: str, lock: Path) -> None:
        super().__init__(text)
        self._lock = lock

    def raise_if_still_held(self) -> None:
        """It asks nothing of the sound server, so waiting cannot disturb whoever is singing."""
        _try_lock(self._lock)


class Holder(msgspec.Struct, frozen=True):
    user: str
    pid: int  # of the process to end: the screen, not its engine
    since: str

    @classmethod
    def now(cls, pid: int) -> "Holder":
        try:
            user = getpass.getuser()
        except (KeyError, OSError):
            user = f"user {os.getuid()}"
        return cls(plain(user), pid, time.strftime("%H:%M"))


class CardLock:
    def __init__(self, device: str, holder: Holder) -> None:
        self._path = _SHARED / f"{_prefix()}{_digest(device)}.lock"
        self._file = _lock(self._path)
        self._knocked_ns = 0
        if self._file is not None:
            with suppress(OSError):  # on a full disk it is held by "someone"
                os.ftruncate(self._file, 0)
                os.write(self._file, msgspec.json.encode(holder))
            self.knocked()

    def knocked(self) -> bool:
        """Whether someone has tried to take it since this was last asked."""
        if self._file is None:
            return False
        before, self._knocked_ns = self._knocked_ns, os.fstat(self._file).st_mtime_ns
        return self._knocked_ns != before

    def close(self) -> None:
        if self._file is not None:
            with suppress(OSError):
                self._path.unlink()
            os.close(self._file)
            self._file = None


def raise_if_held() -> None:
    """For when no card is found: ALSA does not list one that is in use."""
    for path in _SHARED.glob(f"{_prefix()}*.lock"):
        _try_lock(path)


def _try_lock(path: Path) -> None:
    if (file := _lock(path)) is not None:
        os.close(file)


def _lock(path: Path) -> int | None:
    """None if the shared folder is of no use. Singing matters more than taking turns."""
    for _ in range(3):
        try:
            file = _open_shared(path)
        except OSError:
            continue
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            with suppress(OSError):
                os.utime(file)
            error = _busy(file, path)
            os.close(file)
            raise error from None
        if os.fstat(file).st_nlink:  # or the last holder removed it just now
            return file
        os.close(file)
    return None


def _open_shared(path: Path) -> int:
    """Another user may have put anything under this name, so only a plain file is accepted."""
    flags = os.O_RDWR | os.O_NOFOLLOW | os.O_NONBLOCK
    try:
        file = os.open(path, flags)  # Linux refuses O_CREAT on another user's file here
    except FileNotFoundError:
        file = os.open(path, flags | os.O_CREAT | os.O_EXCL)
        os.fchmod(file, 0o666)
    found = os.fstat(file)
    if not stat.S_ISREG(found.st_mode) or found.st_nlink > 1:
        os.close(file)
        raise FileExistsError(path)
    return file


def _busy(file: int, path: Path) -> CardBusyError:
    try:
        holder = msgspec.json.decode(os.pread(file, 1000, 0), type=Holder)
        who = f"{plain(holder.user, 40)} (process {holder.pid}, since {plain(holder.since, 5)})"
    except (ValueError, msgspec.DecodeError):
        who = "someone"
    return CardBusyError(
        f"The sound card is in use by {who} in another collavoce.\n"
        "Quit that one. Left idle for a minute, it gives way.",
        path,
    )


def _prefix() -> str:
    return f"collavoce-card-{_digest(ascii([os.environ.get(name) for name in _ROUTING]))}-"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]
