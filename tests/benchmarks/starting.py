"""Wall time from starting the program on a pseudo-terminal to its first useful output.

Each figure is the median of five starts. The sound card is a virtual JACK one.
"""

import statistics
import time

from support.cards import jack_card
from support.pty_program import Program


def seconds_until(text, *arguments):
    times = []
    for _ in range(5):
        began = time.monotonic()
        with Program(*arguments) as program:
            program.wait_for(text)
            times.append(time.monotonic() - began)
            program.quit()
    return f"{statistics.median(times):.2f} s"


def measure():
    with jack_card():
        return {
            "`--help`": seconds_until("examples:", "--help"),
            "`levels` showing a meter": seconds_until(" dB", "levels"),
            "A cached song, ready to sing": seconds_until("READY", "rehearse", "amazing-grace"),
        }
