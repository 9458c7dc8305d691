"""A synthesized voice that is told its notes one at a time."""

import math
from itertools import groupby, pairwise

import numpy as np

from ...hearing.observation import RATE
from ...hearing.resample import Resampler
from ...score.phones import Phone
from ...units import Floats, Samples
from .gestures import INHALING, SILENCE, Gesture, passing_gestures, vowel_gesture
from .plan import SungNote
from .track import Track
from .tract import FRAME_SECONDS, Tract
from .traits import Traits

NOTICE_SECONDS = 0.35  # a note told later than this before it begins may lose consonants
SHORTEST_SILENCE_SECONDS = 0.05
CONSONANT_SHARE = 0.5  # of a note, at most
VIBRATO_DELAY_SECONDS = 0.25
FRAMES_AT_ONCE = (8, 200)  # fewer would waste time, and more the processor's cache

Segment = tuple[float, float, Phone]  # start and end in seconds


class Voice:
    """Its clock starts at 0 and runs with what is rendered."""

    def __init__(self, traits: Traits, rate: int = RATE, seed: int = 0) -> None:
        self._traits, self._rate = traits, rate
        self._random, noise, self._tremor = np.random.default_rng([seed, 3]).spawn(3)
        self._tract = Tract(traits, noise)
        self._resampler = Resampler(RATE, rate)
        self._mouth, self._pitch = Track(SILENCE.shape), Track([60.0])
        self._vibrato, self._loudness = Track([0.0]), Track([1.0])
        self._wander_hz = self._random.uniform((0.3, 0.9, 2.0), (0.8, 1.9, 3.5))
        self._phones: list[tuple[float, Phone | None]] = []
        self._last: SungNote | None = None
        self._vowel = SILENCE
        self._tail: list[Gesture] = []
        self._frames = self._samples = 0
        self._ready = np.zeros(0, np.float32)

    @property
    def seconds(self) -> float:
        return self._samples / self._rate

    def add(self, note: SungNote) -> None:
        """Sing `note`, ending the one before it in time. Notes are added in order."""
        last, vowel = self._last, note.sounds.vowel
        lead = self._gestures(note.sounds.lead)
        lead_seconds = sum(gesture.seconds for gesture in lead)
        silence = note.seconds - lead_seconds - (last.end if last else 0.0)
        joined = last is not None and silence < SHORTEST_SILENCE_SECONDS
        same_vowel = last is not None and last.sounds.vowel == vowel
        if last and joined:
            if not (lead or self._tail) and same_vowel and abs(note.midi - last.midi) < 0.7:
                lead = [self._pulse()]
            glide = self._lay(self._tail + lead, note.seconds, note.seconds - last.seconds)
        else:
            if silence > INHALING.seconds:
                breath_end = note.seconds - lead_seconds - 0.03
                self._lay([INHALING, SILENCE._replace(seconds=0.03)], breath_end, 2 * silence - 0.2)
            glide = self._lay(lead, note.seconds, math.inf)
        if not (joined and same_vowel):
            self._vowel = vowel_gesture(
                Phone.A if vowel is None else vowel, self._traits, self._random
            )
        self._aim(note.seconds, self._vowel)
        self._inflect(note, note.seconds - glide, joined)
        self._last, self._tail = note, self._gestures(note.sounds.tail)
        self._lay(self._tail, note.end, note.end - note.seconds)
        self._aim(note.end, SILENCE)

    def hush(self) -> None:
        """Break off, and forget the notes to come."""
        self._aim(self._frames * FRAME_SECONDS + SILENCE.blend_seconds / 2, SILENCE)
        self._last = None

    def render(self, frames: int) -> Samples:
        pieces, count = [self._ready], len(self._ready)
        while count < frames:
            wanted = math.ceil((frames - count) / self._rate / FRAME_SECONDS)
            pieces.append(
                self._resampler.process(self._sound(int(np.clip(wanted, *FRAMES_AT_ONCE))))
            )
            count += len(pieces[-1])
        samples = np.concatenate(pieces)
        self._ready = samples[frames:]
        self._samples += frames
        return samples[:frames]

    def segments(self) -> list[Segment]:
        """The phones sung and still to be sung."""
        changes = [next(run) for _, run in groupby(self._phones, key=lambda change: change[1])]
        pairs = pairwise(changes)
        return [(start, end, phone) for (start, phone), (end, _) in pairs if phone is not None]

    def _gestures(self, phones: tuple[Phone, ...]) -> list[Gesture]:
        return [g for phone in phones for g in passing_gestures(phone, self._traits, self._random)]

    def _pulse(self) -> Gesture:
        """The dip that tells two notes of one pitch and one vowel apart."""
        tone = self._vowel.shape.tone * self._random.uniform(0.15, 0.5)
        return self._vowel._replace(seconds=0.06, shape=self._vowel.shape._replace(tone=tone))

    def _lay(self, gestures: list[Gesture], end: float, note_seconds: float) -> float:
        """Fit `gestures` in before `end`, and return how long they take."""
        wanted = sum(gesture.seconds for gesture in gestures)
        taken = max(0.0, min(wanted, CONSONANT_SHARE * note_seconds))
        start = end - taken
        for gesture in gestures:
            self._aim(start, gesture)
            start += gesture.seconds * taken / wanted
        return taken

    def _aim(self, seconds: float, gesture: Gesture) -> None:
        seconds = max(seconds, self._frames * FRAME_SECONDS)
        self._mouth.aim(seconds, gesture.blend_seconds, gesture.shape)
        while self._phones and self._phones[-1][0] >= seconds:
            self._phones.pop()
        self._phones.append((seconds, gesture.phone))

    def _inflect(self, note: SungNote, consonants_start: float, joined: bool) -> None:
        """Pitch, vibrato and loudness over one note."""
        traits, between = self._traits, self._random.uniform
        length = note.end - note.seconds
        glide = min(traits.glide_seconds * between(0.7, 1.4), 0.6 * length)
        scoops = not joined or (consonants_start < note.seconds and between() < 0.4)
        scoop = traits.scoop * between(0.2, 1) * scoops
        if joined:
            turn = max(note.seconds - 0.04, (consonants_start + note.seconds) / 2)
            self._pitch.aim(turn, glide, [note.midi - scoop])
        else:
            self._pitch.aim(consonants_start - 0.04, 0.02, [note.midi - scoop])
        self._pitch.aim(note.seconds + glide / 3, glide, [note.midi])
        self._vibrato.aim(note.seconds, 0.15, [0.3 * traits.vibrato])
        self._vibrato.aim(note.seconds + VIBRATO_DELAY_SECONDS, 0.3, [traits.vibrato])
        loudness = between(0.8, 1.2)
        self._loudness.aim(note.seconds, 0.1, [loudness])
        self._loudness.aim(note.seconds + 0.7 * length, length / 2, [loudness * between(0.7, 1.15)])

    def _sound(self, frames: int) -> Samples:
        times: Floats = (self._frames + 1 + np.arange(frames, dtype=np.float64)) * FRAME_SECONDS
        self._frames += frames
        traits = self._traits
        waves = np.sin(2 * np.pi * times[:, None] * self._wander_hz)
        jitter, shimmer = traits.jitter * self._tremor.standard_normal((frames, 2)).T
        cycle = 2 * np.pi * traits.vibrato_hz * times + 0.8 * waves[:, 0]
        vibrato = self._vibrato.at(times)[:, 0] * np.sin(cycle)
        midi = self._pitch.at(times)[:, 0] + vibrato + traits.wander * waves.mean(axis=1) + jitter
        shapes = self._mouth.at(times)
        shapes[:, 0] *= self._loudness.at(times)[:, 0] * (1 + 0.12 * vibrato + shimmer / 2)
        return self._tract.sound(440 * 2 ** ((midi - 69) / 12), shapes)
