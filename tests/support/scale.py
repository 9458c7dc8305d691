"""A sung scale over a staccato piano, in files for `follow`."""

import csv

import numpy as np
import soundfile

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.score.reader import read_score
from collavoce.tui.cli import main
from support.musicxml import musicxml

BARS = ("CDEF", "GAGE")


def write_scale(folder):
    voice, piano = (
        " | ".join(" ".join(step + rest for step in bar) for bar in BARS)
        for rest in ("4/ta", "5+staccato")
    )
    score, recording = folder / "song.musicxml", folder / "me.wav"
    score.write_text(musicxml(f'«<sound tempo="120"/>» {voice}', piano), encoding="utf-8")
    sung = sing(read_score(score), Singer(rubato=0.15), rate=22_050)
    soundfile.write(recording, sung.audio, sung.rate)
    return score, recording


def column(path, name):
    with path.open() as file:
        return np.array([float(row[name] or "nan") for row in csv.DictReader(file)])


def struck_errors(folder, latency_ms):
    """Seconds from where the trace puts each piano note to where its sound begins."""
    trace, accompaniment = folder / "t.csv", folder / "a.wav"
    words = ["--trace", trace, "--accompaniment", accompaniment, "--latency", latency_ms]
    assert main([*map(str, ["follow", *write_scale(folder), *words])]) == 0
    sound, rate = soundfile.read(accompaniment)
    seconds, beats = (column(trace, name) for name in ("seconds", "accompaniment_beat"))
    moving, errors = np.isfinite(beats), []
    for beat in range(len("".join(BARS))):
        said = round(rate * np.interp(beat, beats[moving], seconds[moving]))
        around = np.abs(sound[said - rate // 50 : said + rate // 50, 0])
        struck = np.argmax(around > 2 * around[: rate // 100].max() + 0.02 * around.max())
        errors.append(struck / rate - 0.02)
    return np.array(errors)
