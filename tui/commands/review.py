"""Report on a take, phrase by phrase: pitch, missed notes, tempo and restarts.

examples:
  collavoce review                     the newest take
  collavoce review sakura --export     the newest of that song, with files for a teacher
"""

import argparse
import shutil
import sys
from pathlib import Path

EXPORTS = "collavoce-exports"
NARROWEST, WIDEST = 40, 100  # columns


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "take",
        nargs="?",
        metavar="TAKE",
        help="a take's name or folder, or a song's name (default: the newest take)",
    )
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print it for a program to read")
    output.add_argument(
        "--export",
        nargs="?",
        type=Path,
        const=Path.home() / EXPORTS,
        metavar="FOLDER",
        help=f"write a mix, a picture and a CSV in a folder under FOLDER (default: ~/{EXPORTS})",
    )


def run(arguments: argparse.Namespace) -> int:
    import msgspec

    from ...engine.takes.review import review
    from ...engine.takes.store import find_take
    from ..review_text import lines

    take = find_take(arguments.take)
    report = review(take)
    if arguments.json:
        sys.stdout.buffer.write(msgspec.json.encode(report) + b"\n")
        return 0
    text = list(lines(report, min(max(shutil.get_terminal_size().columns, NARROWEST), WIDEST)))
    if arguments.export is not None:
        from ...engine.takes.export import export, scp_line

        paths = export(take, report, arguments.export)
        text += ["", *(f"Wrote {path}" for path in paths)]
        text += ["To fetch them, type on your own machine:", scp_line(paths[0].parent)]
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join(text).encode(encoding, "replace").decode(encoding))
    return 0
