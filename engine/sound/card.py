"""One PortAudio stream, at the device's own rate and channel count, with a watchdog."""

import atexit
import math
import os
import statistics
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, Self

import numpy as np

from ..score.text import plain
from ..settings import read_settings
from ..units import Samples
from .card_lock import CardLock, Holder, raise_if_held
from .devices import (
    NOUNS,
    CardError,
    Device,
    Direction,
    cannot_start,
    choose_device,
    devices_of,
    import_sounddevice,
    list_devices,
    usual_device,
)
from .mixdown import Mixdown
from .native import muted_stderr

Process = Callable[[Samples], Samples]  # mono in, as many frames of stereo out

BUFFER_SECONDS = 0.04  # the least at which PulseAudio keeps up; JACK and Core Audio need no hint
STALLED_SECONDS = 2.0
STARTING_SECONDS = 4.0  # a suspended PulseAudio device is slow to wake
CLOSING_SECONDS = 1.0
# How long the audio thread may wait for the interpreter. Python's own 5 ms is half a block.
SWITCH_SECONDS = 0.0005
LAG_SECONDS = 0.03  # more than the least round trip, which is worth a gap in the sound to be rid of
SETTLING_SECONDS, RECENT_BLOCKS = 1.0, 21
OTHER_RATES = (48_000, 44_100, 96_000, 32_000, 22_050, 16_000, 8_000)
ANY_CHANNELS = 32  # ALSA's plug-ins, which take any count, claim this many or more
LOST = "The sound card stopped: it was unplugged, or its server ended or froze."


class Card:
    """Made by `open_card`. The stream is open, and silent until `start`."""

    def __init__(self, devices: dict[Direction, Device], holder: Holder) -> None:
        self.input, self.output = (devices[way].name if way in devices else "" for way in NOUNS)
        self.notes: list[str] = []  # on how the devices were chosen
        self.dropouts = 0
        self._system = next(iter(devices.values())).system
        self._process: Process | None = None
        self._failure: BaseException | None = None
        self._deadline: float | None = None
        self._flowing = False  # a block has come since the stream was last started
        self._reviving: threading.Thread | None = None
        self._delays: deque[float] = deque(maxlen=101)
        with ExitStack() as held:
            self._locks = []
            for name in dict.fromkeys(device.name for device in devices.values()):
                self._locks.append(CardLock(name, holder))
                held.callback(self._locks[-1].close)
            self._sounddevice = _fresh_portaudio()
            try:
                self._stream = self._open_stream(devices)
            except CardError:
                with muted_stderr():
                    _end_portaudio(self._sounddevice)
                raise
            self._held = held.pop_all()
        self._settled_at = 0.0
        self._least_delay = float(np.sum(self._stream.latency))  # until better is known
        self.rate = round(self._stream.samplerate)
        self._mixdown = Mixdown(self.rate, int(np.atleast_1d(self._stream.channels)[0]))

    def start(self, process: Process) -> None:
        """`process` runs on the audio thread. Calling this again swaps it between two blocks."""
        self._process = process
        if self._deadline is None:
            self._deadline = time.monotonic() + STARTING_SECONDS
            self._settled_at = time.monotonic() + SETTLING_SECONDS
            try:
                with muted_stderr():
                    self._stream.start()
            except self._sounddevice.PortAudioError as error:
                raise self._refused(error) from None

    def check(self) -> None:
        """PortAudio raises nothing when a device goes: the callbacks just stop."""
        if self._failure:
            raise self._failure
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise CardError(f"{LOST}\nPlug it in again, or restart the sound server.")
        if self._system == "ALSA" and self._flowing and (not self._stream.active or self._lags()):
            self._flowing = False
            self.dropouts += 1
            self._settled_at, self._least_delay = time.monotonic() + SETTLING_SECONDS, math.inf
            self._reviving = threading.Thread(target=self._revive, daemon=True)
            self._reviving.start()

    @property
    def round_trip_ms(self) -> float:
        """By the times of the newest blocks. `stream.latency` can be out by half."""
        if delays := [delay for delay in self._delays.copy() if 0 < delay < 5]:
            return 1000 * statistics.median(delays)
        return 1000 * float(np.sum(self._stream.latency))

    def warning(self) -> str | None:
        return self._mixdown.warning()

    def wanted(self) -> bool:
        """Whether another collavoce has asked for the card since this was last called."""
        knocks = [lock.knocked() for lock in self._locks]
        return any(knocks)

    def close(self) -> bool:
        """False if PortAudio hangs, as when JACK has gone. This process cannot use it again."""
        self._process = None
        closing = threading.Thread(target=self._shut_down, daemon=True)
        with self._held, muted_stderr():
            closing.start()
            closing.join(CLOSING_SECONDS)
        if closing.is_alive():
            atexit.unregister(self._sounddevice._exit_handler)
        return not closing.is_alive()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _lags(self) -> bool:
        """Through PulseAudio, each stall is added to the round trip for good."""
        if time.monotonic() < self._settled_at or len(self._delays) < RECENT_BLOCKS:
            return False
        delay = statistics.median(list(self._delays.copy())[-RECENT_BLOCKS:])
        self._least_delay = min(self._least_delay, delay)
        return delay > self._least_delay + LAG_SECONDS

    def _revive(self) -> None:
        """This empties the queues, and mends a stream that PortAudio 19.6 gave up at an underrun.

        If the device has really gone, it fails or hangs, and the deadline passes.
        """
        with suppress(self._sounddevice.PortAudioError):
            self._stream.abort()
            self._delays.clear()
            self._stream.start()

    def _shut_down(self) -> None:
        """PortAudio stays JACK's client until it ends, and JACK stalls for one that just goes."""
        if self._reviving:
            self._reviving.join()
        self._stream.close()
        _end_portaudio(self._sounddevice)

    def _open_stream(self, devices: dict[Direction, Device]) -> Any:
        sounddevice = self._sounddevice
        kind, callback = {
            ("input", "output"): (sounddevice.Stream, self._duplex),
            ("input",): (sounddevice.InputStream, self._listen),
            ("output",): (sounddevice.OutputStream, self._play),
        }[tuple(devices)]
        known = [(device.name, device.system) for device in devices_of(sounddevice)]
        refusals = []
        try:
            indexes = [known.index((device.name, device.system)) for device in devices.values()]
        except ValueError:
            raise self._refused("it has gone") from None
        for rate in dict.fromkeys([*(device.rate for device in devices.values()), *OTHER_RATES]):
            for channels in _channel_counts(devices):
                try:
                    with muted_stderr():
                        return kind(
                            device=_one_or_two(indexes),
                            channels=_one_or_two(channels),
                            samplerate=rate,
                            dtype="float32",
                            latency=BUFFER_SECONDS if self._system == "ALSA" else "low",
                            callback=callback,
                        )
                except sounddevice.PortAudioError as error:
                    refusals.append(error)
        raise self._refused(refusals[0])

    def _refused(self, reason: object) -> CardError:
        names = " with ".join(
            f'"{plain(n)}"' for n in dict.fromkeys([self.input, self.output]) if n
        )
        cause = plain(str(reason).partition(": ")[2] or str(reason)).partition(" [")[0]
        return CardError(
            f"The sound card {names} cannot be opened: {cause}.\n"
            "Choose another with --input and --output, or run `collavoce doctor`."
        )

    def _duplex(self, heard: Samples, out: Samples, frames: int, times: Any, flags: Any) -> None:
        delay = times.outputBufferDacTime - times.inputBufferAdcTime
        if self._system == "JACK":  # measured with a loop: its times are one block too far apart
            delay -= frames / self.rate
        self._delays.append(delay)
        self._block(self._mixdown.process(heard), out, flags)

    def _listen(self, heard: Samples, frames: int, times: Any, flags: Any) -> None:
        self._block(self._mixdown.process(heard), np.empty((frames, 2), np.float32), flags)

    def _play(self, out: Samples, frames: int, times: Any, flags: Any) -> None:
        self._block(np.zeros(frames, np.float32), out, flags)

    def _block(self, microphone: Samples, out: Samples, flags: Any) -> None:
        self._deadline, self._flowing = time.monotonic() + STALLED_SECONDS, True
        if flags and (flags.input_overflow or flags.output_underflow):  # the others come in priming
            self.dropouts += 1
        out.fill(0)  # it arrives holding whatever was there
        if (process := self._process) and len(microphone):
            try:
                out[:, :2] = process(microphone)[:, : out.shape[1]]
            except Exception as error:  # it would be printed over the screen, and lost
                self._failure, self._process = error, None


