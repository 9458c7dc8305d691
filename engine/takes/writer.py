"""Writing a take so that it can be read at any moment, and so after any crash."""

import gzip
import io
import re
import shutil
import struct
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

import msgspec
import numpy as np

from .. import places, storage
from ..errors import CollavoceError
from ..score.model import Score
from ..score.text import folded
from ..snapshot import TraceRow
from ..trace import TraceWriter
from ..units import Samples
from .store import (
    EVENTS,
    FACTS,
    PIANO,
    RATE,
    SCORE,
    TRACE,
    VOICE,
    WAV_HEADER_BYTES,
    TakeEvent,
    TakeFacts,
)

LONGEST_TITLE_IN_NAME = 40


class TakeWriter:
    """If the disk refuses, CollavoceError is raised, and all that was written before is sound."""

    def __init__(self, facts: TakeFacts, score: Score) -> None:
        self.folder = places.takes_folder()
        self._text = io.StringIO()
        self._rows = TraceWriter(self._text)
        try:
            storage.make_private_folder(self.folder)
            with ExitStack() as undo:
                draft = Path(tempfile.mkdtemp(dir=self.folder, prefix=".draft-"))
                undo.callback(shutil.rmtree, draft, ignore_errors=True)
                self._files = [
                    undo.enter_context(storage.create_private(draft / name))
                    for name in (PIANO, VOICE, TRACE, EVENTS)
                ]
                self._begin(draft, facts, score)
                self.folder = draft.rename(_free_name(self.folder, facts))
                undo.pop_all()
        except (OSError, CollavoceError) as error:
            cause = error if isinstance(error, OSError) else error.__cause__
            assert isinstance(cause, OSError)
            raise storage.unwritable(self.folder, cause) from error

    def write(
        self, voice: Samples, piano: Samples, rows: Iterable[TraceRow], events: Iterable[TakeEvent]
    ) -> None:
        """Add to the end. Both sounds are mono at RATE, and equally long."""
        piano_file, voice_file, trace_file, events_file = self._files
        for row in rows:
            self._rows.write(row)
        lines = (f"{e.seconds:.3f},{e.kind},{e.beat:.6f},{e.transpose}\n" for e in events)
        try:
            _append_sound(piano_file, piano)
            _append_sound(voice_file, voice)
            _append(trace_file, self._taken_text())
            _append(events_file, "".join(lines).encode())
        except OSError as error:
            raise storage.unwritable(self.folder, error) from error

    def close(self) -> None:
        for file in self._files:
            file.close()

    def _begin(self, draft: Path, facts: TakeFacts, score: Score) -> None:
        piano_file, voice_file, trace_file, events_file = self._files
        _append(piano_file, _wav_header(0))
        _append(voice_file, _wav_header(0))
        _append(trace_file, self._taken_text())
        _append(events_file, ",".join(TakeEvent._fields).encode() + b"\n")
        storage.write_private(draft / SCORE, gzip.compress(msgspec.json.encode(score), 1))
        storage.save(draft / FACTS, facts)

    def _taken_text(self) -> bytes:
        text = self._text.getvalue()
        self._text.seek(0)
        self._text.truncate()
        return text.encode()


def _free_name(parent: Path, facts: TakeFacts) -> Path:
    title = re.sub(r"[\W_]+", "-", folded(facts.song)[:LONGEST_TITLE_IN_NAME]).strip("-")
    name = f"{facts.started:%Y%m%d-%H%M%S}-{title or 'song'}"
    folder, copy = parent / name, 1
    while folder.exists():
        copy += 1
        folder = parent / f"{name}-{copy}"
    return folder


def _append(file: BinaryIO, content: bytes) -> None:
    while content:  # a disk that is filling up takes a part, and refuses only the next write
        content = content[file.write(content) :]


def _append_sound(file: BinaryIO, samples: Samples) -> None:
    """The header is brought up to date each time, in place, which a full disk still allows."""
    try:
        _append(file, (np.clip(samples, -1, 1) * 32767).round().astype("<i2").tobytes())
    finally:
        end = file.tell()
        file.seek(0)
        file.write(_wav_header((end - WAV_HEADER_BYTES) // 2))
        file.seek(end)


def _wav_header(frames: int) -> bytes:
    size = min(2 * frames, 2**32 - WAV_HEADER_BYTES)
    pcm_mono_16_bits = struct.pack("<IHHIIHH", 16, 1, 1, RATE, 2 * RATE, 2, 16)
    riff = b"RIFF" + struct.pack("<I", size + WAV_HEADER_BYTES - 8) + b"WAVE"
    return riff + b"fmt " + pcm_mono_16_bits + b"data" + struct.pack("<I", size)
