"""The spectral envelope, and how likely it is under each phoneme (chapter 5)."""

from pathlib import Path

import numpy as np

from ...hearing.observation import RATE
from ...units import Floats, Samples
from ..fitted import Arrays

PRE_EMPHASIS = 0.95
REGIONS, REGION_SAMPLES = 4, 133  # of 8 ms each
TRANSFORM = 512
LOWEST_HZ, PARTITION_RATIO, PARTITIONS = 187.5, 1.25, 15  # about thirds of an octave, to 5.3 kHz
CODEBOOK_ENTRIES = 128
BUNDLED = Path(__file__).with_name("grubb.npz")

_HAMMING = np.hamming(REGION_SAMPLES)
_EDGES = np.ceil(LOWEST_HZ * PARTITION_RATIO ** np.arange(PARTITIONS + 1) * TRANSFORM / RATE)
_FIRST, _LAST = int(_EDGES[0]), int(_EDGES[-1])


def spectral_envelope(block: Samples) -> Floats:
    """The greatest log power in each partition, for a block of 533 samples (section 5.2)."""
    regions = (block[1:] - PRE_EMPHASIS * block[:-1]).reshape(REGIONS, REGION_SAMPLES)
    spectra = np.fft.rfft(regions * _HAMMING, TRANSFORM)[:, _FIRST:_LAST]
    log_power = np.log(np.abs(spectra) ** 2 + 1e-20).mean(axis=0)
    envelope: Floats = np.maximum.reduceat(log_power, _EDGES[:-1].astype(int) - _FIRST)
    return envelope - float(log_power.mean())  # so that loudness does not matter


def quantise(envelopes: Floats, codebook: Floats) -> np.ndarray:
    """The nearest entry to each."""
    return np.asarray(np.argmin((codebook**2).sum(axis=1) - 2 * envelopes @ codebook.T, axis=-1))


class EnvelopeModel:
    def __init__(self, fitted: Arrays) -> None:
        self._codebook = fitted["codebook"].astype(np.float64)
        phones = fitted["probabilities"].astype(np.float64)
        # By phoneme and entry. The last row is for rests and wordless notes, and says nothing.
        self.probabilities = np.vstack((phones, np.full(CODEBOOK_ENTRIES, 1 / CODEBOOK_ENTRIES)))

    def likelihoods(self, block: Samples) -> Floats:
        """For each phoneme."""
        return self.probabilities[:, quantise(spectral_envelope(block), self._codebook)]
