"""The engine's one thread that writes to disk: takes and settings, in the order asked."""

import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from ..errors import CollavoceError
from ..settings import Settings, changing_settings
from ..takes.recorder import Recorder
from ..takes.store import mark_unlearnt
from .messages import Notice, TakeSaved
from .song import Song

WRITE_SECONDS = 0.25  # a crash loses no more of a take than this


class Scribe:
    def __init__(self) -> None:
        self.news: deque[Notice | TakeSaved] = deque()
        self._thread = ThreadPoolExecutor(1)
        self._jobs: deque[Future[None]] = deque()
        self._written_at = 0.0
        self._last_fault = ""

    def recorder(self, song: Song, rate: int) -> Recorder:
        return Recorder(song.score, song.path, rate, self._saved, self._say)

    def tend(self, recorder: Recorder | None) -> None:
        while self._jobs and self._jobs[0].done():
            self._jobs.popleft().result()  # a bug on that thread must not pass in silence
        if recorder and not self._jobs and time.monotonic() - self._written_at > WRITE_SECONDS:
            self._written_at = time.monotonic()
            self.do(recorder.write)

    def remember(self, change: Callable[[Settings], None]) -> None:
        self.do(lambda: self._change_settings(change))

    def settings_fault(self, text: str) -> None:
        """Said once, since every change meets it again."""
        if text != self._last_fault:
            self._last_fault = text
            self._say(f"Settings are not being kept. {text}")

    def do(self, job: Callable[[], None]) -> None:
        self._jobs.append(self._thread.submit(job))

    def wait(self) -> None:
        self._thread.submit(lambda: None).result()

    def _change_settings(self, change: Callable[[Settings], None]) -> None:
        try:
            with changing_settings() as settings:
                change(settings)
        except CollavoceError as error:
            self.settings_fault(str(error))

    def _saved(self, take: Path, finished: bool) -> None:
        mark_unlearnt(take, True)
        self.news.append(TakeSaved(take, finished))

    def _say(self, text: str) -> None:
        self.news.append(Notice(text))
