"""The whole engine, with echo removal, the piano and the recording of takes.

Live: `collavoce rehearse amazing-grace` runs on a pseudo-terminal and a virtual JACK card (48 kHz,
512 frames). The simulated singer goes into its microphone with half of the loudspeaker's sound. The
engine's CPU time and memory are read from /proc. A key's answer is the median time from `n` to
the first sample of the note.

An hour: in a process of its own, the engine's audio path is given the song again and again with no
waiting. Each block is timed in CPU time, which leaves out what else the machine is running.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np
import soundfile

from collavoce.engine.score.library import find_score
from collavoce.engine.score.reader import read_score
from support.processes import children, cpu_seconds, megabytes

SONG, RATE, BLOCK, BLEED = "amazing-grace", 48_000, 512, 0.5
LIVE_SECONDS, KEYS, MINUTES = 25, 5, 60


def measure():
    from collavoce.engine.evaluation.singer import Singer, sing
    from support.cards import jack_card

    voice = sing(read_score(find_score(SONG)), Singer(seed=1), rate=RATE).audio
    with jack_card(RATE, BLOCK):
        figures = live(voice[: LIVE_SECONDS * RATE])
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        soundfile.write(file.name, voice, RATE)
        return figures | json.loads(subprocess.check_output([sys.executable, __file__, file.name]))


def live(voice):
    from support.cards_singing import JackRoom
    from support.pty_program import Program

    with Program("rehearse", SONG, "--start") as program:
        program.wait_for("INTRODUCTION")
        [engine] = children(program.process.pid)
        with JackRoom(voice, BLEED) as room:
            before = cpu_seconds(engine)
            program.read_until(room.done)
            share = (cpu_seconds(engine) - before) * RATE / len(voice)
        assert b"FOLLOWING" in program.output and room.played.any()
        shared = megabytes(engine, "RssShmem")
        figures = {
            "The whole engine, live": f"{100 * share:.1f}% of a core",
            "The engine's memory": (
                f"{megabytes(engine) - shared:.0f} MB, besides {shared:.0f} MB of the JACK "
                "server's, which it maps into every client"
            ),
        }
        program.type(b" ")
        answers_ms = []
        for _ in range(KEYS):
            program.read_for(4)  # for the last sound to die away
            with JackRoom(np.zeros(RATE)) as room:
                program.read_for(0.2)
                pressed = room.frames
                program.type(b"n")
                program.read_until(room.done)
            struck = np.flatnonzero(abs(room.played) > 0.05 * room.played.max())[0]
            answers_ms.append(1000 * (struck - pressed) / RATE)
        program.quit()
    return figures | {"From a key to its sound": f"{statistics.median(answers_ms):.0f} ms"}


def an_hour(voice_path, minutes=MINUTES):
    import gc

    from collavoce.engine.controls import Start
    from collavoce.engine.live.messages import Open
    from collavoce.engine.live.song import load_song
    from collavoce.engine.live.stage import Stage
    from collavoce.engine.settings import Settings
    from collavoce.engine.sound.mixdown import Mixdown
    from collavoce.engine.takes.recorder import Recorder
    from collavoce.engine.takes.store import delete_take

    song, finished = load_song(Open(find_score(SONG)), Settings())[0], []

    def saved(take, to_the_end):
        finished.append(to_the_end)
        delete_take(take)

    recorder = Recorder(song.score, song.path, RATE, saved, sys.exit)
    stage, mixdown = Stage(song, song.score, RATE, None, recorder), Mixdown(RATE, 2)
    a_minute, noise = 60 * RATE // BLOCK, np.random.default_rng(0)
    block_ms, memory = np.ones(minutes * a_minute, np.float32), []
    played, voice = np.zeros((BLOCK, 2), np.float32), soundfile.SoundFile(voice_path)
    gc.freeze()  # as the engine does
    for count in range(len(block_ms)):
        if not stage.session.running:
            voice.seek(0)
            stage.controls.append(Start(lead_in=False))
        sung = voice.read(BLOCK, "float32", fill_value=0) + 2e-4 * noise.standard_normal(BLOCK)
        heard = (sung[:, None] + BLEED * played).astype(np.float32)
        began = time.thread_time()
        played = stage.process(mixdown.process(heard))
        block_ms[count] = 1000 * (time.thread_time() - began)
        if count % 24 == 0:
            recorder.write()
        if (count + 1) % a_minute == 0:
            memory.append(megabytes("self", "VmRSS"))
    return {
        "The slowest block in a thousand": (
            f"{np.quantile(block_ms, 0.999):.1f} ms of a {1000 * BLOCK / RATE:.1f} ms period "
            f"(mean {block_ms.mean():.2f}, slowest of all {block_ms.max():.1f})"
        ),
        "Memory over an hour": (
            f"{memory[1]:.1f} MB after 2 minutes, {memory[-1]:.1f} MB after {minutes} "
            f"({sum(finished)} runs sung to the end)"
        ),
    }


if __name__ == "__main__":
    print(json.dumps(an_hour(sys.argv[1])))
