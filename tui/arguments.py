"""The options that several commands share, each declared once."""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ..engine.options import (
    ACCOMPANISTS,
    FOLLOW_MODES,
    FOLLOWERS,
    MOST_SEMITONES,
    TEMPO_RANGE,
    Options,
)


def number(kind: type[int] | type[float], low: float, high: float) -> Callable[[str], float]:
    """An argparse type for a number from `low` to `high`."""

    def parse(text: str) -> float:
        try:
            if low <= (value := kind(text)) <= high:
                return value
        except ValueError:
            pass
        what = "a whole number" if kind is int else "a number"
        raise argparse.ArgumentTypeError(f"{text!r} is not {what} from {low:g} to {high:g}")

    return parse


_OPTIONS: dict[str, dict[str, Any]] = {
    "--part": {"help": "the part to follow: its number, or a piece of its name"},
    "--verse": {"type": number(int, 1, 99), "metavar": "N", "help": "the verse or translation"},
    "--tempo": {"type": number(float, *TEMPO_RANGE), "help": "quarter notes a minute at the start"},
    "--transpose": {
        "type": number(int, -MOST_SEMITONES, MOST_SEMITONES),
        "metavar": "SEMITONES",
        "help": "move the song up, or down with a minus",
    },
    "--from": {"dest": "from_bar", "metavar": "BAR", "help": "begin at this bar or rehearsal mark"},
    "--language": {"metavar": "CODE", "help": "of the words: en, de, it, fr, la, ja, ..."},
    "--follower": {"choices": FOLLOWERS, "help": "how to find the singer (default: voice)"},
    "--accompanist": {"choices": ACCOMPANISTS, "help": "how to play along (default: pianist)"},
    "--follow": {"choices": FOLLOW_MODES, "help": "how closely to follow (default: flexible)"},
    "--input": {"metavar": "DEVICE", "help": "the microphone: a piece of its name"},
    "--output": {"metavar": "DEVICE", "help": "the loudspeaker: a piece of its name"},
    "--soundfont": {"metavar": "FILE", "help": "an .sf2 or .sf3 file to play with"},
    "--latency": {
        "dest": "latency_ms",
        "type": number(float, 0, 1000),
        "metavar": "MS",
        "help": "the delay from microphone to loudspeaker",
    },
}
READING = ("--part", "--verse", "--language")
PLAYING = (
    *("--tempo", "--transpose", "--from", "--follower", "--accompanist", "--follow"),
    *("--soundfont", "--latency"),
)
DEVICES = ("--input", "--output")


def add_options(parser: argparse.ArgumentParser, *flags: str) -> None:
    for flag in flags:
        parser.add_argument(flag, **_OPTIONS[flag])


def add_score(
    parser: argparse.ArgumentParser, *, optional: bool = False, besides: Sequence[str] = ()
) -> None:
    """`besides` are other words that the shell may offer in its place."""
    action = parser.add_argument(
        "score",
        nargs="?" if optional else None,
        metavar="SCORE",
        help="a MusicXML file, or a song's name",
    )
    action.completer = partial(_complete_score, besides)  # type: ignore[attr-defined]


def given_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The fields of Options that were typed, to lay over the defaults or what was remembered."""
    typed = {name: getattr(arguments, name, None) for name in Options.__struct_fields__}
    return {name: value for name, value in typed.items() if value is not None}


def _complete_score(besides: Sequence[str], prefix: str, **_: object) -> list[str]:
    from argcomplete.completers import FilesCompleter

    from ..engine.score.library import song_names

    return [*besides, *song_names(), *FilesCompleter(("musicxml", "mxl", "xml"))(prefix)]
