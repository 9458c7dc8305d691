"""The signs that steer the order of bars, gathered from every part into one list."""

import re
from dataclasses import dataclass, field
from typing import Literal
from xml.etree.ElementTree import Element

from ..document import number
from .words import words_of


@dataclass
class Jump:
    segno: str | None  # the name of the sign to go back to; None for da capo
    until: Literal["fine", "coda", ""] = ""
    with_repeats: bool = False
    visits: frozenset[int] = frozenset()  # the times it is taken, if the file says


@dataclass
class Signs:
    """Of one bar. A segno or coda stands at its start; a jump, Fine or To Coda at its end."""

    number: str
    forward: bool = False
    backward: bool = False
    repeats_inside: bool = False  # a repeat sign stands in the middle of the bar
    times: int | None = None
    repeats_after_jump: bool = False
    ending: frozenset[int] | None = None  # a bracket starts here; empty if it has no number
    ending_stops: bool = False
    segnos: set[str] = field(default_factory=set)
    codas: set[str] = field(default_factory=set)
    coda_inside: bool = False  # the symbol stands after the first note, not on the barline
    to_coda: str | None = None
    fine: bool = False
    looks_final: bool = False  # a final barline, or a fermata over the barline
    jump: Jump | None = None


_DA_CAPO = re.compile(r"d\. ?c\b|d ?c(\.?$| al\b)|da ?capo")
_DAL_SEGNO = re.compile(r"d\. ?s\b|d ?s(\.?$| al\b)|dal ?(segno|𝄋|s\.|\$|%|§)|al segno")
_FINE = re.compile(r"(il )?(fine|fin|ende)\W*(\(.*)?$")
_TO_CODA = re.compile(r"(to|al|alla|zur|a la|vers la) (the )?(coda|𝄌)")
_CODA = re.compile(r"(𝄌 ?)?coda\W*(\d|i+)?\W*$|[𝄌øþ]$")
_SEGNO_GLYPHS = ("𝄋", "segno", "$", "%")  # the last two in Sibelius' and Finale's music fonts
_WITH_REPEATS = re.compile(r"\b(con|with|mit|avec) (le |la |the )?(rep|rip|wieder)")
_TIMES = re.compile(
    r"(?:play |sing |repeat )?(?:(\d\d?) ?(?:[x×]|times|mal|fois)|[x×] ?(\d\d?))\W*$"
)


def read_signs(rows: list[list[Element]], numbers: list[str]) -> list[Signs]:
    bars = [Signs(printed) for printed in (*numbers, "")]  # the extra takes signs after the end
    for row in rows:
        for index, measure in enumerate(row):
            _read_measure(measure, bars, index)
    bars[-2].segnos |= bars[-1].segnos
    return bars[:-1]


def _read_measure(measure: Element, bars: list[Signs], index: int) -> None:
    notes = [place for place, child in enumerate(measure) if child.tag == "note"]
    for place, child in enumerate(measure):
        # A sign that opens a passage and stands after the last note opens the next bar.
        opened = bars[index + (bool(notes) and place > notes[-1])]
        if child.tag == "barline":
            _read_barline(child, bars, index)
        elif child.tag == "sound":
            _read_sound(child, "", bars[index], opened)
        elif child.tag == "direction":
            text = words_of(child).lstrip("([ ")
            sound = child.find("sound")
            if sound is None or not _read_sound(sound, text, bars[index], opened):
                _read_print(child, text, bars[index], opened)
            if notes and notes[0] < place < notes[-1] and child.find("*/coda") is not None:
                opened.coda_inside = True


def _read_barline(barline: Element, bars: list[Signs], index: int) -> None:
    left = barline.get("location") == "left"
    before = bars[max(0, index - 1)] if left else bars[index]
    after = bars[index + (barline.get("location", "right") == "right")]
    for repeat in barline.iterfind("repeat"):
        bars[index].repeats_inside |= barline.get("location") == "middle"
        if repeat.get("direction") == "forward":
            after.forward = True
        elif index or not left:
            before.backward = True
            before.repeats_after_jump |= repeat.get("after-jump") == "yes"
            if (times := int(number(repeat.get("times")))) > 0:
                before.times = max(times, before.times or 0)
    for ending in barline.iterfind("ending"):
        if ending.get("type") == "start":
            passes = _passes(ending.get("number", "")) | _passes(ending.text or "")
            bars[index].ending = passes | (bars[index].ending or frozenset())
        else:
            bars[index].ending_stops = True
    if barline.find("segno") is not None or "segno" in barline.attrib:
        after.segnos.add(barline.get("segno", ""))
    if barline.find("coda") is not None or "coda" in barline.attrib:
        after.codas.add(barline.get("coda", ""))
    if barline.find("fermata") is not None or (
        barline.findtext("bar-style") == "light-heavy" and barline.find("repeat") is None
    ):
        before.looks_final = True


def _passes(text: str) -> frozenset[int]:
    """From "1, 2", "1.-4." or "1st and 2nd verses"."""
    found: set[int] = set()
    for first, last in re.findall(r"(?<!\d)(\d\d?)(?!\d)(?:\.? ?[-–] ?(\d\d?))?", text[:400]):
        found.update(range(int(first), int(last or first) + 1))
    return frozenset(found - {0})


def _read_sound(sound: Element, text: str, bar: Signs, opened: Signs) -> bool:
    """Whether it said anything about the order."""
    said = {name: value for name, value in sound.attrib.items() if value != "no"}
    if "segno" in said:
        opened.segnos.add(said["segno"])
    if "coda" in said:
        opened.codas.add(said["coda"])
    if "forward-repeat" in said:
        opened.forward = True
    if "dacapo" in said or "dalsegno" in said:
        bar.jump = _jump(said.get("dalsegno"), text, _passes(said.get("time-only", "")))
    if "fine" in said or ("tocoda" in said and _FINE.match(text)):
        bar.fine = True
    elif "tocoda" in said:
        bar.to_coda = said["tocoda"]
    return not said.keys().isdisjoint(("segno", "coda", "dacapo", "dalsegno", "fine", "tocoda"))


def _read_print(direction: Element, text: str, bar: Signs, opened: Signs) -> None:
    if (da_capo := _DA_CAPO.match(text)) or _DAL_SEGNO.match(text):
        bar.jump = bar.jump or _jump(None if da_capo else "", text, frozenset())
    elif _FINE.match(text):
        bar.fine = True
    elif _TO_CODA.match(text):
        bar.to_coda = bar.to_coda or ""
    elif _CODA.match(text) or direction.find("direction-type/coda") is not None:
        opened.codas.add("")
    elif text in _SEGNO_GLYPHS or direction.find("direction-type/segno") is not None:
        opened.segnos.add("")
    elif times := _TIMES.match(text):
        bar.times = bar.times or int(times[1] or times[2]) or None


def _jump(segno: str | None, text: str, visits: frozenset[int]) -> Jump:
    jump = Jump(segno, with_repeats=bool(_WITH_REPEATS.search(text)), visits=visits)
    if "coda" in text or "𝄌" in text:
        jump.until = "coda"
    elif re.search(r"\bfine?\b", text):
        jump.until = "fine"
    return jump
