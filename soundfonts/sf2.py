"""Writes one looped instrument in the SoundFont 2.01 format. Numbers are from its section 8."""

import math
import struct
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

GUARD_FRAMES = 46  # the format asks for this many zeros after each sample
FROM_SOFTNESS = 0x0102  # a modulator's source: velocity, from loud down to soft


class Generator(IntEnum):
    CUTOFF = 8
    DECAY = 36
    SUSTAIN = 37
    RELEASE = 38
    INSTRUMENT = 41
    KEYS = 43
    SAMPLE = 53
    LOOPED = 54


class Zone(NamedTuple):
    samples: NDArray[np.int16]
    rate: int
    loop: range
    midi: int
    keys: range
    decay_db_per_second: float
    release_db_per_second: float
    cutoff_hz: tuple[float, float]  # at the softest and the loudest


def soundfont(name: str, zones: Sequence[Zone]) -> bytes:
    """A file with `zones` as program 0."""
    sound = headers = bags = modulators = generators = b""
    for number, zone in enumerate(zones):
        start = len(sound) // 2
        marks = (start + n for n in (0, len(zone.samples), zone.loop.start, zone.loop.stop))
        label = f"{name} {zone.midi}".encode()
        headers += struct.pack("<20s5IBbHH", label, *marks, zone.rate, zone.midi, 0, 0, 1)
        sound += np.pad(zone.samples, (0, GUARD_FRAMES)).astype("<i2").tobytes()
        bags += _pair(len(generators) // 4, number)
        darkening = _cents(zone.cutoff_hz[0] / zone.cutoff_hz[1])
        modulators += struct.pack("<HHhHH", FROM_SOFTNESS, Generator.CUTOFF, darkening, 0, 0)
        generators += b"".join(_pair(*pair) for pair in _generators(zone, number))
    info = (
        _chunk(b"ifil", _pair(2, 1)),
        _chunk(b"isng", b"EMU8000\0"),
        _chunk(b"INAM", struct.pack("20s", name.encode())),
    )
    tables = (  # each ends with a closing record
        _chunk(b"phdr", struct.pack("<20s18x20s4xH12x", name.encode(), b"EOP", 1)),
        _chunk(b"pbag", _pair(0, 0), _pair(1, 0)),
        _chunk(b"pmod", bytes(10)),
        _chunk(b"pgen", _pair(Generator.INSTRUMENT, 0), bytes(4)),
        _chunk(b"inst", struct.pack("<20sH20sH", name.encode(), 0, b"EOI", len(zones))),
        _chunk(b"ibag", bags, _pair(len(generators) // 4, len(zones))),
        _chunk(b"imod", modulators, bytes(10)),
        _chunk(b"igen", generators, bytes(4)),
        _chunk(b"shdr", headers, struct.pack("46s", b"EOS")),
    )
    return _chunk(
        b"RIFF",
        b"sfbk",
        _chunk(b"LIST", b"INFO", *info),
        _chunk(b"LIST", b"sdta", _chunk(b"smpl", sound)),
        _chunk(b"LIST", b"pdta", *tables),
    )


def _generators(zone: Zone, sample: int) -> list[tuple[Generator, int]]:
    """The keys must come first and the sample last. An envelope's time is for a fall of 100 dB."""
    return [
        (Generator.KEYS, zone.keys[0] | zone.keys[-1] << 8),
        (Generator.CUTOFF, _cents(zone.cutoff_hz[1] / 8.176)),
        (Generator.DECAY, _cents(100 / zone.decay_db_per_second)),
        (Generator.SUSTAIN, 1440),  # none
        (Generator.RELEASE, _cents(100 / zone.release_db_per_second)),
        (Generator.LOOPED, 1),
        (Generator.SAMPLE, sample),
    ]


def _cents(ratio: float) -> int:
    return round(1200 * math.log2(ratio))


def _pair(first: int, second: int) -> bytes:
    return struct.pack("<Hh", first, second)


def _chunk(kind: bytes, *parts: bytes) -> bytes:
    body = b"".join(parts)
    return kind + struct.pack("<I", len(body)) + body
