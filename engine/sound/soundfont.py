"""Which soundfont to play with."""

import os
from pathlib import Path

import platformdirs

from ... import soundfonts
from ..errors import CollavoceError

BUILT_IN = Path(soundfonts.__file__).with_name("piano.sf2")
SYSTEM_FOLDERS = (
    "/usr/share/sounds/sf2",
    "/usr/share/sounds/sf3",
    "/usr/share/soundfonts",
    "/usr/local/share/soundfonts",
    "/opt/homebrew/share/soundfonts",
)
GENERAL_MIDI_NAMES = (  # the best piano first
    "FluidR3_GM.sf2",
    "FluidR3Mono_GM.sf3",
    "default-GM.sf2",
    "default.sf2",
    "TimGM6mb.sf2",
    "default-GM.sf3",
)
# Only the instruments in use are loaded, but in larger banks the piano alone passes our memory
# target. They are played only if asked for. An .sf3 is compressed.
MOST_INSTALLED_BYTES = {".sf2": 160e6, ".sf3": 30e6}


def find_soundfont(asked_for: str | None = None) -> Path:
    """The one asked for, else one dropped in a folder, else an installed one, else our piano."""
    chosen = Path(os.path.expanduser(asked_for)) if asked_for else _dropped()  # noqa: PTH111
    if chosen is None:
        return _installed() or BUILT_IN
    if fault := _fault(chosen):
        raise unusable(chosen, fault)
    return chosen


def drop_folders() -> tuple[Path, Path]:
    return platformdirs.user_data_path("collavoce") / "soundfonts", BUILT_IN.parent


def unusable(path: Path, fault: str) -> CollavoceError:
    found_by_us = path.parent in drop_folders() or str(path.parent) in SYSTEM_FOLDERS
    cure = "remove it" if found_by_us else "leave that option out"
    return CollavoceError(
        f"The soundfont {path} {fault}.\n"
        f"Give another .sf2 or .sf3 file with --soundfont, or {cure}."
    )


def _dropped() -> Path | None:
    found = (
        path for folder in drop_folders() for path in sorted(folder.glob("[!.]*.[sS][fF][23]"))
    )
    return next((path for path in found if path != BUILT_IN), None)


def _installed() -> Path | None:
    for name in GENERAL_MIDI_NAMES:
        for path in (Path(folder, name) for folder in SYSTEM_FOLDERS):
            if not _fault(path) and (
                path.stat().st_size <= MOST_INSTALLED_BYTES.get(path.resolve().suffix, 0)
            ):
                return path
    return None


def _fault(path: Path) -> str | None:
    try:
        if not path.is_file():
            return "is not a file" if path.exists() else "does not exist"
        with path.open("rb") as file:
            header = file.read(12)
    except OSError as error:
        return f"cannot be read: {error.strerror}"
    if header[:4] != b"RIFF" or header[8:] != b"sfbk":
        return "is not in the SoundFont format"
    if path.stat().st_size < 8 + int.from_bytes(header[4:8], "little"):
        return "is cut short, as by a download that did not finish"
    return None
