"""The XML tree to a Score: first the form, which may be refused cheaply, and then the notes."""

from xml.etree.ElementTree import Element

from msgspec.structs import replace

from ...errors import CollavoceError
from .. import document
from ..model import Score
from .columns import line_up
from .form import Form
from .lyrics import language_code

MOST_WARNINGS = 30


def assemble(root: Element, part: str | None, verse: int | None) -> Score:
    warnings: list[str] = []
    parts = root.findall("part")
    rows = line_up(parts, warnings)
    if not rows or not rows[0]:
        raise CollavoceError("This score has no bars.\nExport it again from your score editor.")
    form = Form(rows, warnings)

    from .performance import perform  # only now, since music21 takes a second to load

    written = list(zip(_declarations(root, parts), rows, strict=True))
    score = perform(written, form, part, verse, warnings)
    distinct = list(dict.fromkeys(warnings))
    if (more := len(distinct) - MOST_WARNINGS) > 1:
        distinct[MOST_WARNINGS:] = [f"There are {more} more warnings."]
    return replace(
        score,
        title=document.title(root),
        composer=document.composer(root),
        language=score.language or _default_language(root),
        warnings=tuple(distinct),
    )


def _default_language(root: Element) -> str:
    """Not English, which some editors declare whatever the words."""
    declared = root.iterfind("defaults/lyric-language")
    codes = (language_code(element.get("xml:lang")) for element in declared)
    return next((code for code in codes if code != "en"), "")


def _declarations(root: Element, parts: list[Element]) -> list[Element]:
    """Each part's <score-part>: by its id, or by its place if it has none."""
    listed = root.findall("part-list/score-part")
    by_id = {declared.get("id"): declared for declared in listed}
    in_order = [*listed, *[Element("score-part")] * len(parts)]
    return [
        by_id.get(part.get("id"), in_order[place] if not part.get("id") else in_order[-1])
        for place, part in enumerate(parts)
    ]
