"""MusicXML to a tree that is safe to walk: bounded, partwise, and with no entities."""

import gc
import math
import re
from html.entities import html5
from typing import NoReturn
from xml.etree.ElementTree import Element, SubElement, TreeBuilder
from xml.parsers import expat

from ..errors import CollavoceError
from . import limits
from .files import EXPORT
from .text import plain

# XML forbids these, but they get into titles and lyrics that were pasted from elsewhere.
_CONTROL_CODES = bytes(code for code in range(32) if code not in b"\t\n\r")
_CONTROL_REFERENCE = re.compile(
    rb"&#(?:x0{0,8}(?:[0-8bcefBCEF]|1[0-9a-fA-F])|0{0,8}(?:[0-8]|1[124-9]|2[0-9]|3[01]));"
)
_PLACEHOLDER_TITLES = ("untitled score", "untitled", "title", "music21 fragment")
_PLACEHOLDER_COMPOSERS = ("composer / arranger", "composer", "music21")


def parse(xml: bytes, name: str) -> Element:
    """`xml` is UTF-8, whatever it declares."""
    limits.NOTES.check(xml.count(b"<note>") + xml.count(b"<note "))
    limits.ELEMENTS.check(xml.count(b"<") - xml.count(b"</"))
    limits.ATTRIBUTES.check(xml.count(b"="))
    try:
        root = _tree(xml, name)
    except expat.ExpatError as error:
        raise CollavoceError(
            f"{name} is not well-formed XML: {expat.ErrorString(error.code)} at line "
            f"{error.lineno}.\nCopy or export it again."
        ) from error
    _check_nesting(root)
    if root.tag not in ("score-partwise", "score-timewise"):
        raise CollavoceError(f"{name} holds no MusicXML score.\n{EXPORT}")
    if root.tag == "score-timewise":
        _turn_partwise(root)
    limits.PARTS.check(len(root.findall("part")))
    return root


def _tree(xml: bytes, name: str) -> Element:
    """Expat opens nothing outside the text unless it is given a handler to do so."""

    def refuse_declaration(*_: object) -> NoReturn:
        raise CollavoceError(
            f"{name} declares XML entities or attributes of its own, which are never expanded.\n"
            "Export it again from your score editor."
        )

    builder = TreeBuilder()
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse_declaration
    parser.SkippedEntityHandler = lambda entity, _: builder.data(html5.get(f"{entity};", ""))
    collecting = gc.isenabled()
    gc.disable()  # a tree has no cycles, and looking for them would double the time
    try:
        parser.Parse(_CONTROL_REFERENCE.sub(b"", xml.translate(None, _CONTROL_CODES)), True)
    finally:
        if collecting:
            gc.enable()
    return builder.close()


def _check_nesting(root: Element) -> None:
    level, depth = [root], 1
    while level := [child for element in level for child in element if len(child)]:
        depth += 1
        limits.NESTING.check(depth + 1)


def _turn_partwise(root: Element) -> None:
    parts: dict[str, Element] = {}
    measures = root.findall("measure")
    root[:] = [child for child in root if child.tag != "measure"]
    for index, measure in enumerate(measures):
        for music in measure.iterfind("part"):
            if (identifier := music.get("id", "")) not in parts:
                parts[identifier] = SubElement(root, "part", id=identifier)
                limits.PARTS.check(len(parts))
            part = parts[identifier]
            for missed in measures[len(part) : index]:
                SubElement(part, "measure", missed.attrib)
            SubElement(part, "measure", measure.attrib).extend(music)


def number(text: str | None, default: float = 0.0) -> float:
    try:
        value = float(text or "")
    except ValueError:
        return default
    return value if math.isfinite(value) else default


def title(root: Element) -> str:
    """The song's own name: in a cycle, the work is the cycle and the movement is the song."""
    candidates = (root.findtext("movement-title"), root.findtext("work/work-title"))
    return _first_real([*candidates, *_credits(root, "title")], _PLACEHOLDER_TITLES)


def composer(root: Element) -> str:
    named = root.findtext("identification/creator[@type='composer']")
    return _first_real([named, *_credits(root, "composer")], _PLACEHOLDER_COMPOSERS)


def _credits(root: Element, kind: str) -> list[str | None]:
    credits = root.iterfind("credit")
    return [c.findtext("credit-words") for c in credits if c.findtext("credit-type") == kind]


def _first_real(candidates: list[str | None], placeholders: tuple[str, ...]) -> str:
    texts = (plain(text) for text in candidates)
    return next((text for text in texts if text and text.lower() not in placeholders), "")
