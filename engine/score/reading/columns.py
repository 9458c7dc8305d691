"""Which measure of each part belongs to which bar."""

from xml.etree.ElementTree import Element

from .. import limits
from ..document import number
from ..text import plain

LONGEST_BAR_NUMBER = 12


def line_up(parts: list[Element], warnings: list[str]) -> list[list[Element]]:
    """Each part's measures, all lists of one length. A bar that a part lacks is empty."""
    rows = [_with_rests_opened(part.findall("measure")) for part in parts]
    longest = max(rows, key=len, default=[])
    limits.UNFOLDED_BARS.check(len(longest))
    limits.ELEMENTS.check(len(longest) * len(rows))
    if any(0 < len(row) < len(longest) for row in rows):
        warnings.append("The parts have different numbers of bars; the missing ones are rests.")
    return [_spread(row, longest) for row in rows]


def file_numbers(rows: list[list[Element]]) -> list[str]:
    return [
        plain(measure.get("text") or measure.get("number"), LONGEST_BAR_NUMBER) or str(index + 1)
        for index, measure in enumerate(rows[0])
    ]


def printed_numbers(in_file: list[str]) -> list[str]:
    """The second half of a split bar, which editors call X1, keeps the bar's number."""
    printed: list[str] = []
    for name in in_file:
        unnumbered = name[:1] == "X" and name[1:].isdecimal()
        printed.append((printed or ["0"])[-1] if unnumbered else name)
    return printed


def _with_rests_opened(measures: list[Element]) -> list[Element]:
    """Some programs write a rest of many bars as one measure, and skip the others' numbers."""
    opened: list[Element] = []
    for measure, following in zip(measures, [*measures[1:], None], strict=False):
        opened.append(measure)
        count = int(number(measure.findtext("attributes/measure-style/multiple-rest")))
        if count < 2 or following is None:
            continue
        first = int(number(measure.get("number")))
        if number(following.get("number")) == first + count:
            limits.UNFOLDED_BARS.check(len(opened) + count)
            opened += [Element("measure", number=str(first + n)) for n in range(1, count)]
            closing = [b for b in measure.findall("barline") if b.get("location") != "left"]
            opened[-1].extend(closing)
            measure[:] = [c for c in measure if c.tag != "note" and c not in closing]
    return opened


def _spread(row: list[Element], longest: list[Element]) -> list[Element]:
    """By number where the numbers allow it, or else from the start."""
    if len(row) == len(longest):
        return row
    blanks = [Element("measure", measure.attrib) for measure in longest]
    places = iter(range(len(longest)))
    by_number = list(blanks)
    for measure in row:
        place = next((p for p in places if longest[p].get("number") == measure.get("number")), None)
        if place is None:
            return [*row, *blanks[len(row) :]]
        by_number[place] = measure
    return by_number
