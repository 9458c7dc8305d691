"""The real program on a pseudo-terminal, for what only a terminal shows: bytes, modes, signals."""

import fcntl
import os
import pty
import re
import select
import signal
import struct
import subprocess
import sys
import termios
import time

from support.processes import children

COLLAVOCE = [sys.executable, "-c", "from collavoce.tui.cli import main; raise SystemExit(main())"]
_TAKE_THE_TERMINAL = (
    "import fcntl, os, sys, termios; fcntl.ioctl(0, termios.TIOCSCTTY, 0);"
    "os.execvp(sys.argv[1], sys.argv[1:])"
)
PATIENCE_SECONDS = 60


class Program:
    def __init__(self, *arguments, command=COLLAVOCE, size=(100, 30), **environment):
        self.master, self.terminal = pty.openpty()
        self.output = b""
        fcntl.ioctl(self.terminal, termios.TIOCSWINSZ, struct.pack("4H", *reversed(size), 0, 0))
        self.modes = termios.tcgetattr(self.terminal)
        ignored = ("TMUX", "COLUMNS", "LINES", "NO_COLOR")
        inherited = {name: value for name, value in os.environ.items() if name not in ignored}
        self.process = subprocess.Popen(
            [sys.executable, "-S", "-c", _TAKE_THE_TERMINAL, *command, *map(str, arguments)],
            stdin=self.terminal,
            stdout=self.terminal,
            stderr=self.terminal,
            start_new_session=True,
            env={**inherited, "TERM": "xterm-256color", "LANG": "C.UTF-8", **environment},
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for pid in self.children():
            os.kill(pid, signal.SIGKILL)
        self.process.kill()
        self.process.wait()
        self.hang_up()
        os.close(self.terminal)

    def type(self, keys):
        os.write(self.master, keys)

    def read_for(self, seconds):
        """What it writes in that time."""
        start, end = len(self.output), time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            if select.select([self.master], [], [], left)[0]:
                self.output += os.read(self.master, 1 << 16)
        return self.output[start:]

    def read_until(self, condition):
        end = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            ended = self.process.poll() is not None
            alive = (self.read_for(0.02) or not ended) and time.monotonic() < end
            assert alive or condition(), self._last_words()

    def _last_words(self):
        lines = re.sub(rb"\x1b\[\d+;\d+H", b"\n", self.output[-8000:])
        return re.sub(rb"\x1b\[[\d;?]*\w", b"", lines).decode(errors="replace")

    def wait_for(self, *texts):
        start = len(self.output)
        self.read_until(lambda: all(text.encode() in self.output[start:] for text in texts))

    def wait_for_exit(self):
        self.read_until(lambda: self.process.poll() is not None)
        self.read_for(0.05)
        return self.process.returncode

    def quit(self):
        self.type(b"q")
        assert self.wait_for_exit() == 0

    def left_terminal_as_it_was(self):
        on_main_screen = self.output.rfind(b"\x1b[?1049l") >= self.output.rfind(b"\x1b[?1049h")
        return on_main_screen and termios.tcgetattr(self.terminal) == self.modes

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    def children(self):
        return children(self.process.pid) if self.process.poll() is None else []
