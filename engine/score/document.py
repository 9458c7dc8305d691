"""MusicXML text to a tree that is safe to walk: bounded, partwise, and with no entities."""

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

_FORBIDDEN_IN_XML = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
    r"|&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2[0-9]|3[01]));",
    re.IGNORECASE,
)
_PLACEHOLDER_TITLES = ("untitled score", "untitled", "title", "music21 fragment")
_PLACEHOLDER_COMPOSERS = ("composer / arranger", "composer", "music21")


def parse(text: str, name: str) -> Element:
    limits.NOTES.check(text.count("<note>") + text.count("<note "))
    limits.ELEMENTS.check(text.count("<") - text.count("</"))
    limits.ATTRIBUTES.check(text.count("="))
    try:
        root = _tree(text, name)
    except expat.ExpatError as error:
        raise CollavoceError(
            f"{name} is not well-formed XML: {expat.ErrorString(error.code)} at line "
            f"{error.lineno}.\nCopy or export it again."
        ) from error
    if root.tag not in ("score-partwise", "score-timewise"):
        raise CollavoceError(f"{name} holds no MusicXML score.\n{EXPORT}")
    if root.tag == "score-timewise":
        _turn_partwise(root)
    limits.PARTS.check(len(root.findall("part")))
    return root


def _tree(text: str, name: str) -> Element:
    """Expat opens nothing outside the text unless it is given a handler to do so."""
    builder = TreeBuilder()
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.NESTING.most:
            limits.NESTING.check(depth)
        builder.start(tag, attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    def refuse_declaration(*_: object) -> NoReturn:
        raise CollavoceError(
            f"{name} declares XML entities or attributes of its own, which are never expanded.\n"
            "Export it again from your score editor."
        )

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse_declaration
    parser.SkippedEntityHandler = lambda entity, _: builder.data(html5.get(f"{entity};", ""))
    parser.Parse(_FORBIDDEN_IN_XML.sub("", text).lstrip("\ufeff \t\r\n"), True)
    return builder.close()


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
