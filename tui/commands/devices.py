"""List the microphones and loudspeakers. A star marks those that would be used.

Choose others by a piece of the name. They are remembered.

example:
  collavoce devices
  collavoce rehearse --input usb --output headphones
"""

import argparse

from ...engine.score.text import plain
from ...engine.settings import read_settings
from ...engine.sound.card_lock import raise_if_held
from ...engine.sound.devices import (
    NOUNS,
    CardError,
    Device,
    Direction,
    list_devices,
    usual_device,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(arguments: argparse.Namespace) -> int:
    devices, settings = list_devices(), read_settings()[0]
    if not devices:
        raise_if_held()
        raise CardError("No sound card was found.\nPlug one in, or run `collavoce doctor`.")
    print(_listing(devices, "input", settings.input))
    print(_listing(devices, "output", settings.output))
    return 0


def _listing(devices: list[Device], way: Direction, remembered: str | None) -> str:
    lines = [f"{NOUNS[way].capitalize()}s (--{way})"]
    for device in filter(lambda device: device.channels[way], devices):
        star = "*" if device is usual_device(devices, way, remembered) else " "
        count = device.channels[way]
        facts = f"{device.system}, {device.rate} Hz, {count} channel{'s' * (count > 1)}"
        lines.append(f" {star} {plain(device.name)}  ({facts})")
    return "\n".join(lines if lines[1:] else [*lines, "   none"])
