"""The files that `follow` writes. Each replaces an older one only once it is whole."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Self

import numpy as np
import soundfile

from .errors import CollavoceError
from .offline import Stretch
from .sound.limiter import Limiter
from .trace import TraceWriter
from .units import Samples

FORMATS = {".flac": "FLAC", ".ogg": "OGG", ".mp3": "MP3", ".aiff": "AIFF"}  # WAV otherwise


class Outputs:
    """Use it in a `with` block."""

    def __init__(
        self, rate: int, trace: Path | None, accompaniment: Path | None, mix: Path | None
    ) -> None:
        self._paths = trace, accompaniment, mix
        self._limiter = Limiter(rate)
        with ExitStack() as files:
            self._trace = files.enter_context(_trace_file(trace)) if trace else None
            self._accompaniment, self._mix = (
                files.enter_context(_sound_file(path, rate)) if path else None
                for path in (accompaniment, mix)
            )
            self._files = files.pop_all()

    def write(self, stretch: Stretch) -> None:
        trace, accompaniment, mix = self._paths
        if self._trace:
            with _blaming(trace):
                for row in stretch.rows:
                    self._trace.write(row)
        if self._accompaniment is not None:
            with _blaming(accompaniment):
                self._accompaniment.write(stretch.accompaniment)
        if self._mix is not None:
            with _blaming(mix):
                self._mix.write(self._mixed(stretch))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        self._files.__exit__(*error)

    def _mixed(self, stretch: Stretch) -> Samples:
        voice = np.clip(np.nan_to_num(stretch.voice), -1, 1)
        together = self._limiter.process(voice + stretch.accompaniment[:, 0], 0.0)
        return np.column_stack((together, together))


@contextmanager
def _trace_file(path: Path) -> Iterator[TraceWriter]:
    with _draft_of(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        yield TraceWriter(file)


@contextmanager
def _sound_file(path: Path, rate: int) -> Iterator[soundfile.SoundFile]:
    kind = FORMATS.get(path.suffix.lower(), "WAV")
    with (
        _draft_of(path) as draft,
        draft.open("wb") as file,
        soundfile.SoundFile(os.dup(file.fileno()), "w", rate, 2, format=kind) as sound,
    ):
        yield sound


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    with _blaming(path):
        if path.exists() and not path.is_file():  # a pipe or a device is written as it is
            yield path
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
        try:
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def _blaming(path: Path | None) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except (OSError, soundfile.LibsndfileError) as error:
        cause = error.strerror if isinstance(error, OSError) else error.error_string.rstrip(".")
        raise CollavoceError(
            f"Cannot write {path}: {cause}.\nChoose a folder that exists, is yours and has room."
        ) from None
