"""Kuhn's filter-bank pitch detector, and what it reports for a written note (chapter 4)."""

import numpy as np
from numpy.typing import NDArray

from ...hearing.observation import RATE, WINDOW
from ...units import Floats, Ints, Samples, hz_to_midi, midi_to_hz

BLOCK = 533  # samples: 33 ms
FILTER_ORDER = 6  # Butterworth
STRONG_SHARE = 0.25  # of the loudest filter's output
LOW_CUT_HZ, LOW_CUT_ORDER = 75.0, 3  # his mixer's 18 dB an octave
BASS_BOOST_HZ, BASS_BOOST_DB = 220.0, 15.0  # his mixer's, read as a shelf
LOWEST_MIDI, HIGHEST_MIDI = 38, 86  # he sets the range by hand; any octave counts here
DOWNSAMPLING = 2

# Table 4-1 for a sung pitch 0, 1, ... 11 semitones above the written one, in any octave.
OFFSET_PROBABILITY = np.array(
    [0.5884, 0.1022, 0.0068, 0.0012, 0.0006, 0.0001, 0.0045, 0.0075, 0.0075, 0.0125, 0.0383, 0.2033]
)
REST_PROBABILITY = 0.0001
REST = -1  # in place of a written pitch


def pitch_likelihood(sung_midi: int, written: Ints) -> Floats:
    return np.where(
        written == REST, REST_PROBABILITY, OFFSET_PROBABILITY[(sung_midi - written) % 12]
    )


def _butterworth(s: NDArray[np.complex128], order: int) -> NDArray[np.complex128]:
    """The low-pass response at `s`, which is i times frequency over cutoff."""
    poles = np.exp(1j * np.pi * (2 * np.arange(order) + order + 1) / (2 * order))
    return np.asarray(1 / np.prod(s[..., None] - poles, axis=-1))


def _mixer(hz: Floats) -> NDArray[np.complex128]:
    boost = 1 + (10 ** (BASS_BOOST_DB / 20) - 1) * _butterworth(1j * hz / BASS_BOOST_HZ, 1)
    return np.asarray(boost * _butterworth(LOW_CUT_HZ / (1j * np.maximum(hz, 1e-3)), LOW_CUT_ORDER))


_HZ = np.fft.rfftfreq(WINDOW, 1 / RATE)[: WINDOW // (2 * DOWNSAMPLING) + 1].astype(np.float64)
_CUTOFFS = np.array([midi_to_hz(midi) for midi in range(LOWEST_MIDI + 6, HIGHEST_MIDI + 7, 6)])
_BANK = _mixer(_HZ) * _butterworth(1j * _HZ / _CUTOFFS[:, None], FILTER_ORDER)


def detect_pitch(samples: Samples) -> float | None:
    """The fundamental of the newest BLOCK. The filters settle on the samples before it."""
    outputs = np.fft.irfft(np.fft.rfft(samples)[: len(_HZ)] * _BANK)[:, -BLOCK // DOWNSAMPLING :]
    peaks = np.abs(outputs).max(axis=1)
    lowest = int(np.argmax(peaks >= STRONG_SHARE * peaks.max()))
    for output, cutoff in zip(outputs[lowest : lowest + 2], _CUTOFFS[lowest:], strict=False):
        hz = _zero_crossing_hz(output)
        if 0 < hz < cutoff:
            return hz_to_midi(hz)
    return None


def _zero_crossing_hz(wave: Floats) -> float:
    before = np.flatnonzero(np.signbit(wave[:-1]) != np.signbit(wave[1:]))
    periods = (len(before) - 1) // 2
    if periods < 1 or not wave.any():
        return 0.0
    ends = before[[0, 2 * periods]]
    first, last = ends + wave[ends] / (wave[ends] - wave[ends + 1])
    return float(periods * RATE / DOWNSAMPLING / (last - first))
