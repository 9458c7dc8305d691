"""Level, noise floor and pitch, from the samples heard so far."""

from collections.abc import Iterator

import numpy as np

from ..units import SILENCE_DB, Samples, hz_to_midi, power_to_db
from . import _pitch
from .floor import NoiseFloor
from .observation import HOP, HOP_SECONDS, RATE, WINDOW, Observation

SOUNDING_ABOVE_FLOOR_DB = 9.0
QUIETEST_SOUND_DB = -90.0
CLEAR_PERIODICITY = 0.6
MAINS_HARMONICS_HZ = (100, 120, 150, 180)


class Ear:
    def __init__(self) -> None:
        self._window = np.zeros(WINDOW, np.float32)
        self._filter_memory = np.zeros(2)
        self._floor = NoiseFloor()
        self._hops = 0
        self._last_power = 0.0

    def hear(self, hop: Samples, echo_db: float = SILENCE_DB) -> Observation:
        """Take the next HOP samples at RATE, in which our own sound may be as loud as `echo_db`."""
        hop = np.ascontiguousarray(hop, np.float32)
        power = _pitch.append(self._window, hop, self._filter_memory)
        level_db = power_to_db((power + (self._last_power or power)) / 2)  # a bass needs 20 ms
        self._last_power = power
        self._hops += 1

        period, periodicity = _pitch.period(self._window)
        hz = RATE / period
        pitched = periodicity > CLEAR_PERIODICITY
        noise_db = self._floor.update(level_db, tonal=pitched and not _is_mains_hum(hz))
        floor_db = max(noise_db, echo_db)
        sounding = level_db > max(floor_db + SOUNDING_ABOVE_FLOOR_DB, QUIETEST_SOUND_DB)
        midi = hz_to_midi(hz) if pitched and sounding else None
        seconds = self._hops * HOP_SECONDS
        return Observation(seconds, self._window, level_db, floor_db, sounding, midi, periodicity)


def observations(samples: Samples) -> Iterator[Observation]:
    """A whole recording at RATE, heard a hop at a time."""
    ear = Ear()
    return map(ear.hear, samples[: len(samples) // HOP * HOP].reshape(-1, HOP))


def _is_mains_hum(hz: float) -> bool:
    return hz < MAINS_HARMONICS_HZ[-1] + 1 and any(abs(hz - hum) < 1 for hum in MAINS_HARMONICS_HZ)
