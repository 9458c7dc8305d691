"""What drives the stage: the sound card, or a silent clock while there is none."""

import os
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..sound.card import Card, Process, open_card
from ..sound.card_lock import CardBusyError
from ..sound.devices import CardError

RETRY_SECONDS = (0.5, 4.0)  # at first and at last: looking for a card costs a fifth of a second


class Wanted(NamedTuple):
    input: str | None  # as `open_card` takes them
    output: str | None
    microphone: bool  # without one, a loudspeaker is welcome but not needed


class PortAudioStuckError(Exception):
    """Only a new process can open a card now."""


class Clock:
    """Calls for a block in real time, with nothing plugged in."""

    rate = 48_000
    BLOCK_FRAMES = 960
    LONGEST_LAG_SECONDS = 1.0  # after a longer stall, the time is let go rather than made up

    def __init__(self) -> None:
        self._process: Process | None = None
        self._failure: Exception | None = None
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self, process: Process) -> None:
        self._process = process
        if self._thread.ident is None:
            self._thread.start()

    def check(self) -> None:
        if self._failure:
            raise self._failure

    def close(self) -> bool:
        self._closed.set()
        if self._thread.is_alive():
            self._thread.join()
        return True

    def _run(self) -> None:
        silence, due = np.zeros(self.BLOCK_FRAMES, np.float32), time.monotonic()
        try:
            while self._process and not self._closed.wait(due - time.monotonic()):
                self._process(silence)
                due = max(due, time.monotonic() - self.LONGEST_LAG_SECONDS)
                due += self.BLOCK_FRAMES / self.rate
        except Exception as error:
            self._failure = error


class Rig:
    def __init__(self) -> None:
        self.driver: Card | Clock = Clock()
        self.trouble = ""  # why the wanted card is not there; it is asked for again and again
        self.notes: list[str] = []
        self._wanted: Wanted | None = None
        self._opener = ThreadPoolExecutor(1)
        self._attempt: Future[Card] | None = None
        self._busy: CardBusyError | None = None
        self._retry_at = self._retry_seconds = 0.0

    @property
    def card(self) -> Card | None:
        return self.driver if isinstance(self.driver, Card) else None

    def want(self, wanted: Wanted, *, patient: bool) -> None:
        """If this raises CardError, the card wanted before comes back by itself."""
        if wanted == self._wanted:
            return
        self.close()  # first, since ALSA opens a device only once
        try:
            self._use(_open(wanted))
        except CardError as error:
            if wanted.microphone and not (patient or isinstance(error, CardBusyError)):
                self.trouble = str(error) if self._wanted else ""
                raise
            self._do_without(wanted, error)
        self._wanted = wanted

    def tend(self) -> None:
        """Raises CardError if the card has stopped."""
        self.driver.check()
        if not (self.trouble and self._wanted):
            return
        if self._attempt is None and time.monotonic() > self._retry_at:
            self._attempt = self._opener.submit(_open, self._wanted, self._busy)
        elif self._attempt and self._attempt.done():
            attempt, self._attempt = self._attempt, None
            try:
                self._use(attempt.result())
                self.notes.append("The sound card is ready.")
            except CardError as error:
                self._do_without(self._wanted, error)

    def close(self) -> None:
        attempt, self._attempt = self._attempt, None
        if attempt:
            with suppress(CardError):
                attempt.result().close()
        self._use(Clock())

    def _use(self, driver: Card | Clock) -> None:
        if not self.driver.close():
            raise PortAudioStuckError
        self.driver, self.trouble = driver, ""
        if isinstance(driver, Card):
            self.notes += driver.notes
            self._busy, self._retry_seconds = None, 0.0

    def _do_without(self, wanted: Wanted, error: CardError) -> None:
        self.trouble = str(error) if wanted.microphone else ""
        self._busy = error if isinstance(error, CardBusyError) else None
        soonest, latest = RETRY_SECONDS
        self._retry_seconds = min(max(1.2 * self._retry_seconds, soonest), latest)
        self._retry_at = time.monotonic() + (soonest if self._busy else self._retry_seconds)
        if not wanted.microphone:
            self.notes.append(f"Playing silently. {str(error).splitlines()[0]}")


def _open(wanted: Wanted, busy: CardBusyError | None = None) -> Card:
    if busy:
        busy.raise_if_still_held()
    return open_card(wanted.input, wanted.output, listen=wanted.microphone, holder_pid=os.getppid())
