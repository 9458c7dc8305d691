"""A take: a folder with a recording, its score, and when each note was really sung.

It holds `audio.flac`, `score.musicxml` and `truth.csv`. An optional `meta.json` may name the
`piece`, the `told_tempo`, and the second from which the take is judged, `judged_from`.
"""

import shutil
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import msgspec
import numpy as np
import soundfile

from ..errors import CollavoceError
from ..options import TEMPO_RANGE
from ..score.files import SUFFIXES
from ..score.model import Score
from ..score.reader import read_score
from ..sound.recording import read_recording
from ..units import Floats, Samples
from .truth import read_truth

AUDIO_SUFFIXES = (".flac", ".wav", ".ogg", ".mp3", ".m4a")
OPENING_NOTES = 8
TEMPO_ERRORS = (0.8, 0.9, 1.1, 1.25)  # a singer names a tempo only roughly
_CONTENTS = "A take is a folder with audio.flac, score.musicxml and truth.csv."


class _Meta(msgspec.Struct):
    piece: str | None = None
    told_tempo: Annotated[float, msgspec.Meta(ge=TEMPO_RANGE[0], le=TEMPO_RANGE[1])] | None = None
    judged_from: float | None = None


@dataclass(frozen=True, eq=False)
class Take:
    name: str
    audio_path: Path
    score_path: Path
    beats: Floats
    seconds: Floats  # when each of those notes began
    piece: str  # takes of one tune share it, and are held out together
    stated_tempo: float | None = None
    judged_from: float | None = None  # set when the singer goes back: only what follows counts

    @property
    def seed(self) -> int:
        return zlib.crc32(self.name.encode(errors="surrogateescape"))

    @property
    def told_tempo(self) -> float:
        """All a follower is told. Unless stated: the opening notes' tempo, made 10 to 25% wrong."""
        if self.stated_tempo:
            return self.stated_tempo
        beats, seconds = self.beats[: OPENING_NOTES + 1], self.seconds[: OPENING_NOTES + 1]
        real = float(60 * (beats[-1] - beats[0]) / (seconds[-1] - seconds[0]))
        told = round(real * TEMPO_ERRORS[self.seed % len(TEMPO_ERRORS)], 1)
        return min(max(told, TEMPO_RANGE[0]), TEMPO_RANGE[1])

    def audio(self) -> tuple[Samples, int]:
        return read_recording(self.audio_path)

    def score(self) -> Score:
        return read_score(self.score_path)


def read_take(folder: str | Path) -> Take:
    folder = Path(folder)
    name = folder.resolve().name
    audio_path = _find(folder, "audio", AUDIO_SUFFIXES)
    score_path = _find(folder, "score", SUFFIXES)
    beats, seconds = read_truth(_find(folder, "truth", (".csv",)))
    if seconds[: OPENING_NOTES + 1][-1] <= seconds[0]:
        raise CollavoceError(
            f"In the truth.csv of {folder}, time does not go forward over the opening notes.\n"
            "Give each note's time in seconds from the start of the recording."
        )
    meta = _read_meta(folder / "meta.json")
    piece, tempo = meta.piece or name, meta.told_tempo
    return Take(name, audio_path, score_path, beats, seconds, piece, tempo, meta.judged_from)


def find_takes(folder: str | Path) -> list[Take]:
    """Every take in `folder` or at any depth under it, in order of path. There is at least one."""
    folder = Path(folder)
    truths = sorted(folder.rglob("[Tt][Rr][Uu][Tt][Hh].[Cc][Ss][Vv]"))
    return [read_take(truth.parent) for truth in truths] or [read_take(folder)]


def write_take(take: Take, audio: Floats, rate: int, folder: Path) -> None:
    """Write `take` with new audio. The truth goes last, so a take that has one is whole."""
    folder.mkdir(parents=True, exist_ok=True)
    soundfile.write(folder / "audio.flac", np.clip(audio, -1, 1), rate, subtype="PCM_16")
    shutil.copyfile(take.score_path, folder / f"score{take.score_path.suffix}")
    meta = _Meta(take.piece, take.told_tempo, take.judged_from)
    (folder / "meta.json").write_bytes(msgspec.json.encode(meta))
    rows = (f"{beat:.6g},{at:.3f}\n" for beat, at in zip(take.beats, take.seconds, strict=True))
    (folder / "truth.csv").write_text("beat,seconds\n" + "".join(rows))


def _find(folder: Path, stem: str, suffixes: tuple[str, ...]) -> Path:
    try:
        files = {path.name.lower(): path for path in folder.iterdir() if path.is_file()}
    except OSError as error:
        raise CollavoceError(f"{folder} cannot be opened: {error.strerror}.\n{_CONTENTS}") from None
    for suffix in suffixes:
        if stem + suffix in files:
            return files[stem + suffix]
    raise CollavoceError(f"{folder} has no {stem}{suffixes[0]}.\n{_CONTENTS}")


def _read_meta(path: Path) -> _Meta:
    try:
        return msgspec.json.decode(path.read_text("utf-8-sig"), type=_Meta)
    except FileNotFoundError:
        return _Meta()
    except (OSError, ValueError, RecursionError, msgspec.DecodeError) as error:
        raise CollavoceError(f"{path} cannot be used: {error}.\nMend it, or remove it.") from None
