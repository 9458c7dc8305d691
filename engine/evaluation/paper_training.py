"""Recordings in, the fitted parameters of `grubb` and `cont` out."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from ..followers.cont import training as cont
from ..followers.cont.maps import BUNDLED
from ..followers.fitted import Arrays, load_fitted
from ..followers.grubb import training as grubb
from ..hearing.ear import observations
from ..hearing.observation import RATE, Observation
from ..hearing.resample import Resampler
from ..score.model import Score
from ..sound.recording import read_recording
from ..units import Floats
from .training.phone_labels import read_phone_labels


def train_grubb(recordings: Iterable[tuple[Path, Path]]) -> Arrays:
    """From recordings, each with its `.lab` file of phonemes."""
    examples = []
    for audio, labels in recordings:
        examples += grubb.label_envelopes(_hear(audio), read_phone_labels(labels))
    return grubb.fit_envelope_model(examples)


def train_cont(recordings: Iterable[tuple[Path, Score]]) -> Arrays:
    """From one recording or more, each with its score. No note times are needed."""
    return cont.fit_maps(cont_frames(audio, score) for audio, score in recordings)


def cont_frames(audio: Path, score: Score) -> Floats:
    return cont.label_frames(_hear(audio), score)


def calibrate_cont(fortissimo: Path, fitted: Arrays | None = None) -> Arrays:
    """`fitted`, or the parameters now in use, with the level set from one very loud note."""
    return cont.calibrate(fitted or load_fitted("cont", BUNDLED), _hear(fortissimo))


def _hear(audio: Path) -> Iterator[Observation]:
    samples, rate = read_recording(audio)
    return observations(Resampler(rate, RATE).process(samples))
