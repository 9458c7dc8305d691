"""The delay from loudspeaker to microphone, measured with four short sweeps."""

import statistics

import numpy as np

from ...hearing.observation import RATE
from ...units import Samples
from .loop import Loop
from .meter import ZEROS, Meter
from .readings import Reading, delay_warning

SWEEPS = 4
SWEEP_SECONDS = 0.12
SWEEP_HZ = (400.0, 3600.0)  # what the smallest loudspeaker plays, and any microphone hears
SWEEP_PEAK = 0.25
LEAST_AGREEING = 3  # a card may swallow the first as it starts, and a cough may cover one
AGREEMENT_MS = 6.0
LEAST_CLARITY = 8.0  # noise alone gives about 4
REFLECTION_MS = 30  # a wall can be louder than the direct sound, but never earlier

UNHEARD = (
    "The microphone cannot hear the loudspeaker, as with headphones, so the sound card's own "
    "timing is used. To measure it, turn up the volume or hold a headphone to the microphone."
)
MUTED = "So it cannot hear the loudspeaker, and the sound card's own timing is used."
UNSTEADY = (
    "The sweeps were heard, but not with one steady delay, so the sound card's own timing is "
    "used. Close other programs, keep the room quiet and try again."
)


class RoundTrip:
    """A sweep a second. They rise and fall in turn, so a late one is not taken for the next."""

    def __init__(self, rate: int) -> None:
        rising = _sweep(rate)
        self._sound = np.zeros((SWEEPS, rate), np.float32)
        self._sound[0::2, : len(rising)] = rising
        self._sound[1::2, : len(rising)] = rising[::-1]
        self._frame = 0
        self._meter = Meter(rate)
        self._loop = Loop(rate, RATE)
        self._seconds: list[Samples] = []  # each of them heard, then played
        self._delays_ms: list[float | None] = []

    def process(self, block: Samples) -> Samples:
        played = np.zeros((len(block), 2), np.float32)
        due = self._sound.reshape(-1, 1)[self._frame : self._frame + len(block)]
        played[: len(due)] = due
        self._frame += len(block)
        self._meter.hear(block)
        if len(self._seconds) < SWEEPS:
            self._seconds += self._loop.pieces(block, played[:, 0])
        return played

    def reading(self) -> Reading:
        """The matching is done here, since on the audio thread it would cause a dropout."""
        for heard_and_played in self._seconds[len(self._delays_ms) : SWEEPS]:
            self._delays_ms.append(_delay_ms(*heard_and_played))
        levels = self._meter.reading().levels
        if len(self._delays_ms) < SWEEPS:
            progress = min(1.0, self._frame / self._sound.size)
            return Reading(levels=levels, prompt="Stay quiet for four chirps.", progress=progress)
        heard = [delay for delay in self._delays_ms if delay is not None]
        delay_ms = _agreed(heard)
        if delay_ms is None:
            unheard = [ZEROS, MUTED] if levels.advice == ZEROS else [UNHEARD]
            findings = [UNSTEADY] if len(heard) >= LEAST_AGREEING else unheard
        else:
            findings = [f"The round trip takes {delay_ms:.0f} ms."]
            findings += filter(None, [delay_warning(delay_ms)])
        return Reading(
            levels=levels,
            progress=1.0,
            done=True,
            passed=delay_ms is not None and not delay_warning(delay_ms),
            findings=tuple(findings),
            round_trip_ms=delay_ms,
        )


def _sweep(rate: int) -> Samples:
    frames = round(SWEEP_SECONDS * rate)
    phase = 2 * np.pi * np.cumsum(np.linspace(*SWEEP_HZ, frames)) / rate
    return np.asarray(SWEEP_PEAK * np.sqrt(np.hanning(frames)) * np.sin(phase), np.float32)


def _delay_ms(heard: Samples, played: Samples) -> float | None:
    """Where the sweep's phases line up. Its loudness plays no part, so neither does hum."""
    size = 2 * RATE
    product = np.fft.rfft(heard, size) * np.fft.rfft(played, size).conj()
    product = product[round(SWEEP_HZ[0] * size / RATE) : round(SWEEP_HZ[1] * size / RATE)]
    match = np.abs(np.fft.ifft(product / (np.abs(product) + 1e-12), size)[:RATE])
    best = int(match.argmax())
    # Against its own neighbourhood, since a bang or a late sweep raises a whole stretch.
    around = match[max(0, best - RATE // 20) : best + RATE // 20]
    if match[best] <= LEAST_CLARITY * np.median(around):
        return None
    start = max(0, best - REFLECTION_MS * RATE // 1000)
    first = start + int(np.argmax(match[start : best + 1] > 0.6 * match[best]))
    return 1000 * (first + int(match[first : first + RATE // 2000].argmax())) / RATE


def _agreed(delays_ms: list[float]) -> float | None:
    for candidate in delays_ms:
        near = [delay for delay in delays_ms if abs(delay - candidate) <= AGREEMENT_MS]
        if len(near) >= LEAST_AGREEING:
            return statistics.median(near)
    return None
