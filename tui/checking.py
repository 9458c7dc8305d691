"""A check of the microphone on the command line: a few lines redrawn in place, or plain prompts.

The card is opened in this process, and Textual is not loaded, so that the meter shows at once.
"""

import os
import select
import signal
import sys
import termios
import time
import tty
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from rich.console import Console
from rich.live import Live
from rich.text import Text

from ..engine.settings import changing_settings, read_settings
from ..engine.sound.card import SWITCH_SECONDS, Card
from ..engine.sound.checks.readings import Check, Reading
from ..engine.sound.native import muted_stderr
from .charset import in_ascii, shows_unicode
from .widgets.cells import Line, fitted, wrapped
from .widgets.meter_face import WIDEST, MeterFace, title

FRAME_SECONDS = 0.06
# Ctrl+Z ends it too, since a suspended meter would keep the sound card from everyone.
ENDING_SIGNALS = (signal.SIGHUP, signal.SIGTERM, signal.SIGTSTP)
STYLES = {
    "faint": "dim",
    "strong": "bold",
    "key": "bold cyan",
    "note": "cyan",
    "good": "green",
    "warn": "yellow",
    "bad": "bold red",
    "badge-warn": "bold reverse yellow",
}


class Display:
    """Made by `displaying`. Without a terminal it prints each prompt once, and has no keys."""

    def __init__(self, card: Card, live: Live | None, keyboard: int | None) -> None:
        self.has_keys = keyboard is not None
        self.latency_ms = read_settings()[0].round_trip_ms(card.input, card.output)
        self._card, self._live, self._keyboard = card, live, keyboard
        self._face = MeterFace()
        self._unicode = live is None or shows_unicode()
        self._lines: list[Line] = []
        self._prompt = ""

    def run(self, check: Check) -> Reading:
        """Until it is done. The key q interrupts it."""
        self._card.start(check.process)
        while not (reading := check.reading()).done:
            if "q" in self.frame(reading):
                raise KeyboardInterrupt
        return reading

    def frame(self, reading: Reading, hints: Line = (), notice: str = "") -> str:
        """Show `reading` for a moment. Returns the keys pressed meanwhile."""
        self._card.check()
        if self._live:
            self._draw(self._live, reading, hints, notice or self._card.warning() or "")
        elif reading.prompt and reading.prompt != self._prompt:
            self._prompt = reading.prompt
            print(reading.prompt, flush=True)
        if self._keyboard is None:
            time.sleep(FRAME_SECONDS)
        elif select.select([self._keyboard], [], [], FRAME_SECONDS)[0]:
            with suppress(OSError):
                return os.read(self._keyboard, 1024).decode("ascii", "ignore").lower() or "q"
            return "q"  # the terminal has gone
        return ""

    def _draw(self, live: Live, reading: Reading, hints: Line, notice: str) -> None:
        columns, height = live.console.size
        width = max(min(columns - 1, WIDEST), 1)
        self._face.hear(reading.levels)
        lines = [
            *title(self._card.input, self.latency_ms or 0, width),
            *self._face.lines(reading, width, height - 2),
            *wrapped(notice, "warn", width) * bool(notice),
            fitted(hints, width),
        ]
        if lines != self._lines:
            self._lines = lines
            live.update(Text("\n").join(map(self._text, lines)), refresh=True)

    def _text(self, line: Line) -> Text:
        runs = [(text if self._unicode else in_ascii(text), ink) for text, ink in line]
        return Text.assemble(*((text, STYLES.get(ink, "")) for text, ink in runs))


@contextmanager
def displaying(card: Card) -> Iterator[Display]:
    """However it ends, the terminal is left as it was."""
    for note in card.notes:
        print(note, file=sys.stderr)
    console, live, keyboard = Console(), None, None
    with ExitStack() as undo:
        undo.enter_context(muted_stderr())  # ALSA reports each dropout there
        undo.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(SWITCH_SECONDS)
        for number in ENDING_SIGNALS:
            before = signal.signal(number, lambda number, _: sys.exit(128 + number))
            undo.callback(signal.signal, number, before)
        if sys.stdout.isatty() and not console.is_dumb_terminal:
            if _has_the_keyboard():
                keyboard = 0
                undo.callback(termios.tcsetattr, 0, termios.TCSANOW, termios.tcgetattr(0))
                tty.setcbreak(0, termios.TCSANOW)
            live = undo.enter_context(Live(console=console, auto_refresh=False, transient=True))
        yield Display(card, live, keyboard)


def remember_round_trip(card: Card, ms: float | None) -> None:
    """None goes back to the sound card's own timing."""
    with changing_settings() as settings:
        settings.set_round_trip(card.input, card.output, ms)


def _has_the_keyboard() -> bool:
    """In the background, as under `timeout`, touching the terminal would stop this process."""
    try:
        return os.tcgetpgrp(0) == os.getpgrp()
    except OSError:
        return False
