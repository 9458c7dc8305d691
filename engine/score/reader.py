"""The way in: a MusicXML file to a Score, through the cache."""

import subprocess
import sys
from pathlib import Path

import msgspec
from msgspec.structs import replace

from ..errors import CollavoceError
from . import cache
from .files import read_file
from .model import Score
from .text import plain


def read_score(
    path: str | Path, *, part: str | None = None, verse: int | None = None, apart: bool = False
) -> Score:
    """`part` is a number from 1 or a piece of a name; `verse` picks one line of the words.

    With `apart`, a score that is not in the cache is read in a short-lived process, so that a
    long-lived caller keeps neither music21's memory nor its hold on the interpreter.
    """
    path = Path(path)
    content = read_file(path)
    key = cache.key(content, part, verse)
    score = cache.load(key)
    if score is None:
        score = (_read_apart if apart else _read)(content, plain(path.name), part, verse)
        cache.store(key, score)
    return score if score.title else replace(score, title=plain(path.stem))


def _read(content: bytes, name: str, part: str | None, verse: int | None) -> Score:
    from .document import parse
    from .files import score_xml
    from .reading.assemble import assemble

    score = assemble(parse(score_xml(content, name), name), part, verse)
    return msgspec.json.decode(msgspec.json.encode(score), type=Score)  # just as the cache gives it


def _read_apart(content: bytes, name: str, part: str | None, verse: int | None) -> Score:
    request = msgspec.msgpack.encode((content, name, part and plain(part), verse))
    command = [sys.executable, "-P", "-m", __name__]
    try:
        answer = subprocess.run(command, input=request, capture_output=True, check=True).stdout
        result: Score | str = msgspec.json.decode(answer, type=Score | str)
    except (OSError, subprocess.CalledProcessError, msgspec.DecodeError) as error:
        raise CollavoceError(
            f"Reading {name} stopped short.\nRun `collavoce inspect` on it to see why."
        ) from error
    if isinstance(result, str):
        raise CollavoceError(result)
    return result


def _answer_request() -> None:
    result: Score | str
    try:
        result = _read(*msgspec.msgpack.decode(sys.stdin.buffer.read()))
    except CollavoceError as error:
        result = str(error)
    sys.stdout.buffer.write(msgspec.json.encode(result))


if __name__ == "__main__":
    _answer_request()
