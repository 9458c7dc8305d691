"""Terminals as they are over ssh: some cannot show Unicode, send stray bytes, or go away."""

import os
import re
import select
import signal
import sys
import threading
import time

from textual.drivers.linux_driver import LinuxDriver

from .charset import in_ascii, shows_unicode

BYTES_A_SECOND, USUAL_CELLS = 25_000, 100 * 30  # a larger window is allowed more
BURST_SECONDS = 0.2

_LONG_BLANK = re.compile(r"(\x1b\[(?:0m|\d+;\d+H))( {14,})")  # with no ink in force


class TerminalDriver(LinuxDriver):
    _in_application_mode = False
    _sent_by = 0.0  # when a link of the speed that we allow would have sent it all

    @property
    def has_room(self) -> bool:
        """False when a quick song would overfill a slow link, and a frame is better left out."""
        return self._sent_by - time.monotonic() < BURST_SECONDS

    def start_application_mode(self) -> None:
        if self._in_application_mode:
            # After SIGSTOP and SIGCONT, Textual would take raw mode for the one to go back to.
            self.suspend_application_mode()
            self._must_signal_resume = True
        self._in_application_mode = True
        self._file = sys.__stderr__ if os.isatty(2) else sys.__stdout__
        self._unicode = shows_unicode()
        super().start_application_mode()  # type: ignore[no-untyped-call]

    def stop_application_mode(self) -> None:
        self._in_application_mode = False
        super().stop_application_mode()

    def write(self, data: str) -> None:
        data = _LONG_BLANK.sub(_erase_and_skip, data)
        allowed = BYTES_A_SECOND * max(self._app.size.area / USUAL_CELLS, 1)
        self._sent_by = (
            max(self._sent_by, time.monotonic()) + len(data.encode(errors="replace")) / allowed
        )
        super().write(data if self._unicode else in_ascii(data))

    def run_input_thread(self) -> None:
        while not self.exit_event.is_set():
            try:
                return super().run_input_thread()
            except UnicodeDecodeError:
                continue  # an old-style mouse report after tmux is attached again, or Latin-1
        return None


def end_with_terminal() -> None:
    """End this process the moment its terminal goes; Textual would wait for ever to write to it.

    Nothing needs tidying: the engine sees its socket close, falls silent and saves the take.
    """

    def watch() -> None:
        terminal = select.poll()
        terminal.register(0, select.POLLHUP)
        if any(event & select.POLLHUP for _, event in terminal.poll()):
            os._exit(128 + signal.SIGHUP)

    threading.Thread(target=watch, name="hang-up", daemon=True).start()


def _erase_and_skip(blank: re.Match[str]) -> str:
    """Most of a scrolling line is blank, and this says so in ten bytes."""
    return f"{blank[1]}\x1b[{len(blank[2])}X\x1b[{len(blank[2])}C"
