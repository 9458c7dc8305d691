"""Sing a song, with the piano following. With no SCORE, choose one on the screen.

Press ? there for the keys. Part, verse, key, tempo and follow mode are remembered for each song.

examples:
  collavoce rehearse song.musicxml --transpose -2
  collavoce rehearse song.musicxml --sing me.wav --start
"""

import argparse
from pathlib import Path

from ...engine.controls import Start
from ...engine.live.messages import Open
from ...engine.score.library import find_score
from ..arguments import DEVICES, PLAYING, READING, add_options, add_score, given_options
from ..launch import launch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_score(parser, optional=True)
    parser.add_argument("--start", action="store_true", help="begin without a key or a count-in")
    parser.add_argument(
        "--sing", type=Path, metavar="AUDIO", help="use this recording as the microphone"
    )
    add_options(parser, *READING, *PLAYING, *DEVICES)


def run(arguments: argparse.Namespace) -> int:
    def opener(path: Path) -> Open:
        first = (Start(lead_in=False),) if arguments.start else ()
        return Open(path, given_options(arguments), first, sing=arguments.sing)

    return launch(None if arguments.score is None else find_score(arguments.score), opener)
