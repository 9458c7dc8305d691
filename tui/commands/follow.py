"""Accompany a recording, as fast as it can, knowing nothing that a live run would not.

example:
  collavoce follow song.musicxml me.wav --mix together.wav --trace where.csv
"""

import argparse
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ...engine.errors import CollavoceError
from ...engine.options import Options
from ..arguments import PLAYING, READING, add_options, add_score, given_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_score(parser)
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="a recording of the singer")
    for flag, metavar, what in (
        ("--trace", "CSV", "where the singer and the accompaniment were, every 10 ms"),
        ("--accompaniment", "WAV", "the accompaniment alone"),
        ("--mix", "WAV", "the singer and the accompaniment together"),
    ):
        parser.add_argument(flag, type=Path, metavar=metavar, help=f"write {what}")
    parser.add_argument(
        "--learnt", action="store_true", help="expect the timing learnt in rehearsals of this song"
    )
    add_options(parser, *READING, *PLAYING)


def run(arguments: argparse.Namespace) -> int:
    from ...engine.offline import accompany
    from ...engine.outputs import Outputs
    from ...engine.score.library import find_score
    from ...engine.score.reader import read_score
    from ...engine.sound.recording import Recording
    from ...engine.takes.timing import expect

    options = Options(**given_options(arguments))
    score_path = find_score(arguments.score)
    _refuse_to_overwrite(arguments, score_path)
    score = read_score(score_path, part=options.part, verse=options.verse)
    if arguments.learnt:
        score = expect(score)
    sound = bool(arguments.accompaniment or arguments.mix)
    furthest: float | None = None
    with ExitStack() as stack:
        recording = stack.enter_context(Recording(arguments.audio))
        stretches = accompany(score, options, recording, sound=sound)
        outputs = stack.enter_context(
            Outputs(recording.rate, arguments.trace, arguments.accompaniment, arguments.mix)
        )
        advance = stack.enter_context(_progress_bar(recording.seconds))
        for stretch in stretches:
            outputs.write(stretch)
            advance(len(stretch.voice) / recording.rate)
            if beats := [row.beat for row in stretch.rows if row.beat is not None]:
                furthest = max(*beats, furthest or 0.0)
    if furthest is None:
        print(
            "Warning: the singer was never found. Check that the recording is of this song, "
            "and try --part or --from.",
            file=sys.stderr,
        )
    elif sys.stdout.isatty() or not (sound or arguments.trace):  # an output may be /dev/stdout
        bar = score.bars[score.bar_at(furthest)].number
        sung = score.note_at(furthest) + 1
        print(f"Followed the singer to bar {bar}, note {sung} of {len(score.notes)}.")
    return 0


def _refuse_to_overwrite(arguments: argparse.Namespace, score: Path) -> None:
    taken = {"the score": score, "the recording": arguments.audio}
    if arguments.soundfont:
        taken["the soundfont"] = Path(arguments.soundfont)
    for name in ("trace", "accompaniment", "mix"):
        if (path := getattr(arguments, name)) is None:
            continue
        for what, other in taken.items():
            if _same_file(path, other):
                raise CollavoceError(
                    f"--{name} {path} would overwrite {what}. Choose another name."
                )
        taken[f"the {name}"] = path


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other) and not one.is_char_device()
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


@contextmanager
def _progress_bar(seconds: float | None) -> Iterator[Callable[[float], None]]:
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task("Following", total=seconds)
        yield lambda more: progress.advance(task, more)
