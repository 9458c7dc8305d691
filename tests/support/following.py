"""Sound through a follower alone, and takes with known note times."""

import numpy as np
import soundfile

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.hearing.ear import observations
from collavoce.engine.hearing.observation import HOP_SECONDS, RATE
from collavoce.engine.score.reader import read_score
from collavoce.engine.units import midi_to_hz


def beliefs(follower, audio):
    return [follower.hear(heard) for heard in observations(np.asarray(audio, np.float32))]


def positions(follower, audio):
    """The beat after each hop; NaN before the follower begins."""
    return np.array([belief.beat for belief in beliefs(follower, audio)], float)


def lateness(found, beats, seconds):
    """How long after each of `seconds` the positions `found` reached each of `beats`."""
    furthest = np.maximum.accumulate(np.nan_to_num(found, nan=-1))
    return (np.searchsorted(furthest, np.array(beats) - 1e-3) + 1) * HOP_SECONDS - seconds


def tone(midi, seconds, *, vibrato=0.0, level=0.1):
    time = np.arange(round(seconds * RATE)) / RATE
    hz = midi_to_hz(midi) * 2 ** (vibrato * np.sin(2 * np.pi * 6.5 * time) / 12)
    phase = 2 * np.pi * np.cumsum(hz) / RATE
    wave = sum(np.sin(n * phase) / n for n in range(1, 6))
    return (level * wave * np.minimum(1, time / 0.01)).astype(np.float32)


def hiss(seconds, level=1e-4):
    noise = np.random.default_rng(0).standard_normal(round(seconds * RATE))
    return (level * noise).astype(np.float32)


def write_sung_take(folder, midis=(60, 64, 67, 72, 69, 65, 62, 67, 64, 60), seed=0, chord=False):
    """A take of crotchets at 120, by the simulated singer. With `chord`, the score is a piano's."""
    folder.mkdir(parents=True)
    (folder / "score.musicxml").write_text(_musicxml(midis, chord))
    performance = sing(read_score(folder / "score.musicxml"), Singer(seed=seed, late_seconds=0.5))
    soundfile.write(folder / "audio.flac", performance.audio, performance.rate)
    rows = map("{},{:.3f}\n".format, performance.beats, performance.seconds)
    (folder / "truth.csv").write_text("beat,seconds\n" + "".join(rows))
    return folder


def _musicxml(midis, chord):
    def note(midi, before="", after=""):
        pitch = f"<step>{'C D EF G A B'[midi % 12]}</step><octave>{midi // 12 - 1}</octave>"
        return f"<note>{before}<pitch>{pitch}</pitch><duration>1</duration>{after}</note>"

    words = "<lyric><text>ta</text></lyric>"
    notes = (note(m) + note(m + 12, "<chord/>") if chord else note(m, after=words) for m in midis)
    return (
        '<score-partwise><part-list><score-part id="P">'
        f"<part-name>{'Piano' if chord else 'Voice'}</part-name></score-part></part-list>"
        '<part id="P"><measure number="1"><attributes><divisions>1</divisions>'
        f"<time><beats>{len(midis)}</beats><beat-type>4</beat-type></time></attributes>"
        f'<sound tempo="120"/>{"".join(notes)}</measure></part></score-partwise>'
    )
