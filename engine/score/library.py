"""The songs that can be opened by name: the bundled ones, and those in the singer's folder."""

import difflib
import os
import re
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_data_path

from ... import scores
from ..errors import CollavoceError
from . import document
from .files import SUFFIXES, read_file, score_xml
from .text import folded, plain

_DEEPEST_FOLDER = 3  # composer/cycle/song


class Song(NamedTuple):
    name: str  # what to type for SCORE
    path: Path
    title: str
    composer: str
    bundled: bool


def songs_folder() -> Path:
    """Where the singer copies their own scores. It need not exist."""
    return user_data_path("collavoce") / "songs"


def song_names() -> list[str]:
    return list(dict.fromkeys(path.stem for path in _song_paths()))


def list_songs() -> list[Song]:
    """The bundled songs, then the singer's. It opens every file, but reads no notes."""
    return [describe(path) for path in _song_paths()]


def describe(path: Path) -> Song:
    """A file that cannot be read goes by its name, and says what is wrong when it is opened."""
    try:
        header, _, _ = score_xml(read_file(path), path.name).partition(b"<part-list")
        closing = b"</score-timewise>" if b"<score-timewise" in header else b"</score-partwise>"
        root = document.parse(header + closing, path.name)
        title, composer = document.title(root), document.composer(root)
    except CollavoceError:
        title = composer = ""
    bundled = path.parent == _bundled_folder()
    return Song(path.stem, path, title or plain(path.stem), composer, bundled)


def find_score(name_or_path: str | Path) -> Path:
    """A file, or else the song of that name. Case, accents and punctuation do not matter."""
    typed = os.fspath(name_or_path)
    path = Path(os.path.expanduser(typed))  # noqa: PTH111 (pathlib raises on an unknown user)
    if os.path.isfile(path):  # noqa: PTH113 (pathlib raises on a name that is too long)
        return path
    songs = _song_paths()
    exact = [song for song in songs if typed in (song.stem, song.name)]
    alike = [song for song in songs if _key(typed) in (_key(song.stem), _key(song.name))]
    if matches := exact or alike:
        return matches[0]
    if typed and os.path.exists(path):  # noqa: PTH110
        return path  # the reader says why it is no score
    if os.sep in typed or path.suffix:
        raise CollavoceError(f"There is no file {plain(typed)}. Check the path.")
    names = song_names()
    near = difflib.get_close_matches(typed.lower(), names, cutoff=0.5) or names[:8]
    raise CollavoceError(
        f'No file or song is called "{plain(typed)}".\n'
        f"Give the path of a MusicXML file, or a song such as: {plain(', '.join(near))}."
    )


def _key(name: str) -> str:
    return re.sub(r"[\s_,'’!-]+", "", folded(name))


def _bundled_folder() -> Path:
    return Path(scores.__file__).parent


def _song_paths() -> list[Path]:
    return [*_scores_in(_bundled_folder(), 1), *_scores_in(songs_folder(), _DEEPEST_FOLDER)]


def _scores_in(folder: Path, depth: int) -> list[Path]:
    found: list[Path] = []
    try:
        for path in sorted(folder.iterdir(), key=lambda path: folded(path.name)):
            if path.name.startswith("."):
                continue
            if path.suffix.lower() in SUFFIXES and path.is_file():
                found.append(path)
            elif depth > 1 and path.is_dir():
                found += _scores_in(path, depth - 1)
    except OSError:
        pass  # a folder that is missing or closed to us has no songs
    return found
