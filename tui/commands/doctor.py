"""Say what is wrong with this machine, and the cure. It listens for a second, and plays nothing.

It exits with 1 if something would stop a rehearsal.

example:
  collavoce doctor
"""

import argparse
import textwrap

from ..arguments import DEVICES, add_options

MARKS = {"good": "ok", "doubtful": "note", "bad": "FAULT"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_options(parser, *DEVICES, "--soundfont")


def run(arguments: argparse.Namespace) -> int:
    from ...engine.live.doctor import examine

    faults = 0
    for finding in examine(arguments.input, arguments.output, arguments.soundfont):
        faults += finding.verdict == "bad"
        head = f"{MARKS[finding.verdict]:6}{finding.topic:13}"
        print(head + textwrap.indent(finding.text, " " * len(head)).lstrip(), flush=True)
    print(
        "\nA rehearsal cannot start. Try the cures from the top down."
        if faults
        else "\nNothing here stops a rehearsal."
    )
    return int(faults > 0)
