"""The echo canceller alone: its CPU time, how much it removes, and how soon it gets over a change.

The built-in piano plays ten seconds of chords into simulated rooms. The cost is the best of five
runs with a voice 6 dB under the echo. What is removed is measured from the third second on, with
nobody singing. Run it alone with `python tests/benchmarks/echo.py`.
"""

import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np

from collavoce.engine.hearing.echo import EchoCanceller
from collavoce.engine.hearing.observation import HOP, RATE
from support import loudspeakers
from support.loudspeakers import CHANGE_SECONDS, ECHO_DB, SECONDS, cancelled, echo, piano
from support.rooms import held_note, hiss


def cost(microphone):
    hops = microphone.astype(np.float32).reshape(-1, HOP), piano().reshape(-1, HOP)
    runs = []
    for _ in range(5):
        canceller, ends = EchoCanceller(), [time.thread_time()]
        for heard, played in zip(*hops, strict=True):
            canceller.cancel(heard, played)
            ends.append(time.thread_time())
        runs.append(np.diff(ends))
    share, slowest = np.sum(runs, axis=1).min() / SECONDS, np.max(runs, axis=1).min()
    return f"{share:.4f} CPU-s a second; slowest hop {1000 * slowest:.1f} ms"


def measure():
    voice = held_note(RATE, SECONDS, ECHO_DB - 6) + hiss(RATE, SECONDS)
    return {
        "Echo removal, with loudspeakers": cost(voice + echo()),
        "Echo removal, with headphones": cost(voice),
    }


def quality():
    for room, make in loudspeakers.ROOMS.items():
        sound = make()
        yield room, f"{loudspeakers.removed_db(sound, cancelled(sound).sound, 2):.0f} dB removed"
    for change, make in loudspeakers.CHANGES.items():
        seconds = loudspeakers.last_mistaken_seconds(cancelled(make())) - CHANGE_SECONDS
        yield change, f"the piano passes for a voice for {max(seconds, 0):.1f} s"


if __name__ == "__main__":
    for label, figure in (*measure().items(), *quality()):
        print(f"{label}: {figure}")
