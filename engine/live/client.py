"""The screen's end of the engine. It has no threads and never waits, except to close."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from typing import Self

from msgspec.structs import replace

from .. import places
from ..errors import CollavoceError
from ..settings import changing_settings, read_settings
from .messages import (
    Alive,
    Check,
    Failed,
    Leaving,
    Notice,
    Open,
    Opened,
    Report,
    Request,
    SetRecording,
    Status,
    TakeSaved,
    way_back,
)
from .wire import Wire

News = Opened | Failed | Notice | TakeSaved

ALIVE_SECONDS = 1.0
HUNG_SECONDS = 15.0  # an engine with a song open reports many times a second
CLOSING_SECONDS = 3.0
MOST_DEATHS_A_MINUTE = 4
DIED = "The engine stopped unexpectedly, and is starting again. The take so far is kept."


class Engine:
    """Make it early: the process loads its libraries while the screen starts.

    If the engine dies or loses the sound card, `poll` starts another, stopped at the same phrase.
    Meanwhile `status.trouble` says what happened.
    """

    def __init__(self) -> None:
        self.status: Status | None = None  # the newest; None until a song is open
        self._song: Open | None = None
        self._asked: list[Open] = []  # not answered yet
        self._switches: dict[type, Check | SetRecording] = {}  # for the next engine too
        self._deaths: list[float] = []
        self._leaving: Leaving | None = None
        self._resting = False
        self._alive_at = self._heard_at = 0.0
        self._launch()

    @property
    def pid(self) -> int:
        return self._process.pid

    def send(self, request: Request) -> None:
        if self._resting:
            self._go_on()
        if isinstance(request, Open):
            request = replace(request, path=request.path.resolve())
            self._asked.append(request)
        elif isinstance(request, Check | SetRecording):
            self._switches[type(request)] = request
        try:
            self._wire.send(request)
        except UnicodeEncodeError:
            self._asked.pop()
            raise CollavoceError("An option is not valid UTF-8.\nType it again.") from None

    def change(self, **choices: str | int | float | None) -> None:
        """Open the song again at the same phrase, with another part, verse, input or output."""
        if self._song:
            song = self._as_it_stands(self._song)
            if "part" in choices:
                choices.setdefault("verse", None)  # the new part may have fewer
            self.send(replace(song, choices=song.choices | choices, patient=False))

    def poll(self) -> list[News]:
        """Call this at least once a second. It brings `status` up to date."""
        if self._resting:
            return []
        now = time.monotonic()
        if now - self._alive_at > ALIVE_SECONDS and not self._wire.backed_up:
            self._alive_at = now
            self._wire.send(Alive())
        self._wire.flush()
        reports = self._wire.receive()
        if reports or self._asked or not self._song:
            self._heard_at = now
        news = [item for report in reports for item in self._take(report)]
        if self._wire.ended or now - self._heard_at > HUNG_SECONDS:
            news += self._replace_engine(now)
        return news

    def close(self, *, dropped: bool = False) -> None:
        """Returns when the take is saved. After `dropped`, the next start offers to go on."""
        self._wire.connection.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(CLOSING_SECONDS if self._song else 0)
        self._end_process()
        # One that is still waiting for the card must not forget the place of the one that has it.
        if self._song and not dropped and not (self.status and self.status.trouble):
            _forget_place(self._song)
        self._song, self._resting = None, True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type | None, *_: object) -> None:
        self.close(dropped=error_type is not None)

    def _launch(self) -> None:
        # A pair of sockets has no name, so no other process, of any user, can connect to it.
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", str(__package__), str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # out of reach of the terminal's Ctrl+Z and hang-up
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            )
        self._wire: Wire[Report] = Wire(ours, Report)
        self._held: list[News] = []
        self._alive_at = self._heard_at = time.monotonic()

    def _end_process(self) -> None:
        self._wire.connection.close()
        if self._process.returncode is None:
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()

    def _take(self, report: Report) -> list[News]:
        """An Opened, and the news after it, wait for the first status of that song."""
        match report:
            case Status():
                self.status = report
            case Leaving():
                self._leaving = report
            case _:
                self._held.append(report)
        if not isinstance(report, Status) and any(isinstance(n, Opened) for n in self._held):
            return []
        news, self._held = self._held, []
        for item in news:
            if isinstance(item, Opened | Failed) and self._asked:
                asked = self._asked.pop(0)
                self._song = asked if isinstance(item, Opened) else self._song
        return news

    def _replace_engine(self, now: float) -> list[News]:
        self._end_process()
        leaving, self._leaving = self._leaving, None
        self._resting = True
        if leaving is None:
            self._deaths = [now, *(then for then in self._deaths if now - then < 60)]
        if leaving is None and len(self._deaths) >= MOST_DEATHS_A_MINUTE:
            text = f"The engine keeps stopping.\nSee {places.engine_log()} and `collavoce doctor`."
            self._asked.clear()
            self._show_trouble(text)
            return [Failed(text)]
        self._show_trouble(leaving.text if leaving else DIED)
        if leaving and leaving.until_asked and not self._asked:
            return []
        self._go_on()
        return [Notice(leaving.text if leaving else DIED)]

    def _show_trouble(self, text: str) -> None:
        if status := self.status:
            stopped = replace(status.snapshot, state="ready", beat=status.resume_beat, midi=None)
            self.status = replace(
                status, snapshot=stopped, trouble=text, no_microphone=True, playback_seconds=None
            )

    def _go_on(self) -> None:
        self._resting = False
        self._launch()
        unanswered, self._asked = self._asked, []
        if self._song:
            self.send(self._as_it_stands(self._song))
        for request in [*unanswered[-1:], *self._switches.values()]:
            self.send(request)

    def _as_it_stands(self, song: Open) -> Open:
        if self.status is None:
            return song
        status = self.status
        choices = song.choices | {"part": status.options.part, "verse": status.options.verse}
        first = way_back(status.snapshot, status.resume_beat)
        return replace(song, choices=choices, first=first, patient=True)


def _forget_place(song: Open) -> None:
    resume = read_settings()[0].resume
    if resume and resume.path == song.path and not song.demo:
        with suppress(CollavoceError), changing_settings() as settings:
            settings.resume = None
