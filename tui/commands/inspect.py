"""Show how a score was understood: its parts, bar order, tempo, words and phrases.

example:
  collavoce inspect song.musicxml --part alto
"""

import argparse
import json

from ...engine.score.library import find_score
from ...engine.score.reader import read_score
from ..arguments import READING, add_options, add_score


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_score(parser)
    add_options(parser, *READING)
    parser.add_argument("--json", action="store_true", help="print it for a program to read")


def run(arguments: argparse.Namespace) -> int:
    score = read_score(find_score(arguments.score), part=arguments.part, verse=arguments.verse)
    facts = {
        "title": score.title,
        "parts": [part.name for part in score.parts],
        "followed": score.parts[score.followed].name,
        "tempo": score.tempo,
        "beats": score.beats,
        "bars": [bar.number for bar in score.bars],
        "notes": [
            {"beat": n.beat, "length": n.length, "midi": n.midi, "syllable": n.syllable}
            for n in score.notes
        ],
        "phrases": score.phrases,
        "accompaniment": [
            {"beat": n.beat, "length": n.length, "midi": n.midi} for n in score.accompaniment
        ],
        "warnings": score.warnings,
    }
    print(json.dumps(facts))
    return 0
