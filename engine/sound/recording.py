"""Any recording, as a stream of mono blocks at its own rate. Nothing looks ahead or normalises."""

import os
import shutil
import stat
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Self

import numpy as np
import soundfile

from ..errors import CollavoceError
from ..units import Samples
from .mixdown import Mixdown
from .native import muted_stderr

RATES = range(1_000, 768_001)
_READ_FRAMES = 16_384
_UNKNOWN_FRAMES = 2**40  # libsndfile gives a huge count for a stream of unknown length
# Containers only: a playlist could name other files, or a URL.
_FFMPEG_FORMATS = "mov,aac,matroska,ogg,mp3,wav,flac,aiff,caf,asf,amr"
_FFMPEG_SUFFIXES = {".m4a", ".mp4", ".mov", ".aac", ".3gp", ".amr", ".webm", ".mkv", ".wma", ".caf"}
_CURE = "Save it again as WAV, FLAC, Ogg or MP3."


class _ForwardOnly(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        return False  # or soundfile seeks after every read, which makes an MP3 click


class Recording:
    """An open recording. Use it in a `with` block."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self._decoder: subprocess.Popen[bytes] | None = None
        with ExitStack() as opened:
            self._sound = opened.enter_context(self._open(opened))
            self.rate: int = self._sound.samplerate
            if self.rate not in RATES:
                raise self._error(f"claims a rate of {self.rate} samples a second")
            self._mixdown = Mixdown(self.rate, self._sound.channels)
            self._frames_read = 0
            self._unread = self._read()
            if not len(self._unread):
                raise self._error("holds no sound")
            self._opened = opened.pop_all()

    @property
    def seconds(self) -> float | None:
        """The length that the file claims, if it does. For a progress bar only."""
        known = self._decoder is None and self._sound.frames < _UNKNOWN_FRAMES
        return self._sound.frames / self.rate if known else None

    def blocks(self, frames: int) -> Iterator[Samples]:
        """The rest of the recording, `frames` at a time. The last block may be shorter."""
        while True:
            while len(self._unread) < frames and len(more := self._read()):
                self._unread = np.concatenate([self._unread, more])
            block, self._unread = self._unread[:frames], self._unread[frames:]
            if not len(block):
                return
            yield block

    def close(self) -> None:
        self._opened.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open(self, opened: ExitStack) -> _ForwardOnly:
        try:
            mode = self.path.stat().st_mode
            file = opened.enter_context(self.path.open("rb"))
        except OSError as error:
            cure = "Check its name and its folder."
            raise self._error(f"cannot be opened: {error.strerror}", cure) from error
        try:
            with muted_stderr():
                return _ForwardOnly(os.dup(file.fileno()))
        except soundfile.LibsndfileError:
            if not stat.S_ISREG(mode):
                raise self._error("is not a sound file") from None
            return self._open_with_ffmpeg(opened)

    def _open_with_ffmpeg(self, opened: ExitStack) -> _ForwardOnly:
        unreadable = self._error("is damaged, or is not a sound file")
        if not (ffmpeg := shutil.which("ffmpeg")):
            if self.path.suffix.lower() not in _FFMPEG_SUFFIXES:
                raise unreadable
            cure = "Install it (sudo apt install ffmpeg), or save as WAV, FLAC, Ogg or MP3."
            raise self._error("needs ffmpeg, which is not installed", cure)
        source = ("-protocol_whitelist", "file", "-format_whitelist", _FFMPEG_FORMATS)
        output = ("-map", "0:a:0", "-c:a", "pcm_f32be", "-f", "au", "-")
        self._decoder = subprocess.Popen(
            [ffmpeg, *source, "-i", f"file:{self.path}", *output],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        opened.enter_context(self._decoder)
        opened.callback(self._decoder.kill)
        assert self._decoder.stdout
        try:
            return _ForwardOnly(os.dup(self._decoder.stdout.fileno()))
        except soundfile.LibsndfileError:
            raise unreadable from None

    def _read(self) -> Samples:
        try:
            with muted_stderr():  # the MP3 decoder comments on every oddity
                block = self._sound.read(_READ_FRAMES, dtype="float32", always_2d=True)
        except soundfile.LibsndfileError:
            raise self._damaged() from None
        if not len(block) and self._decoder and self._decoder.wait():
            raise self._damaged()
        self._frames_read += len(block)
        return self._mixdown.process(block)

    def _damaged(self) -> CollavoceError:
        return self._error(f"is damaged after {self._frames_read / self.rate:.1f} seconds")

    def _error(self, fault: str, cure: str = _CURE) -> CollavoceError:
        return CollavoceError(f"The recording {self.path} {fault}.\n{cure}")


def read_recording(path: str | Path) -> tuple[Samples, int]:
    """A whole recording in mono, and its rate."""
    with Recording(path) as recording:
        return np.concatenate(list(recording.blocks(_READ_FRAMES))), recording.rate