def open_card(
    input: str | None = None,
    output: str | None = None,
    *,
    listen: bool = True,
    play: bool = True,
    holder_pid: int | None = None,
) -> Card:
    """Each device is a piece of a name, None for the remembered one, or "" for the default."""
    settings, notes = read_settings()[0], []
    wanted: dict[Direction, tuple[bool, str | None, str | None]] = {
        "input": (listen, input, settings.input),
        "output": (play, output, settings.output),
    }
    try:
        found, devices = list_devices(), {}
        for way, (needed, asked, remembered) in wanted.items():
            if not needed:
                continue
            if asked is not None:
                devices[way] = choose_device(found, way, asked)
                continue
            devices[way] = usual_device(found, way, remembered)
            if remembered and remembered != devices[way].name:
                notes.append(
                    f'The {NOUNS[way]} "{plain(remembered)}" is not there. '
                    f'Using "{plain(devices[way].name)}".'
                )
    except CardError:
        raise_if_held()
        raise
    card = Card(devices, Holder.now(holder_pid or os.getpid()))
    card.notes = notes
    return card


def _fresh_portaudio() -> Any:
    """PortAudio sees new devices only when started again, which sounddevice keeps private."""
    started_before = "sounddevice" in sys.modules
    sounddevice = import_sounddevice()
    if started_before:
        with muted_stderr():
            _end_portaudio(sounddevice)
        try:
            sounddevice._initialize()
        except sounddevice.PortAudioError as error:
            raise cannot_start(error) from None
    return sounddevice


def _end_portaudio(sounddevice: Any) -> None:
    with suppress(sounddevice.PortAudioError):  # if it has ended already
        sounddevice._terminate()


def _channel_counts(devices: dict[Direction, Device]) -> list[tuple[int, ...]]:
    """The devices' own counts, then stereo, then a mono microphone."""
    most = [device.channels[way] for way, device in devices.items()]
    own = tuple(count if count < ANY_CHANNELS else 2 for count in most)
    stereo = tuple(min(count, 2) for count in most)
    return list(dict.fromkeys([own, stereo, (1, *stereo[1:]), tuple(most)]))


def _one_or_two(values: list[int] | tuple[int, ...]) -> int | tuple[int, ...]:
    return values[0] if len(values) == 1 else tuple(values)
