# PYTHON_ARGCOMPLETE_OK
"""The `collavoce` command. Only the chosen subcommand is imported, so that `--help` is instant."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from ..engine.errors import CollavoceError

COMMANDS = {
    "rehearse": "sing a song, with the piano following",
    "demo": "watch a built-in singer rehearse",
    "levels": "check the microphone",
    "follow": "accompany a recording",
    "inspect": "show how a score was understood",
    "devices": "list microphones and loudspeakers",
    "doctor": "say what is wrong with this machine",
    "calibrate": "measure the delay from loudspeaker to microphone",
    "takes": "list or delete past rehearsals",
    "review": "report on a take, and export it",
    "evaluate": "measure a follower against known note times",
    "train": "refit a follower's parameters",
}
DESCRIPTION = """\
An accompanist in a terminal: you sing, and the piano follows.

examples:
  collavoce                 choose a song
  collavoce song.musicxml   rehearse that one
  collavoce demo            see it work, with no microphone
"""
INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\nSee `{self.prog} --help`.\n")


def build_parser(chosen: str | None) -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = _Parser(prog="collavoce", description=DESCRIPTION, formatter_class=layout)
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, formatter_class=layout)
        if name == chosen:
            module = import_module(f".commands.{name}", __package__)
            command.description = module.__doc__
            command.set_defaults(run=module.run)
            module.add_arguments(command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    # The arrays are small: BLAS threads would only spin, and take the core the audio needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if "_ARGCOMPLETE" in os.environ:
        _complete()
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or words[0] not in (*COMMANDS, "-h", "--help", "--version"):
        words.insert(0, "rehearse")
    try:
        arguments = build_parser(words[0]).parse_args(words)
        return _print_version() if arguments.version else int(arguments.run(arguments))
    except CollavoceError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit flushes it again
        return 1


def _print_version() -> int:
    from importlib.metadata import version

    print("collavoce", version("collavoce"))
    return 0


def _complete() -> None:
    import argcomplete

    from .arguments import add_score

    line = os.environ.get("COMP_LINE", "")[: int(os.environ.get("COMP_POINT", 0))]
    finished = f"{line}.".split()[1:-1]  # without the word that is being typed
    if not finished:
        parser = argparse.ArgumentParser()
        add_score(parser, besides=list(COMMANDS))
    elif finished[0] in COMMANDS:
        parser = build_parser(finished[0])
    else:
        parser = argparse.ArgumentParser()
        import_module(".commands.rehearse", __package__).add_arguments(parser)
    argcomplete.autocomplete(parser)
