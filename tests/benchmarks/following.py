"""CPU time of hearing and following, for each second of audio.

Ours is the simulated singer's audio, already in memory at 16 kHz, through the ear and a follower.
The comparison with Matchmaker is on a real take, and includes decoding and resampling on both
sides, but on neither reading the score. It needs $COLLAVOCE_DATA, and in $MATCHMAKER_PYTHON the
Python of an environment that has `pymatchmaker`. Each side's figure is its best of three runs,
or of fewer where they take over ten seconds.
"""

import os
import subprocess
import time
from pathlib import Path

import numpy as np

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.evaluation.take import find_takes
from collavoce.engine.followers import make_follower
from collavoce.engine.hearing.ear import observations
from collavoce.engine.hearing.observation import RATE
from collavoce.engine.hearing.resample import Resampler
from collavoce.engine.options import FOLLOWERS
from support.tunes import tune

MATCHMAKER_METHODS = ("arzt", "dixon", "outerhmm", "skf", "pf")
PATIENCE_SECONDS = 120
MATCHMAKER = """
import sys, time
from matchmaker import Matchmaker

score, audio, method, tempo = sys.argv[1:]
spent = []
while len(spent) < 3 and sum(spent) < 10:
    follower = Matchmaker(
        score, audio, input_type="audio", method=method, tempo=float(tempo), wait=False
    )
    began = time.process_time()
    for _ in follower.run(verbose=False):
        pass
    spent.append(time.process_time() - began)
print(min(spent))
"""


def song(minutes):
    random = np.random.default_rng(0)
    phrases = [
        " ".join(f"{random.integers(57, 72)}:{beats}" for beats in (1, 0.5, 0.5, 1, 1, 1, 2))
        for _ in range(15 * minutes)
    ]
    words = " ".join(random.choice(["so", "ma", "li", "ne", "tu"], 7 * len(phrases)))
    return tune(" r:1 | ".join(phrases), tempo=120, words=words)


def cpu_seconds(name, score, audio, pace=1.0):
    """`audio` is called on the clock."""
    follower = make_follower(name, score)
    follower.start(0.0, pace)
    began = time.process_time()
    for observation in observations(audio()):
        follower.hear(observation)
    return time.process_time() - began


def on_a_song(names, minutes):
    score = song(minutes)
    audio = sing(score, Singer(seed=1)).audio
    for name in names:
        cost = cpu_seconds(name, score, lambda: audio) * RATE / len(audio)
        yield f"Hearing and `{name}`, {minutes}-minute song", f"{cost:.4f} CPU-s per second"


def against_matchmaker():
    data, python = os.environ.get("COLLAVOCE_DATA"), os.environ.get("MATCHMAKER_PYTHON")
    if not (data and python):
        yield "Matchmaker", "skipped: set COLLAVOCE_DATA and MATCHMAKER_PYTHON"
        return
    take = find_takes(Path(data, "takes", "amateur"))[0]
    score, (samples, rate) = take.score(), take.audio()
    seconds = len(samples) / rate

    def decoded():
        return Resampler(rate, RATE).process(take.audio()[0])

    pace = take.told_tempo / score.tempo
    ours = min(cpu_seconds("voice", score, decoded, pace) for _ in range(3))
    yield "Hearing and `voice`, a real take", f"{ours / seconds:.4f} CPU-s per second"
    theirs = {}
    for method in MATCHMAKER_METHODS:
        given = [take.score_path, take.audio_path, method, str(take.told_tempo)]
        try:
            run = subprocess.run(
                [python, "-c", MATCHMAKER, *given],
                capture_output=True,
                check=True,
                timeout=PATIENCE_SECONDS,
            )
        except subprocess.SubprocessError as error:
            yield f"Matchmaker's `{method}`", f"did not finish ({type(error).__name__})"
            continue
        theirs[method] = float(run.stdout.split()[-1])
        yield f"Matchmaker's `{method}`", f"{theirs[method] / seconds:.4f} CPU-s per second"
    if theirs:
        yield "`voice` against the fastest of those", f"{ours / min(theirs.values()):.0%}"


def measure():
    return dict([*on_a_song(FOLLOWERS, 1), *on_a_song(["voice"], 10), *against_matchmaker()])
