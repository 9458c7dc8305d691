"""A file as someone saved it, to the MusicXML inside."""

import codecs
import io
import re
import stat
import zipfile
import zlib
from html import unescape
from pathlib import Path, PurePosixPath

from ..errors import CollavoceError
from . import limits
from .text import plain

SUFFIXES = (".musicxml", ".mxl", ".xml")
EXPORT = "Export it from your score editor as MusicXML (.musicxml or .mxl)."

_MUSESCORE = "a MuseScore file", "In MuseScore, choose File > Export > MusicXML."
_SIBELIUS = "a Sibelius file", "In Sibelius, choose File > Export > MusicXML."
_FINALE = "a Finale file", "In Finale, choose File > Export > MusicXML."
_DORICO = "a Dorico file", "In Dorico, choose File > Export > MusicXML."
_MIDI = "a MIDI file", "Open it in MuseScore, and choose File > Export > MusicXML."
_PDF = "a PDF", "Export MusicXML from the program that made it, or scan it with Audiveris."
_RECORDING = "a recording", "Give the song's MusicXML file (.musicxml or .mxl) as the score."
_FORMAT_BY_SUFFIX = {
    **dict.fromkeys((".mscz", ".mscx"), _MUSESCORE),
    **dict.fromkeys((".mus", ".musx"), _FINALE),
    **dict.fromkeys((".mid", ".midi", ".kar"), _MIDI),
    **dict.fromkeys((".wav", ".flac", ".ogg", ".mp3", ".m4a"), _RECORDING),
    **{".sib": _SIBELIUS, ".dorico": _DORICO, ".pdf": _PDF},
}
_FORMAT_BY_OPENING = {b"%PDF": _PDF, b"MThd": _MIDI, b"\x0fSIBELIUS": _SIBELIUS}
_ENCODING_BY_OPENING = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZIP_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError),
    *(RuntimeError, ValueError, OverflowError),  # encrypted, unknown packing, absurd offsets
)
_SCORE_TAG = re.compile(r"<score-(part|time)wise")
_HEAD_BYTES = 8192


def read_file(path: Path) -> bytes:
    name = plain(str(path))
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise CollavoceError(f"{name} is a folder. Give a MusicXML file inside it.")
        if not stat.S_ISREG(status.st_mode):
            raise CollavoceError(f"{name} is not an ordinary file. Save the score as a file.")
        limits.FILE.check(status.st_size / limits.MEGABYTE)
        return path.read_bytes()
    except OSError as error:
        raise CollavoceError(
            f"Cannot read {name}: {error.strerror}.\nCheck its path and its permissions."
        ) from error


def score_xml(content: bytes, name: str) -> bytes:
    """The XML in `content`, unpacked, as UTF-8. What a file holds counts for more than its name."""
    if not content.strip():
        raise CollavoceError(f"{name} is empty.\n{EXPORT}")
    text = _decode(_unpack(content, name) if content.startswith(b"PK") else content)
    if not _SCORE_TAG.search(text):
        raise _other_format(content, text, name)
    return text.encode("utf-8", "replace").removeprefix(codecs.BOM_UTF8).lstrip()


def _other_format(content: bytes, text: str, name: str) -> CollavoceError:
    known = [kind for opening, kind in _FORMAT_BY_OPENING.items() if content.startswith(opening)]
    if "<museScore" in text[:_HEAD_BYTES]:
        known.append(_MUSESCORE)
    if by_suffix := _FORMAT_BY_SUFFIX.get(PurePosixPath(name).suffix.lower()):
        known.append(by_suffix)
    if known:
        return CollavoceError(f"{name} is {known[0][0]}, not MusicXML.\n{known[0][1]}")
    return CollavoceError(f"{name} holds no MusicXML score.\n{EXPORT}")


def _unpack(content: bytes, name: str) -> bytes:
    limits.PACKED_FILES.check(content.count(b"PK\x01\x02"))  # before zipfile lists them all
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _packed_score(archive)
    except _ZIP_FAULTS as error:
        if PurePosixPath(name).suffix.lower() in _FORMAT_BY_SUFFIX:
            return b""
        raise CollavoceError(
            f"{name} cannot be unpacked: it is damaged, locked, or not packed as .mxl files are.\n"
            "Copy or export it again."
        ) from error


def _packed_score(archive: zipfile.ZipFile) -> bytes:
    """The first score that the container names, or else that the archive holds."""
    members = [m for m in archive.infolist() if not PurePosixPath(m.filename).name.startswith("._")]
    named: list[str] = []
    if containers := [m for m in members if m.filename.lower().endswith("container.xml")]:
        listing = _decode(_unpacked(archive, containers[0], _HEAD_BYTES))
        paths = re.findall(r"""full-path\s*=\s*(["'])(.*?)\1""", listing)
        named = [unescape(path).removeprefix("./") for _, path in paths]
    members.sort(key=lambda m: named.index(m.filename) if m.filename in named else len(named))
    unpacked = 0
    for member in members:
        likely = member.filename.lower().endswith((*SUFFIXES, ".mscx"))
        if likely or _SCORE_TAG.search(_decode(_unpacked(archive, member, _HEAD_BYTES))):
            unpacked += member.file_size
            limits.UNPACKED.check(unpacked / limits.MEGABYTE)
            content = _unpacked(archive, member, member.file_size + 1)
            if re.search(f"{_SCORE_TAG.pattern}|<museScore", _decode(content)):
                return content
    return b""


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo, most_bytes: int) -> bytes:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("zipfile unpacks the other methods whole, however large")
    with archive.open(member) as packed:
        return packed.read(most_bytes)


def _decode(content: bytes) -> str:
    """Editors change the encoding and leave the declaration, so the bytes are believed first."""
    for opening, encoding in _ENCODING_BY_OPENING.items():
        if content.startswith(opening):
            return content.decode(encoding, "replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace")
    content = content.removeprefix(codecs.BOM_UTF8)
    valid = content.decode("utf-8", "ignore")
    valid_bytes = len(valid.encode())
    if valid_bytes - len(valid) >= len(content) - valid_bytes:  # more accents than stray bytes
        return valid if valid_bytes == len(content) else content.decode("utf-8", "replace")
    try:
        return content.decode(_declared_encoding(content))
    except (ValueError, LookupError):
        return content.decode("cp1252", "replace")


def _declared_encoding(content: bytes) -> str:
    """A legacy code page. What is called Latin-1 is nearly always Windows' superset of it."""
    found = re.search(rb"""encoding\s*=\s*["']([\w.-]+)""", content[:200])
    name = found[1].decode().lower() if found else ""
    legacy = re.match(r"iso|windows|cp|mac|koi|shift|sjis|euc|gb|big5", name)
    return name if legacy and name != "iso-8859-1" else "cp1252"
