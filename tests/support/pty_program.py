"""The real program on a pseudo-terminal, for what only a terminal shows: bytes, modes, signals."""

import fcntl
import os
import pty
import select
import signal
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

MAIN = (
    "import fcntl, termios; fcntl.ioctl(0, termios.TIOCSCTTY, 0);"
    "from collavoce.tui.cli import main; raise SystemExit(main())"
)
PATIENCE_SECONDS = 60


class Program:
    def __init__(self, *arguments, size=(100, 30), **environment):
        self.master, self.terminal = pty.openpty()
        self.output = b""
        fcntl.ioctl(self.terminal, termios.TIOCSWINSZ, struct.pack("4H", *reversed(size), 0, 0))
        self.modes = termios.tcgetattr(self.terminal)
        ignored = ("TMUX", "COLUMNS", "LINES", "NO_COLOR")
        inherited = {name: value for name, value in os.environ.items() if name not in ignored}
        self.process = subprocess.Popen(
            [sys.executable, "-c", MAIN, *map(str, arguments)],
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

    def wait_for(self, text):
        start, end = len(self.output), time.monotonic() + PATIENCE_SECONDS
        while text.encode() not in self.output[start:]:
            ended = self.process.poll() is not None
            assert self.read_for(0.02) or not ended, self.output[-3000:].decode(errors="replace")
            assert time.monotonic() < end, f"{text!r} never appeared"

    def wait_for_exit(self):
        end = time.monotonic() + PATIENCE_SECONDS
        while self.read_for(0.05) or self.process.poll() is None:
            assert time.monotonic() < end, "it did not exit"
        return self.process.returncode

    def left_terminal_as_it_was(self):
        on_main_screen = self.output.rfind(b"\x1b[?1049l") >= self.output.rfind(b"\x1b[?1049h")
        return on_main_screen and termios.tcgetattr(self.terminal) == self.modes

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    def children(self):
        lists = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return [int(pid) for path in lists for pid in path.read_text().split()]
