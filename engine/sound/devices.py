"""The microphones and loudspeakers that PortAudio can see. Free of numpy.

They are listed by a short-lived process. PortAudio's own list never changes once it is made, and
making it can abort the process (an ALSA set-up with no default) or hang (a frozen sound server).
"""

import subprocess
import sys
from typing import Any, Literal

import msgspec

from ..errors import CollavoceError
from ..score.text import plain

Direction = Literal["input", "output"]
NOUNS: dict[Direction, str] = {"input": "microphone", "output": "loudspeaker"}
PATIENCE_SECONDS = 8.0


class CardError(CollavoceError):
    """The sound card cannot be had. All that needs none still works."""


class Device(msgspec.Struct, frozen=True):
    name: str  # indexes move when something is plugged in, so this is what is remembered
    system: str  # ALSA, JACK, Core Audio
    rate: int
    channels: dict[Direction, int]
    default_for: tuple[Direction, ...]


def list_devices() -> list[Device]:
    """Takes a fifth of a second, or PATIENCE_SECONDS if the sound server is frozen."""
    try:
        answer = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=PATIENCE_SECONDS,
            check=True,
        )
        found: list[Device] | str = msgspec.json.decode(answer.stdout, type=list[Device] | str)
    except subprocess.TimeoutExpired:
        raise CardError(
            "The sound server does not answer.\nRestart it (PipeWire, PulseAudio or JACK)."
        ) from None
    except (subprocess.CalledProcessError, msgspec.DecodeError):
        raise CardError(
            "PortAudio crashed while looking for sound cards.\n"
            "Check that ~/.asoundrc or /etc/asound.conf is sound and defines pcm.default."
        ) from None
    if isinstance(found, str):
        raise CardError(found)
    # To JACK, a program that is playing is a device like any other, and so is this one.
    return [d for d in found if not (d.system == "JACK" and d.name.startswith("PortAudio"))]


def choose_device(devices: list[Device], direction: Direction, wanted: str | None) -> Device:
    """By its whole name or a piece of it. With None, the system's default."""
    noun = NOUNS[direction]
    able = [device for device in devices if device.channels[direction]]
    if not able:
        raise CardError(f"No {noun} was found.\nPlug one in, or run `collavoce doctor`.")
    if not wanted:
        return next((device for device in able if direction in device.default_for), able[0])
    exact = [device for device in able if device.name == wanted]
    alike = [device for device in able if wanted.casefold() in device.name.casefold()]
    if exact or len({device.name for device in alike}) == 1:
        return (exact or alike)[0]
    fault = f"More than one {noun}" if alike else f"No {noun}"
    names = "; ".join(plain(device.name) for device in alike or able)
    raise CardError(f'{fault} is called "{plain(wanted)}".\nChoose --{direction} from: {names}.')


def usual_device(devices: list[Device], direction: Direction, remembered: str | None) -> Device:
    """The remembered one if it is there, else the system's default."""
    there = any(device.name == remembered and device.channels[direction] for device in devices)
    return choose_device(devices, direction, remembered if there else None)


def import_sounddevice() -> Any:
    """Importing it starts PortAudio."""
    try:
        import sounddevice
    except OSError:
        cure = (
            "sudo apt install libportaudio2"
            if sys.platform == "linux"
            else "brew install portaudio"
        )
        raise CardError(f"PortAudio is not installed.\nInstall it: {cure}") from None
    except Exception as error:  # its PortAudioError cannot be named until the import succeeds
        raise cannot_start(error) from None
    return sounddevice


def cannot_start(error: Exception) -> CardError:
    return CardError(f"PortAudio cannot start: {plain(str(error))}.\nRun `collavoce doctor`.")


def devices_of(sounddevice: Any) -> list[Device]:
    """In the order of PortAudio's indexes."""
    systems = sounddevice.query_hostapis()
    defaults = dict(zip(NOUNS, sounddevice.default.device, strict=True))
    return [
        Device(
            name=found["name"],
            system=systems[found["hostapi"]]["name"].removesuffix(" Audio Connection Kit"),
            rate=round(found["default_samplerate"]),
            channels={way: found[f"max_{way}_channels"] for way in NOUNS},
            default_for=tuple(way for way in NOUNS if defaults[way] == index),
        )
        for index, found in enumerate(sounddevice.query_devices())
    ]


def _answer() -> None:
    found: list[Device] | str
    try:
        found = devices_of(import_sounddevice())
    except CardError as error:
        found = str(error)
    sys.stdout.buffer.write(msgspec.json.encode(found))


if __name__ == "__main__":
    _answer()
