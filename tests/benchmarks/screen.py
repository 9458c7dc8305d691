"""The screen's process while the demo is sung at 100x30: its CPU time, memory and bytes.

It runs on a pseudo-terminal with no sound card, and is measured through /proc, so on Linux only.
It draws up to 20 frames a second, and leaves some out rather than overfill a slow link.
"""

from support.cards import no_card
from support.processes import cpu_seconds, megabytes
from support.pty_program import Program

SINGING_SECONDS, IDLE_SECONDS = 12, 4
QUICK_SONG = ("santa-lucia", "--tempo", "150")  # scrolls on every frame


def cost(program, seconds):
    before = cpu_seconds(program.process.pid)
    written = len(program.read_for(seconds))
    share = (cpu_seconds(program.process.pid) - before) / seconds
    return f"{100 * share:.1f}% of a core, {written / seconds / 1000:.1f} kB a second"


def measure():
    figures = {}
    with no_card(), Program("demo") as program:
        program.wait_for("FOLLOWING")
        figures["The screen while singing"] = cost(program, SINGING_SECONDS)
        program.type(b" ")
        program.read_for(3)
        figures["The screen when idle"] = cost(program, IDLE_SECONDS)
        figures["The screen's memory"] = f"{megabytes(program.process.pid):.0f} MB"
    with no_card(), Program("demo", *QUICK_SONG) as program:
        program.wait_for("FOLLOWING")
        figures["The screen in a very quick song"] = cost(program, SINGING_SECONDS)
    return figures
