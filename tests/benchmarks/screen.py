"""The screen's process while the demo is sung at 100x30: its CPU time, memory and bytes.

It runs on a pseudo-terminal, and is measured through /proc, so on Linux only. Run it alone with
`python tests/benchmarks/screen.py`.
"""

import os
import re
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.pty_program import Program

SINGING_SECONDS, IDLE_SECONDS = 12, 4
QUICK_SONG = ("santa-lucia", "--tempo", "150")  # scrolls on every frame


def cpu_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def peak_megabytes(pid):
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def cost(program, seconds):
    before = cpu_seconds(program.process.pid)
    written = len(program.read_for(seconds))
    share = (cpu_seconds(program.process.pid) - before) / seconds
    return f"{100 * share:.1f}% of a core, {written / seconds / 1000:.1f} kB a second"


def measure():
    if not Path("/proc/self/stat").exists():
        return {"The screen": "measured on Linux only"}
    figures = {}
    with tempfile.TemporaryDirectory() as home:
        folders = {f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "CACHE", "STATE")}
        with Program("demo", **folders) as program:
            program.wait_for("FOLLOWING")
            figures["The screen while singing"] = cost(program, SINGING_SECONDS)
            program.type(b" ")
            program.read_for(3)
            figures["The screen when idle"] = cost(program, IDLE_SECONDS)
            figures["The screen's memory"] = f"{peak_megabytes(program.process.pid):.0f} MB"
        with Program("demo", *QUICK_SONG, **folders) as program:
            program.wait_for("FOLLOWING")
            figures["The screen in a very quick song"] = cost(program, SINGING_SECONDS)
        began = time.monotonic()
        with Program("demo", **folders) as program:
            program.wait_for("INTRODUCTION")
            seconds = time.monotonic() - began
            screen, engine = map(cpu_seconds, (program.process.pid, *program.children()[:1]))
        figures["A cached song, ready to sing"] = (
            f"{seconds:.2f} s (side by side: {screen:.2f} CPU-s of screen, {engine:.2f} of engine)"
        )
    return figures


if __name__ == "__main__":
    for label, figure in measure().items():
        print(f"{label}: {figure}")
