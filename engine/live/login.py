"""Why a login over ssh often has no sound on Linux, when the desktop has."""

import os
import pwd
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..score.text import plain

SOUND_SERVERS = ("pipewire", "pulseaudio", "jackd", "jackdbus")


def login_troubles(root: Path = Path("/")) -> Iterator[str]:
    """Each is a cause and a cure, on two lines."""
    yield from _closed_devices(root)
    yield from _no_runtime_folder(root)


def _closed_devices(root: Path) -> Iterator[str]:
    """A desktop login is lent the devices. A remote one needs their group."""
    closed = [path for path in root.glob("dev/snd/pcm*") if not os.access(path, os.R_OK | os.W_OK)]
    if closed:
        yield (
            "This login may not use the sound card: it is not in the audio group.\n"
            f"Run `sudo usermod -aG audio {_user(os.getuid())}`, then log in again."
        )


def _no_runtime_folder(root: Path) -> Iterator[str]:
    if not (root / "proc").is_dir() or {"XDG_RUNTIME_DIR", "PULSE_SERVER"} & os.environ.keys():
        return
    folder = f"run/user/{os.getuid()}"
    cure = (
        f"Run `export XDG_RUNTIME_DIR=/{folder}`, and put that in ~/.profile."
        if (root / folder).is_dir()
        else f"Run `sudo loginctl enable-linger {_user(os.getuid())}`, and give sshd `UsePAM yes`."
    )
    yield f"XDG_RUNTIME_DIR is not set, so PipeWire and PulseAudio cannot be found.\n{cure}"


def card_holders(root: Path = Path("/")) -> Iterator[str]:
    """Who else has a card open. It matters only if ours will not open."""
    holders = set()
    for status in root.glob("proc/asound/card*/pcm*/sub*/status"):
        with suppress(OSError):
            if owner := re.search(r"owner_pid\s*:\s*(\d+)", status.read_text()):
                process = root / "proc" / owner[1]
                name = plain((process / "comm").read_text(errors="replace"))
                holders.add((name, process.stat().st_uid))
    for name, uid in sorted(holders):
        if not name.startswith(SOUND_SERVERS):
            yield f"The sound card is held by {name}, run by {_user(uid)}.\nClose that program."
        elif uid != os.getuid():
            yield (
                f"The sound card is held by the desktop of {_user(uid)} ({name}).\n"
                f"Log that desktop out, or log in here as {_user(uid)}."
            )
        else:
            yield (
                f"The sound card is held by your own desktop ({name}).\n"
                "Go through it with `--input default --output default` (apt: libasound2-plugins)."
            )


def _user(uid: int) -> str:
    try:
        return pwd.getpwuid(uid).pw_name
    except KeyError:
        return str(uid)
