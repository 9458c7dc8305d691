"""Measure every follower on every set of takes, and write the page that compares them.

example:
  python -m collavoce.engine.evaluation.comparison takes docs/accuracy.md --folds folds
"""

import argparse
import os
import sys
from pathlib import Path

from ...errors import CollavoceError
from ...options import FOLLOWERS


def main(argv: list[str] | None = None) -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the cost is that of one thread
    from .page import write_page
    from .runs import run_all

    parser = argparse.ArgumentParser(
        prog=f"python -m {__package__}",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("corpus", type=Path, help="holds amateur/, steady/ and the other sets")
    parser.add_argument("page", type=Path, help="the Markdown file to write")
    parser.add_argument(
        "--folds", type=Path, help="written by `collavoce train --folds`, to cross-validate voice"
    )
    parser.add_argument(
        "--only",
        nargs="*",
        choices=FOLLOWERS,
        metavar="FOLLOWER",
        help="measure these again, and keep the last run's figures for the others",
    )
    arguments = parser.parse_args(argv)
    again = FOLLOWERS if arguments.only is None else arguments.only
    try:
        write_page(arguments.page, run_all(arguments.corpus, arguments.folds, again))
    except CollavoceError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
