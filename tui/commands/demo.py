"""Watch a built-in singer rehearse, with the piano following. Every key works as it would for you.

It needs no microphone, and with no sound card it runs silently. Nothing is recorded or remembered.

example:
  collavoce demo
"""

import argparse
from pathlib import Path

from ...engine.live.messages import Open
from ...engine.score.library import find_score
from ..arguments import PLAYING, READING, add_options, add_score, given_options
from ..launch import DEMO_SONG, demo_of, launch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_score(parser, optional=True)
    add_options(parser, *READING, *PLAYING, "--output")


def run(arguments: argparse.Namespace) -> int:
    def opener(path: Path) -> Open:
        return demo_of(path, given_options(arguments))

    return launch(find_score(arguments.score or DEMO_SONG), opener)
