"""Fitting the codebook, and each phoneme's distribution over it (section 5.4)."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...errors import CollavoceError
from ...hearing.observation import RATE, Observation
from ...score.phones import Phone
from ...units import Floats, Ints
from ..fitted import Arrays
from .detector import Detector
from .envelope import CODEBOOK_ENTRIES, quantise, spectral_envelope
from .pitch import BLOCK

FEWEST_OBSERVATIONS = 200  # a phoneme with fewer shares another's distribution
LEAST_PROBABILITY = 0.003
SPLIT = 1e-3  # his "very small increment"
MOST_LLOYD_ROUNDS = 40  # he gives no figure; the entries hardly move by then

Example = tuple[Floats, Phone]


def label_envelopes(
    observations: Iterable[Observation], labels: Sequence[tuple[float, float, Phone | None]]
) -> list[Example]:
    """The envelope of each report on one recording, with the phoneme that it fell in."""
    detector, examples = Detector(), []
    for observation in observations:
        if report := detector.hear(observation):
            middle = observation.seconds - BLOCK / RATE / 2
            phone = next((phone for start, end, phone in labels if start <= middle < end), None)
            if phone is not None:
                examples.append((spectral_envelope(report.block), phone))
    return examples


def fit_envelope_model(examples: Sequence[Example]) -> Arrays:
    if len(examples) < 2 * FEWEST_OBSERVATIONS:
        raise CollavoceError(
            f"Only {len(examples)} labelled moments were sung, too few to train grubb.\n"
            "Give a minute or more of recordings, each with a .lab file of its phonemes."
        )
    envelopes = np.array([envelope for envelope, _ in examples])
    codebook = binary_split_codebook(envelopes, CODEBOOK_ENTRIES)
    counts = np.zeros((len(Phone), CODEBOOK_ENTRIES), np.int64)
    for (_, phone), entry in zip(examples, quantise(envelopes, codebook), strict=True):
        counts[phone, entry] += 1
    probabilities = np.maximum(merged_distributions(counts), LEAST_PROBABILITY)
    return {
        "codebook": codebook.astype(np.float32),
        "probabilities": probabilities.astype(np.float32),
    }


def binary_split_codebook(vectors: Floats, entries: int) -> Floats:
    """Double the codebook, and settle it by the generalised Lloyd algorithm, until it is full."""
    codebook = vectors.mean(axis=0, keepdims=True)
    while len(codebook) < entries:
        codebook = np.vstack((codebook, codebook + SPLIT))
        for _ in range(MOST_LLOYD_ROUNDS):
            nearest = quantise(vectors, codebook)
            for entry in np.unique(nearest):
                codebook[entry] = vectors[nearest == entry].mean(axis=0)
    return np.asarray(codebook)


def merged_distributions(counts: Ints) -> Floats:
    """Pool the rarest class of phonemes with the one most like it, until all are common enough."""
    pooled, classes = counts.copy(), np.arange(len(counts))
    while True:
        left, sizes = np.unique(classes), pooled.sum(axis=1)
        shares: Floats = pooled / np.maximum(sizes, 1)[:, None]
        rarest = left[sizes[left].argmin()]
        if sizes[rarest] >= FEWEST_OBSERVATIONS or len(left) == 1:
            return shares[classes]
        others = left[left != rarest]
        closest = others[np.abs(shares[others] - shares[rarest]).sum(axis=1).argmin()]
        pooled[closest] += pooled[rarest]
        classes[classes == rarest] = closest
