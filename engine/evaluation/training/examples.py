"""Clips turned into the network's inputs and targets, each time in another voice and room."""

from collections.abc import Iterable

import numpy as np
from numpy.random import Generator
from scipy import signal

from ...followers.voice.features import Features
from ...followers.voice.network import SINCE_ONSET, UNTIL_ONSET
from ...hearing.ear import observations
from ...hearing.observation import HOP, RATE
from ...units import Floats, Ints, Samples
from .clips import Clip
from .descent import UNKNOWN, Examples, Labels
from .rooms import in_a_room

SPEEDS = (0.8, 1.35)  # from a major third down to a fourth up
OVERSAMPLING = 3  # so that straight lines between samples will do
OLDEST = SINCE_ONSET.stop - SINCE_ONSET.start - 1
FURTHEST = UNTIL_ONSET.stop - UNTIL_ONSET.start - 1


def varied_examples(clip: Clip, random: Generator) -> Examples:
    """Played like a tape at a changing speed, which alters the singer's size, and their pitch."""
    semitones, gain = _inflections(clip, random)
    steps = 2 ** (-semitones / 12) / random.uniform(*SPEEDS)
    arrivals = np.cumsum(steps)  # where each sample is heard
    places = np.interp(np.arange(int(arrivals[-1])), arrivals, np.arange(len(arrivals)))
    fine = signal.resample_poly(clip.audio * gain, OVERSAMPLING, 1)
    audio: Samples = np.interp(places * OVERSAMPLING, np.arange(len(fine)), fine).astype(np.float32)
    features = Features()
    rows = [features.of(hop).astype(np.float16) for hop in observations(in_a_room(audio, random))]
    onsets = np.interp(clip.onsets * RATE, np.arange(len(arrivals)), arrivals) / HOP
    original_hops = (places[::HOP][: len(rows)] // HOP).astype(int)
    return Examples(np.array(rows), _labels(clip, onsets, original_hops))


def joined(examples: Iterable[Examples]) -> Examples:
    features, labels = zip(*examples, strict=True)
    return Examples(np.concatenate(features), np.concatenate(labels))


def _inflections(clip: Clip, random: Generator) -> tuple[Floats, Floats]:
    """Wide vibrato and slides, which trained singers have and most of the recordings lack."""
    time = np.arange(len(clip.audio)) / RATE
    if not len(clip.onsets) or random.random() < 0.6:
        return np.zeros(len(time)), np.ones(len(time))
    note = np.maximum(0, np.searchsorted(clip.onsets, time) - 1)
    age = np.abs(time - clip.onsets[note])
    knots = np.arange(0, time[-1] + 1, 0.5)
    hz = random.uniform(4.5, 6.8) + np.interp(time, knots, random.normal(0, 0.3, len(knots)))
    cycle = 2 * np.pi * np.cumsum(hz) / RATE
    depth = np.clip(0.3 + age / random.uniform(0.05, 0.6), 0, 1)
    depth *= np.interp(time, knots, random.uniform(0.6, 1, len(knots)))
    semitones = random.uniform(0.3, 1.4) * depth * np.sin(cycle)
    for onset in clip.onsets[random.random(len(clip.onsets)) < 0.12]:
        slide = slice(*np.searchsorted(time, [onset - 0.1, onset + 0.7]))
        corners = [onset - 0.1, onset, onset + random.uniform(0.15, 0.7)]
        semitones[slide] -= np.interp(time[slide], corners, [0, random.uniform(1, 4), 0])
    tremolo = np.sin(random.choice([1, 1, 2]) * cycle + random.uniform(0, 2 * np.pi))
    return semitones, 1 + random.uniform(0, 0.45) * depth * tremolo


def _labels(clip: Clip, onset_hops: Floats, original_hops: Ints) -> Labels:
    heard = np.arange(1, len(original_hops) + 1)
    onsets = np.concatenate([[-np.inf], onset_hops, [np.inf]])
    following = np.searchsorted(onsets, heard, side="right")
    since = np.minimum(np.floor(heard - onsets[following - 1]), OLDEST)
    until = np.minimum(np.ceil(onsets[following] - heard) - 1, FURTHEST)
    phones, sources = clip.phones[original_hops], clip.sources[original_hops]
    labels = np.stack([since, until, phones, sources], axis=1)
    labels[~clip.onsets_known[original_hops], :2] = UNKNOWN
    return labels.astype(np.int8)
