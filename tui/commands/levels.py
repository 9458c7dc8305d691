"""Check the microphone: its level, peak and noise floor, the note it hears, and a verdict.

In the live meter, space starts the guided sound check, d measures the delay and q quits.
With --seconds or --guided it ends by itself, and exits with 1 unless all is well.

examples:
  collavoce levels
  collavoce levels --seconds 5 --input usb
  collavoce levels --guided
"""

import argparse
import time
from typing import TYPE_CHECKING

from ...engine.errors import CollavoceError
from ...engine.sound.checks.readings import Check, Levels, Reading
from ...engine.units import midi_to_name
from ..arguments import DEVICES, add_options, number

if TYPE_CHECKING:
    from ...engine.sound.card import Card
    from ..checking import Display

USUAL_SECONDS = 5.0  # when there is no keyboard to end it
IDLE_SECONDS = 60.0  # without a key, after which another collavoce may have the card
KEYS = (("space", "sound check"), ("d", "measure the delay"), ("q", "quit"))
NO_LOUDSPEAKER = "That needs a loudspeaker, and none could be opened. Run `collavoce doctor`."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    way = parser.add_mutually_exclusive_group()
    way.add_argument(
        "--seconds",
        type=number(float, 0.5, 600),
        metavar="N",
        help="listen this long, then print the verdict",
    )
    way.add_argument(
        "--guided", action="store_true", help="sing loud, sing soft, then hear the piano"
    )
    add_options(parser, *DEVICES, "--soundfont")


def run(arguments: argparse.Namespace) -> int:
    from ...engine.sound.checks.timed_meter import TimedMeter
    from ..checking import displaying

    if arguments.soundfont:
        from ...engine.sound.soundfont import find_soundfont

        find_soundfont(arguments.soundfont)
    with _open_card(arguments) as card, displaying(card) as display:
        watched = display.has_keys and not (arguments.guided or arguments.seconds)
        if watched:
            reading = _watch(card, display, arguments.soundfont)
        elif arguments.guided:
            reading = display.run(_sound_check(card, arguments.soundfont))
        else:
            reading = display.run(TimedMeter(card.rate, arguments.seconds or USUAL_SECONDS))
        warning = card.warning()
    print(*(reading.findings or _summary(reading.levels)), *filter(None, [warning]), sep="\n")
    return int(not (watched or reading.passed))


def _open_card(arguments: argparse.Namespace) -> "Card":
    """A microphone can be checked on a machine with no loudspeaker."""
    from ...engine.sound.card import open_card
    from ...engine.sound.devices import CardError

    if arguments.guided or arguments.output:
        return open_card(arguments.input, arguments.output)
    try:
        return open_card(arguments.input, play=not arguments.seconds)
    except CardError:
        if arguments.seconds:
            raise
        return open_card(arguments.input, play=False)


def _watch(card: "Card", display: "Display", soundfont: str | None) -> Reading:
    from ...engine.sound.checks.meter import Meter
    from ...engine.sound.checks.round_trip import RoundTrip
    from ..checking import remember_round_trip

    hints = tuple(run for key, does in KEYS for run in ((key, "key"), (f" {does}   ", "faint")))
    check: Check = Meter(card.rate)
    card.start(check.process)
    pressed_at, measuring, notice = time.monotonic(), False, ""
    while True:
        reading = check.reading()
        keys = display.frame(reading, hints, notice)
        if "q" in keys or keys == "\x1b":
            return reading
        if keys:
            pressed_at = time.monotonic()
        elif time.monotonic() - pressed_at > IDLE_SECONDS and card.wanted():
            raise CollavoceError("Another collavoce asked for the sound card, and was given it.")
        try:
            if measuring and reading.done:
                measuring, display.latency_ms = False, reading.round_trip_ms
                remember_round_trip(card, reading.round_trip_ms)
            if keys in (" ", "\n", "d"):
                if not card.output:
                    raise CollavoceError(NO_LOUDSPEAKER)
                check = RoundTrip(card.rate) if keys == "d" else _sound_check(card, soundfont)
                measuring, notice = keys == "d", ""
                card.start(check.process)
        except CollavoceError as error:
            notice = str(error)


def _sound_check(card: "Card", soundfont: str | None) -> Check:
    from ...engine.sound.checks.sound_check import SoundCheck

    return SoundCheck(card.rate, soundfont)


def _summary(levels: Levels) -> tuple[str, str]:
    figures = (
        f"level {levels.level_db:.0f} dB",
        f"peak {levels.peak_db:.0f} dB" + " (clipped)" * levels.clipping,
        f"noise floor {levels.floor_db:.0f} dB",
        "no note" if levels.midi is None else f"note {midi_to_name(levels.midi)}",
    )
    return ", ".join(figures), f"{levels.verdict}: {levels.advice}"
