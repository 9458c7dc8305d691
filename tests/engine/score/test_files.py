"""Files as people save them, and files that are not what they should be."""

import io
import zipfile
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from collavoce.engine.errors import CollavoceError
from collavoce.engine.score import limits
from collavoce.engine.score.reader import read_score
from support.musicxml import assert_sound, direction, musicxml, read_xml

TITLE = "<work><work-title>Frühling à deux</work-title></work>"
CLEAN = musicxml("|: C4:2/Grü- D4:2/ße :| | E4:4/été", "C3:4 | G3:4", header=TITLE)
CONTAINER = '<container><rootfiles><rootfile full-path="{}"/></rootfiles></container>'


def packed(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def timewise(xml):
    root = ElementTree.fromstring(xml)
    turned = ElementTree.Element("score-timewise")
    turned.extend(child for child in root if child.tag != "part")
    parts = root.findall("part")
    for measures in zip(*parts, strict=True):
        bar = ElementTree.SubElement(turned, "measure", measures[0].attrib)
        for part, measure in zip(parts, measures, strict=True):
            ElementTree.SubElement(bar, "part", part.attrib).extend(measure)
    return ElementTree.tostring(turned)


def read(folder, content, name="song.musicxml"):
    (folder / name).write_bytes(content)
    return read_score(folder / name)


SAVED = {
    "bom.xml": CLEAN.encode("utf-8-sig"),
    "utf16.xml": CLEAN.replace("UTF-8", "UTF-16").encode("utf-16"),
    "utf16-without-bom-declared-utf8.xml": CLEAN.encode("utf-16-be"),
    "latin1.xml": CLEAN.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "latin1-declared-utf8.xml": CLEAN.encode("latin-1"),
    "utf8-declared-latin1.xml": CLEAN.replace("UTF-8", "ISO-8859-1").encode(),
    "stray-byte.xml": CLEAN.encode() + b"<!-- \xa9 -->",
    "crlf.xml": ("\n" + CLEAN).replace("\n", "\r\n").encode(),
    "decomposed.xml": CLEAN.replace("ü", "u\u0308").encode(),
    "Mélodie no 2.MUSICXML": CLEAN.encode(),
    "timewise.xml": timewise(CLEAN),
    "not-packed.mxl": CLEAN.encode(),
    "packed.xml": packed({"song.xml": CLEAN}),
    "wrong-container.MXL": packed({"META-INF/container.xml": CONTAINER.format("gone"), "a": CLEAN}),
    "cluttered.mxl": packed(
        {
            "__MACOSX/._full.xml": b"\0\5\x16",
            "flute.xml": musicxml("A5:4"),
            "cover.png": b"\x89PNG",
            "META-INF/container.xml": CONTAINER.format("scores/é.xml"),
            "scores/é.xml": CLEAN.encode("utf-16"),
        }
    ),
}


@pytest.mark.parametrize("name", SAVED)
def test_however_it_was_saved_it_is_the_same_song(tmp_path, name):
    assert read(tmp_path, SAVED[name], name) == read_xml(CLEAN)


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.mscz", packed({"a.mscx": "<museScore/>"}), "In MuseScore.*Export"),
        ("a.mxl", packed({"a.mscx": "<museScore/>"}), "In MuseScore.*Export"),
        ("a.sib", b"\x0fSIBELIUS\0", "In Sibelius.*Export"),
        ("a.xml", b"%PDF-1.7", "a PDF"),
        ("a.MID", b"MThd\0\0", "MIDI"),
        ("a.xml", b"", "empty"),
        ("a.xml", b"<html/>", "no MusicXML"),
        ("a.xml", CLEAN.encode()[:-40], "not well-formed.*line"),
        ("a.mxl", packed({"a.xml": CLEAN})[:-30], "damaged"),
        ("a.xml", b"<score-partwise/>", "no bars"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_score_is_named_with_its_cure(tmp_path, name, content, said):
    with pytest.raises(CollavoceError, match=said) as raised:
        read(tmp_path, content, name)
    assert str(raised.value).count("\n") == 1


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    with pytest.raises(CollavoceError, match="Cannot read"):
        read_score(tmp_path / "gone.xml")
    with pytest.raises(CollavoceError, match="folder"):
        read_score(tmp_path)


def with_doctype(doctype, title):
    xml = musicxml("C4:4", header=f"<movement-title>{title}</movement-title>")
    return xml.replace("<score-partwise", f"<!DOCTYPE score-partwise {doctype}>\n<score-partwise")


def test_no_entity_or_dtd_is_ever_opened(tmp_path):
    dtd = tmp_path / "own.dtd"
    dtd.write_text('<!ENTITY name "from the DTD">')
    assert read_xml(with_doctype(f'SYSTEM "{dtd.as_uri()}"', "Caf&eacute;&name;")).title == "Café"
    with pytest.raises(CollavoceError, match="entities"):
        read_xml(with_doctype(f'[<!ENTITY name SYSTEM "{dtd.as_uri()}">]', "&name;"))


def test_escape_sequences_and_direction_overrides_are_dropped_from_text():
    title = "<movement-title>[b]A&#27;[2J\x1b\x9b\u202e\n../B</movement-title>"
    score = read_xml(musicxml("Vo\x1bice: C4:4/l\x9ba", header=title))
    assert (score.title, score.parts[0].name) == ("[b]A[2J ../B", "Voice")
    assert score.notes[0].syllable == "la"


def inside(text):
    return f"<score-partwise>{text}</score-partwise>".encode()


PAST = {
    "MB in a file": lambda: b" " * (limits.FILE.most * limits.MEGABYTE + 1),
    "MB when unpacked": lambda: packed({"a.xml": " " * (limits.UNPACKED.most * 1_000_001)}),
    "files inside": lambda: packed(dict.fromkeys(map(str, range(1001)), "")),
    "nesting": lambda: inside("<a>" * 5000 + "</a>" * 5000),
    "XML elements": lambda: inside("<a/>" * limits.ELEMENTS.most),
    "parts": lambda: inside("<part/>" * 201),
    "100,000 notes": lambda: inside("<note></note>" * 100_001),
    "bars with": lambda: musicxml(" | ".join(["|: C4:4"] * 9 + ["C4:4 :|9"] * 9)).encode(),
    "20,000 bars": lambda: musicxml("C4:4 :|999999999").encode(),
    "notes with": lambda: musicxml("C4:0.25 " * 16 + ":|19000").encode(),
    "quarter notes": lambda: musicxml("C4:999999999").encode(),
}


@pytest.mark.parametrize("limit", PAST)
def test_past_a_limit_it_is_refused_by_name(tmp_path, limit):
    with pytest.raises(CollavoceError, match=f"past the limit of .*{limit}"):
        read(tmp_path, PAST[limit]())


def test_a_note_that_cannot_be_read_costs_only_itself():
    score = read_xml(musicxml("C4 D4 E4 F4").replace("<step>D", "<step>H"))
    assert [note.beat for note in score.notes] == [0, 2, 3]
    assert "unreadable" in score.warnings[0]


def opens_soundly_or_is_refused(folder, content):
    try:
        score = read(folder, content)
    except CollavoceError as error:
        assert str(error).count("\n") <= 1
    else:
        assert_sound(score)


RICH = musicxml(
    direction("<metronome><beat-unit>half</beat-unit><per-minute>40</per-minute></metronome>")
    + " «<harmony><root><root-step>C</root-step></root><kind>minor</kind></harmony>»"
    " |: D4+grace C4:2~/1.a-/b C4+fermata E4+breath-mark/c/d << r:2 G4:2+cue//e"
    " | [1 {rit.} F4:4+wait/f ] :|2 | [2 G4:4/g {D.C.}",
    direction('<wedge type="crescendo"/><pedal type="start"/>', 'tempo="60" dynamics="80"')
    + " «<attributes><key><fifths>2</fifths></key><staves>2</staves>"
    "<transpose><chromatic>2</chromatic></transpose></attributes>»"
    " C3+trill &E3 D3+tremolo E3+shake G3+unshake | C3:4~+slur << G2:4 | C3:4+mordent",
)
ODD = ["", "0", "-1", "0.001", "1e9", "1e-300", "nan", "3.7", "40", "x", "²", "start", "9" * 5000]
change = st.tuples(
    st.integers(0, 10_000),
    st.sampled_from(["text", "attribute", "drop", "twice"]),
    st.sampled_from(ODD),
)


@settings(max_examples=150)
@given(st.lists(change, min_size=1, max_size=6))
def test_odd_values_anywhere_never_crash_the_reader(tmp_path, changes):
    root = ElementTree.fromstring(RICH)
    family = [(parent, child) for parent in root.iter() for child in parent]
    for place, kind, value in changes:
        parent, child = family[place % len(family)]
        if kind == "text":
            child.text = value
        elif kind == "attribute":
            child.attrib = dict.fromkeys(child.attrib, value)
        elif kind == "twice":
            parent.append(child)
        elif child in list(parent):
            parent.remove(child)
    opens_soundly_or_is_refused(tmp_path, ElementTree.tostring(root))


@settings(max_examples=150)
@given(
    st.sampled_from(list(SAVED)), st.integers(0, 10_000), st.binary(max_size=4), st.integers(0, 4)
)
def test_damaged_bytes_never_crash_the_reader(tmp_path, name, place, inserted, removed):
    place %= len(content := SAVED[name])
    opens_soundly_or_is_refused(tmp_path, content[:place] + inserted + content[place + removed :])
