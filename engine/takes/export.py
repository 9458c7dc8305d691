"""A take for a teacher: its sound with the piano, a picture and a table, in one folder."""

import csv
import getpass
import io
import os
import re
import shlex
import socket
import wave
from itertools import zip_longest
from pathlib import Path

import numpy as np

from .. import storage
from ..score.text import folded
from ..sound.limiter import Limiter
from ..sound.recording import Recording
from .picture import draw
from .report import Report
from .store import RATE, StoredTake

LONGEST_NAME = 80
COLUMNS = (
    *("phrase", "bar", "count", "beat", "syllable", "note", "seconds", "cents", "verdict"),
    *("tempo", "marked_tempo", "previous_tempo", "attempts", "restarts"),
)
MIX_LEVEL, MOST_GAIN = 0.15, 30.0  # RMS of the loudest second
PIANO_AGAINST_VOICE = 0.6


def export(take: StoredTake, report: Report, parent: Path) -> list[Path]:
    """Write the three files in a folder of their own under `parent`."""
    name = re.sub(r"[^a-z0-9]+", "-", folded(take.name))[:LONGEST_NAME].strip("-") or "take"
    folder = parent.absolute() / name
    contents = {
        folder / "mix.wav": mix(take),
        folder / "review.png": draw(report),
        folder / "notes.csv": _table(report),
    }
    for path, content in contents.items():
        try:
            storage.write_private(path, content)
        except OSError as error:
            raise storage.unwritable(path, error) from error
    return list(contents)


def mix(take: StoredTake) -> bytes:
    """A WAV file, with the voice in front however quiet the microphone was."""
    voice_gain, piano_gain = _gain(take.voice), PIANO_AGAINST_VOICE * _gain(take.piano)
    limiter, content = Limiter(RATE), io.BytesIO()
    with (
        Recording(take.voice) as voice,
        Recording(take.piano) as piano,
        wave.open(content, "wb") as sound,
    ):
        sound.setparams((1, 2, RATE, 0, "NONE", ""))
        for sung, played in zip_longest(voice.blocks(RATE), piano.blocks(RATE), fillvalue=()):
            together = np.zeros(max(len(sung), len(played)), np.float32)
            together[: len(sung)] += np.multiply(sung, voice_gain)
            together[: len(played)] += np.multiply(played, piano_gain)
            sound.writeframes((32767 * limiter.process(together, 0.0)).astype(np.int16).tobytes())
    return content.getvalue()


def scp_line(folder: Path) -> str:
    """The command that fetches `folder`, typed on the machine that one logged in from."""
    host, port = socket.gethostname(), "22"
    connection = os.environ.get("SSH_CONNECTION", "").split()
    if len(connection) == 4:
        host, port = connection[2:]
    host = f"[{host}]" if ":" in host else host
    options = ["-r"] if port == "22" else ["-r", "-P", port]
    return shlex.join(["scp", *options, f"{_user()}{host}:{folder}", "."])


def _user() -> str:
    try:
        return f"{getpass.getuser()}@"
    except (KeyError, OSError):  # a user with no name
        return ""


def _gain(path: Path) -> float:
    with Recording(path) as recording:
        loudest = max(float(np.sqrt(np.mean(block**2))) for block in recording.blocks(RATE))
    return MIX_LEVEL / max(loudest, MIX_LEVEL / MOST_GAIN)


def _table(report: Report) -> bytes:
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(COLUMNS)
    for phrase in report.phrases:
        for note in phrase.notes:
            place = (phrase.phrase + 1, _inert(note.bar), note.count, round(note.beat, 4))
            written = (_inert(note.syllable), note.name)
            tempos = (note.tempo, note.marked_tempo, next(iter(note.earlier_tempos), None))
            sung = (note.seconds, note.cents, note.verdict)
            table.writerow((*place, *written, *sung, *tempos, phrase.attempts, phrase.restarts))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads accents


def _inert(text: str) -> str:
    """A spreadsheet runs a cell that begins with such a sign, and may split at a semicolon."""
    return re.sub(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])", r"\1'", text)
