"""The accompanist's cost, `follow` on a long recording, and playing with the simulated singer.

The cost is the CPU time of the accompanist and its hands alone, replaying what the follower
believed. `follow` runs in a new process, with the score already cached, and writes a trace and a
mix; the time to start, measured on one second of audio, is taken off. The listening singers sing
for three minutes, and their drift is the slope of a line fitted to their tempo. The real songs are
every eighth in $COLLAVOCE_DATA/scores/songs, sung by a singer who does not listen.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

from collavoce.engine.accompanist.chart import Chart
from collavoce.engine.accompanist.pianist import Pianist
from collavoce.engine.accompanist.player import Player
from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.followers import make_follower
from collavoce.engine.hearing.ear import observations
from collavoce.engine.hearing.observation import HOP_SECONDS
from collavoce.engine.offline import accompany
from collavoce.engine.options import ACCOMPANISTS, Options
from collavoce.engine.score.reader import read_score
from collavoce.engine.sound.recording import Recording
from support.ensemble import LISTENERS, Accompanied, three_minutes
from support.musicxml import musicxml
from support.scale import struck_errors

VERSE = "C4/Sing D4/it E4/to F4/me | G4:2/now A4/and G4/then | E4/a D4/gain C4/soon r"
BAR = " ".join(f"{pitch}:0.25" for pitch in ["C3", "G3", "E4", "G3"] * 4)
VERSES = 5  # half a minute
FOLLOW = """
import os, sys, time
from collavoce.tui.cli import main
from support.processes import megabytes

assert main(sys.argv[1:]) == 0
print(time.process_time(), megabytes(os.getpid()))
"""


def long_song(folder):
    path = folder / "song.musicxml"
    voice = '«<sound tempo="120"/>» ' + " | ".join([VERSE] * 10 * VERSES)
    path.write_text(musicxml(voice, " | ".join([BAR] * 30 * VERSES)), encoding="utf-8")
    return path


def cost(score, audio):
    follower = make_follower("voice", score)
    heard = [(follower.hear(hop), hop.midi is not None) for hop in observations(audio)]
    chart = Chart(score)
    pianist, player = Pianist(chart), Player(chart)
    player.join(pianist.beat)
    began = time.process_time()
    for belief, singing in heard:
        pianist.advance(belief, singing, 0.03)
        player.move_to(pianist.beat)
        player.next_hop()
    share = (time.process_time() - began) / len(heard) / HOP_SECONDS
    return "The accompanist, playing semiquavers", f"{share:.4f} CPU-s per second"


def follow(path, audio, rate):
    recording, trace, mix = (path.with_name(name) for name in ("me.wav", "t.csv", "mix.wav"))
    soundfile.write(recording, audio, rate)
    words = ["follow", path, recording, "--trace", trace, "--mix", mix]
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
    printed = subprocess.check_output([sys.executable, "-c", FOLLOW, *words], env=environment)
    return map(float, printed.split())


def tenths(score, path):
    with Recording(path) as recording:
        clock = [time.process_time() for _ in accompany(score, Options(), recording, sound=True)]
    spent = np.diff(clock[:: (len(clock) - 1) // 10])
    return "Each tenth of that, in one process", " ".join(f"{one:.2f}" for one in spent) + " CPU-s"


def speed():
    with tempfile.TemporaryDirectory() as folder:
        path = long_song(Path(folder))
        score = read_score(path)
        sung = sing(score)
        tenth = sung.audio[: len(sung.audio) // 10]
        yield cost(score, tenth)
        follow(path, tenth[: sung.rate], sung.rate)  # fills every cache
        starting, _ = follow(path, tenth[: sung.rate], sung.rate)
        for audio in (tenth, sung.audio):
            seconds, megabytes = follow(path, audio, sung.rate)
            yield (
                f"`follow --mix`, {len(audio) / sung.rate:.0f} s of singing",
                f"{seconds - starting:.2f} CPU-s after {starting:.1f} to start, {megabytes:.0f} MB",
            )
        yield tenths(score, path.with_name("me.wav"))


def onsets():
    with tempfile.TemporaryDirectory() as folder:
        errors = np.concatenate([struck_errors(Path(folder), latency) for latency in (0, 30, 87)])
    yield (
        "Notes in `--accompaniment` against the trace",
        f"{1000 * abs(errors).max():.1f} ms at most",
    )


def drifts():
    for accompanist in ACCOMPANISTS:
        for listener in LISTENERS:
            outcome = three_minutes(listener, accompanist)
            yield (
                f"`{accompanist}` and the {listener} singer",
                f"drift {outcome.drift:+.1%}, {outcome.pull:+.1%} from the singer's own tempo",
            )


def real_songs():
    paths = sorted(Path(os.environ.get("COLLAVOCE_DATA", os.devnull)).glob("scores/songs/*.mxl"))
    if not paths:
        yield "Real songs", "skipped: set COLLAVOCE_DATA"
        return
    entries, notes, solos = [], [], []
    for seed, path in enumerate(paths[::8]):
        score = read_score(path)
        if not score.followed_chords:
            played = Accompanied(score, sing(score, Singer(seed=seed)))
            entries.extend(played.lateness_at_entries())
            notes.extend(played.lateness())
            solos.extend(played.solos())
    for what, errors in (("entries", np.abs(entries)), ("notes", np.abs(notes))):
        shares = (f"{np.mean(errors <= ms / 1000):.0%} within {ms} ms" for ms in (100, 300))
        yield f"Real songs, {len(errors)} {what}", ", ".join(shares)
    even = sum(np.abs(paces / np.median(paces) - 1).max() < 0.02 for paces in solos)
    tempos = [np.median(paces) for paces in solos]
    yield (
        f"Real songs, {len(solos)} introductions and interludes",
        f"{even} even to 2%, at {min(tempos):.2f} to {max(tempos):.2f} of the marked tempo",
    )


def measure():
    return dict([*speed(), *onsets(), *drifts(), *real_songs()])
