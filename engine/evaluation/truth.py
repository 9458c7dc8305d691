"""Read `truth.csv`, the time at which each note began, however a spreadsheet saved it."""

import codecs
import csv
import io
import re
from pathlib import Path

import numpy as np

from ..errors import CollavoceError
from ..units import Floats

COLUMNS = ("beat", "seconds")
DELIMITERS = ",;\t|"
MOST_BYTES = 8_000_000
MOST_LINES_ABOVE_HEADER = 20
LARGEST_NUMBER = 1e6

_NUMBER = re.compile(r"\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_COMMENT = re.compile(r"#(?!#+$|N/?[ADV]$|\S+[!?]$)")  # not ###, #N/A or #VALUE!
_LAYOUT = 'It needs the columns "beat" and "seconds", and a row for each of two notes or more.'


class _Fault(Exception):
    """What is wrong with the file, as the end of a sentence."""


def read_truth(path: Path) -> tuple[Floats, Floats]:
    """Each beat in order, and when it began. A chord begins with its earliest note."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
        earliest = _earliest_seconds(_decode(content))
    except OSError as error:
        raise CollavoceError(f"{path} cannot be opened: {error.strerror}.\n{_LAYOUT}") from None
    except (_Fault, csv.Error) as fault:
        raise CollavoceError(f"{path} cannot be used: {fault}.\n{_LAYOUT}") from None
    beats = sorted(earliest)
    return np.array(beats), np.array([earliest[beat] for beat in beats])


def _decode(content: bytes) -> str:
    if len(content) > MOST_BYTES:
        raise _Fault(f"it is over the limit of {MOST_BYTES // 1_000_000} MB")
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", "replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("latin-1")  # only the numbers are read, so any code page will do


def _earliest_seconds(text: str) -> dict[float, float]:
    lines = io.StringIO(text.rstrip("\x1a\0"), newline=None).readlines()
    header_line, delimiter, names = _find_header(lines)
    rows = csv.reader(lines[header_line:], delimiter=delimiter, skipinitialspace=True, strict=True)
    earliest: dict[float, float] = {}
    for row in rows:
        line = header_line + rows.line_num
        if not "".join(row).strip() or _COMMENT.match(row[0]) or _names(row) == names:
            continue
        if "".join(row[len(names) :]).strip():
            raise _Fault(f"line {line} has more cells than the header")
        cells = dict(zip(names, row, strict=False))
        beat, seconds = (_number(cells.get(name, ""), name, line) for name in COLUMNS)
        earliest[beat] = min(seconds, earliest.get(beat, seconds))
    if len(earliest) < 2:
        raise _Fault("it has fewer than two notes")
    return earliest


def _find_header(lines: list[str]) -> tuple[int, str, list[str]]:
    for number, line in enumerate(lines[:MOST_LINES_ABOVE_HEADER], 1):
        for delimiter in DELIMITERS:
            names = _names(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
            if all(name in names for name in COLUMNS):
                if any(names.count(name) > 1 for name in COLUMNS):
                    raise _Fault(f"line {number} names a column twice")
                return number, delimiter, names
    raise _Fault("it has no header")


def _names(row: list[str]) -> list[str]:
    return [cell.replace("\ufeff", "").strip().casefold() for cell in row]


def _number(cell: str, column: str, line: int) -> float:
    text = cell.strip().replace(",", ".")
    if not _NUMBER.fullmatch(text) or float(text) > LARGEST_NUMBER:
        found = f"{cell[:20]!r} for" if text else "no"
        raise _Fault(f"line {line} has {found} {column}, where a number from 0 up belongs")
    return float(text)
