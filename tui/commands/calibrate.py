"""Measure the delay from loudspeaker to microphone with four chirps. Take headphones off first.

It is remembered for this pair of devices, and the piano plays that much ahead.
If the microphone cannot hear the chirps, the sound card's own timing is used.

examples:
  collavoce calibrate
  collavoce calibrate --input usb --output speakers
  collavoce calibrate --forget
"""

import argparse

from ...engine.score.text import plain
from ...engine.sound.checks.readings import delay_warning
from ..arguments import DEVICES, add_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--forget", action="store_true", help="go back to the sound card's own timing"
    )
    add_options(parser, *DEVICES)


def run(arguments: argparse.Namespace) -> int:
    from ...engine.sound.card import open_card
    from ...engine.sound.checks.round_trip import RoundTrip
    from ..checking import displaying, remember_round_trip

    with open_card(arguments.input, arguments.output) as card:
        pair = f'"{plain(card.input)}" with "{plain(card.output)}"'
        if arguments.forget:
            remember_round_trip(card, None)
            print(f"The sound card's own timing is used for {pair}.")
            return 0
        with displaying(card) as display:
            reading = display.run(RoundTrip(card.rate))
        claimed_ms = card.round_trip_ms
    print(*reading.findings, sep="\n")
    remember_round_trip(card, reading.round_trip_ms)
    if reading.round_trip_ms is not None:
        print(f"It is remembered for {pair}. The sound card's own timing said {claimed_ms:.0f} ms.")
    else:
        print(f"The sound card gives {claimed_ms:.0f} ms for {pair}.")
        if warning := delay_warning(claimed_ms):
            print(warning)
    return 0
