"""Show how a score was understood: its parts, bar order, tempo, words, phrases and warnings.

example:
  collavoce inspect song.musicxml --part alto
"""

import argparse
import json
import shutil
import sys
from typing import Any

from ...engine.score.library import find_score
from ...engine.score.model import Score
from ...engine.score.reader import read_score
from ..arguments import READING, add_options, add_score

NARROWEST, WIDEST = 40, 120  # columns


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_score(parser)
    add_options(parser, *READING)
    parser.add_argument("--json", action="store_true", help="print it for a program to read")


def run(arguments: argparse.Namespace) -> int:
    score = read_score(find_score(arguments.score), part=arguments.part, verse=arguments.verse)

    from ...engine.followers.grubb.confusion import expected_confusion

    whole, by_phrase = expected_confusion(score, arguments.language)
    if arguments.json:
        print(json.dumps(_facts(score) | {"confusion": whole, "phrase_confusions": by_phrase}))
        return 0
    from ..score_report import report

    width = min(max(shutil.get_terminal_size((100, 24)).columns, NARROWEST), WIDEST)
    encoding = sys.stdout.encoding or "utf-8"
    text = "\n".join(report(score, whole, by_phrase, width))
    print(text.encode(encoding, "replace").decode(encoding))
    return 0


def _facts(score: Score) -> dict[str, Any]:
    tempos = zip(score.tempo_map.beats, score.tempo_map.tempos, strict=True)
    return {
        "title": score.title,
        "composer": score.composer,
        "parts": [part.name for part in score.parts],
        "followed": score.parts[score.followed].name,
        "tempo": score.tempo,
        "tempos": [{"beat": beat, "tempo": tempo} for beat, tempo in tempos],
        "markings": [{"kind": m.kind, "beat": m.beat, "end": m.end} for m in score.markings],
        "beats": score.beats,
        "bars": [bar.file_number or bar.number for bar in score.bars],
        "verses": score.verses,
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
