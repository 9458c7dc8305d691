"""Recordings with what the network should hear in each hop of them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ...followers.voice.network import NO_PHONE, NO_VOICE, SPOKEN, SUNG
from ...hearing.ear import observations
from ...hearing.observation import HOP, HOP_SECONDS, RATE
from ...hearing.resample import Resampler
from ...score.phones import Phone
from ...sound.recording import read_recording
from ...units import Floats, Samples
from ..take import Take
from .descent import UNKNOWN, Labels
from .phone_labels import Segment, read_phone_labels

VOICE_RANGE_DB = 24.0  # a pitch this close to the take's loud level is the singer's
SYLLABIC_NASAL_SECONDS = 0.09
MELISMA_SEMITONES = 1.3


@dataclass(frozen=True)
class Clip:
    audio: Samples  # at RATE, a whole number of hops
    onsets: Floats  # seconds
    onsets_known: NDArray[np.bool_]  # a hop each, like the rest
    phones: Labels
    sources: Labels
    piece: str = ""  # of a take, so that it can be held out


def blank_clip(audio: Samples, source: int = NO_VOICE) -> Clip:
    """A clip with no notes in it."""
    hops = len(audio) // HOP
    phones = np.full(hops, NO_PHONE if source == NO_VOICE else UNKNOWN, np.int8)
    sources = np.full(hops, source, np.int8)
    return Clip(audio[: hops * HOP], np.zeros(0), sources == NO_VOICE, phones, sources)


def clip_of_take(take: Take) -> Clip:
    clip = blank_clip(_at_hearing_rate(*take.audio()))
    extras = _extra_onsets(take)
    onsets = np.sort(np.concatenate([take.seconds, extras]))
    level_db, midi = level_and_pitch(clip.audio)
    voiced = ~np.isnan(midi) & (level_db > np.percentile(level_db, 90) - VOICE_RANGE_DB)
    clip.sources[ndimage.binary_dilation(voiced, iterations=4)] = UNKNOWN
    for onset in onsets:
        clip.sources[_hops(onset - 0.2, onset + 0.05)] = UNKNOWN  # there may be a consonant
    sung = ndimage.binary_closing(voiced, iterations=3)
    before = _hops(0, onsets[0] - 0.3)
    clip.sources[before][sung[before]] = SPOKEN
    sung[: _hops(0, onsets[0]).stop] = sung[_hops(0, onsets[-1] + 1).stop :] = False
    clip.sources[sung] = SUNG
    clip.phones[clip.sources != NO_VOICE] = UNKNOWN

    known = clip.onsets_known
    known[_hops(0, onsets[-1] + 1).stop :] = False
    notes = np.searchsorted([note.beat for note in take.score().notes], take.beats - 1e-3)
    for row in np.flatnonzero(np.diff(notes) > 1):  # the truth leaves a note out
        known[_hops(take.seconds[row] + 0.1, take.seconds[row + 1])] = False
    return Clip(clip.audio, onsets, known, clip.phones, clip.sources, take.piece)


def clip_of_phone_labels(path: Path) -> Clip:
    """From a `.lab` file and the `.flac` beside it. A note begins with each vowel."""
    audio = _at_hearing_rate(*read_recording(path.with_suffix(".flac")))
    segments = read_phone_labels(path)
    onsets, unsure = [], []
    following = [*(phone for _, _, phone in segments[1:]), None]
    for (start, end, phone), after in zip(segments, following, strict=True):
        if phone is not None and phone.is_vowel:
            onsets.append(start)
        closing = after is None or not after.is_vowel
        if phone == Phone.NASAL and closing and end - start > SYLLABIC_NASAL_SECONDS:
            unsure.append(_hops(start - 0.1, start + 0.17))  # it may have a note of its own
    clip = labelled_clip(audio, np.array(onsets), segments)

    # These labels say nothing of a second note on one vowel.
    _, midi = level_and_pitch(clip.audio)
    for start, end, phone in segments:
        pitch = midi[_hops(start + 0.12, end - 0.05)]
        pitch = pitch[~np.isnan(pitch)]
        vowel = phone is not None and phone.is_vowel
        if vowel and len(pitch) and np.ptp(np.percentile(pitch, [10, 90])) > MELISMA_SEMITONES:
            unsure.append(_hops(start + 0.12, end))
    for hops in unsure:
        clip.onsets_known[hops] = False
    return clip


def labelled_clip(audio: Samples, onsets: Floats, segments: Sequence[Segment]) -> Clip:
    clip = blank_clip(audio)
    for start, end, phone in segments:
        if phone is not None:
            clip.phones[_hops(start, end)] = phone
            clip.sources[_hops(start, end)] = SUNG
    return Clip(clip.audio, onsets, clip.onsets_known, clip.phones, clip.sources)


def level_and_pitch(audio: Samples) -> tuple[Floats, Floats]:
    heard = [(hop.level_db, hop.midi or np.nan) for hop in observations(audio)]
    level_db, midi = np.array(heard).T
    return level_db, midi


def _at_hearing_rate(audio: Samples, rate: int) -> Samples:
    return Resampler(rate, RATE).process(audio)


def _hops(start: float, end: float) -> slice:
    return slice(max(0, round(start / HOP_SECONDS)), max(0, round(end / HOP_SECONDS)))


def _extra_onsets(take: Take) -> list[float]:
    """Notes that were sung but are not in the score, if the take's `meta.json` lists them."""
    path = take.audio_path.with_name("meta.json")
    meta = json.loads(path.read_text("utf-8-sig")) if path.exists() else {}
    return list(meta.get("extra_note_onsets", []))
