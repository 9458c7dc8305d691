"""List past rehearsals, newest first, delete some, or forget the timing learnt from them.

examples:
  collavoce takes
  collavoce takes greensleeves --json
  collavoce takes --delete 20260314-183000-greensleeves
  collavoce takes greensleeves --forget
"""

import argparse
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ...engine import places
from ...engine.errors import CollavoceError
from ...engine.score.library import find_score
from ...engine.score.model import Score
from ...engine.score.reader import read_score
from ...engine.score.text import folded, plain
from ...engine.takes.store import StoredTake, delete_take, list_takes, mark_unlearnt, take_folders
from ...engine.takes.timing import forget
from ..arguments import add_score


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_score(parser, optional=True)
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--json", action="store_true", help="print them for a program to read")
    either.add_argument("--delete", nargs="+", metavar="TAKE", help="delete these, by name")
    either.add_argument(
        "--forget",
        action="store_true",
        help="forget the timing learnt for SCORE, or for every song; the takes stay",
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.delete:
        return _delete(arguments.delete)
    takes, faults = list_takes()
    if arguments.score:
        takes = _of_song(takes, arguments.score)
    if arguments.forget:
        return _forget(arguments.score, takes)
    for fault in faults:
        print(fault, file=sys.stderr)
    if arguments.json:
        print(json.dumps([_facts(take) for take in takes], indent=2))
    else:
        print(_table(takes) if takes else "No takes yet. Run `collavoce`, and sing a song.")
    return 0


def _of_song(takes: list[StoredTake], song: str) -> list[StoredTake]:
    """By its file, or by its title if the file has gone."""
    try:
        path = find_score(song).resolve()
    except CollavoceError:
        if titled := [take for take in takes if folded(song) in folded(take.facts.song)]:
            return titled
        raise
    return [take for take in takes if take.facts.score_path == path]


def _delete(names: list[str]) -> int:
    """Only whole names: a guess could delete the wrong one. Damaged takes can be deleted too."""
    folders = {folder.name: folder for folder in take_folders()}
    wanted = list(dict.fromkeys(Path(name).name for name in names))
    if unknown := [name for name in wanted if name not in folders]:
        raise CollavoceError(
            f'No take is called "{plain(unknown[0])}", so nothing was deleted.\n'
            "Give its whole name, as `collavoce takes` lists it."
        )
    for name in wanted:
        delete_take(folders[name])
        print(f"Deleted {plain(name)}.")
    return 0


def _forget(song: str | None, takes: list[StoredTake]) -> int:
    for take in takes:
        mark_unlearnt(take.folder, False)
    found = [forget(score) for score in (_scores_of(song, takes) if song else [None])]
    print("The learnt timing is forgotten." if any(found) else "No timing had been learnt.")
    return 0


def _scores_of(song: str, takes: list[StoredTake]) -> Iterator[Score]:
    """Timing is kept under the title, which may have been edited since a take."""
    for take in {take.facts.song: take for take in takes}.values():
        with suppress(CollavoceError):
            yield take.score()
    try:
        yield read_score(find_score(song))
    except CollavoceError:
        if not takes:
            raise


def _facts(take: StoredTake) -> dict[str, object]:
    return {
        "name": take.name,
        "song": take.facts.song,
        "started": take.facts.started.isoformat(timespec="seconds"),
        "seconds": take.seconds,
        "audio": str(take.voice),
        "score": str(take.facts.score_path),
    }


def _table(takes: list[StoredTake]) -> str:
    width = max(len(take.name) for take in takes)
    lines = [f"{'TAKE':{width}}  LENGTH  SONG"]
    for take in takes:
        minutes, seconds = divmod(round(take.seconds), 60)
        lines.append(f"{plain(take.name):{width}}  {minutes:3}:{seconds:02}  {take.facts.song}")
    return "\n".join([*lines, "", f"They are in {plain(str(places.takes_folder()), 1000)}."])
