"""Reading a usual song and one ten times as long, and refusing files that are past a limit.

Each figure comes from a new process with an empty cache.
"""

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from collavoce.engine.score import limits
from support.musicxml import musicxml

USUAL_BARS = 60  # with 23 notes in each, as many as the mean of 67 real songs
VOICE = "C4:1.5/Sing-/Hum- D4:0.5/ing/ming E4~/on,/too, E4:0.5 r:0.5"
PIANO = " ".join(["C4:0.5+staccato &E4:0.5"] * 7) + " r:0.5 << C3:2 G2:2"
READ = """
import json, re, sys, time
from collavoce.engine.errors import CollavoceError
from collavoce.engine.score.reader import read_score

def peak_mb():
    try:
        return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
    except OSError:  # macOS; on Linux this figure would include the parent's
        import resource
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20

if sys.argv[2] == "loaded":
    import collavoce.engine.score.reading.performance
before, loaded_mb = time.process_time(), peak_mb()
try:
    read_score(sys.argv[1])
    refusal = ""
except CollavoceError as error:
    refusal = str(error)
total = time.process_time()
print(json.dumps([total - before, peak_mb() - loaded_mb, total, peak_mb(), refusal]))
"""


def song(bars, closing=":|"):
    return musicxml(" | ".join([VOICE] * bars) + f" {closing}", " | ".join([PIANO] * bars))


def hostile_files():
    """The worst that we know: each is as large as the limits before its own allow."""
    most = limits.ELEMENTS.most - 10
    yield "<score-partwise>" + "<a>" * most + "</a>" * most + "</score-partwise>"
    yield song(4000, ":|1000")
    yield song(4000).replace("<duration>96<", "<duration>96000<")
    yield " " * 10 * limits.UNPACKED.most * limits.MEGABYTE


def read(path, state):
    environment = {**os.environ, "XDG_CACHE_HOME": str(path.parent), "HOME": str(path.parent)}
    command = [sys.executable, "-c", READ, str(path), state]
    return json.loads(subprocess.check_output(command, env=environment))


def measure():
    figures = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "song.mxl")
        for label, bars in (("a usual song", USUAL_BARS), ("ten times that", 10 * USUAL_BARS)):
            path.write_text(song(bars), encoding="utf-8")
            seconds, megabytes, total, _, refusal = read(path, "loaded")
            assert not refusal, refusal
            figures[f"Reading {label}"] = (
                f"{seconds:.2f} CPU-s and {megabytes:.0f} MB, after {total - seconds:.1f} s to load"
            )
            figures[f"Reading {label} from the cache"] = (
                f"{1000 * read(path, 'cold')[0]:.0f} CPU-ms"
            )
        refusals = []
        for text in hostile_files():
            with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                archive.writestr("song.xml", text)
            refusals.append(read(path, "cold"))
            assert "past the limit" in refusals[-1][4], refusals[-1]
    seconds, megabytes = (max(refusal[column] for refusal in refusals) for column in (2, 3))
    figures["Refusing a score past a limit, at worst"] = (
        f"{seconds:.1f} CPU-s and {megabytes:.0f} MB"
    )
    return figures
