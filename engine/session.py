"""A block of microphone in, a block of accompaniment out.

    microphone -> 16 kHz -> echo canceller -> Ear -> follower -> accompanist -> keys -> Synth

There are no threads, devices or clocks here. Everything happens in hops of 10 ms, counted in
samples, so the result does not depend on how the input is cut into blocks. As soon as a hop has
been heard, the next 10 ms of sound are made, and they wait to be handed out with the input.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from .accompanist.strokes import PEDAL
from .controls import Control
from .followers.protocol import Follower
from .hearing.ear import Ear
from .hearing.echo import EchoCanceller
from .hearing.observation import HOP, RATE, WINDOW, Observation
from .hearing.resample import Resampler
from .options import DEFAULT_LATENCY_MS, Options
from .rehearsal import Rehearsal
from .score.model import Score
from .snapshot import Hop, Snapshot, TraceRow
from .sound._levels import peak
from .trace import HeardPosition
from .units import SILENCE_DB, Samples

if TYPE_CHECKING:
    from .sound.synth import Synth

LOUDEST_SAMPLE = 16.0  # a float file may go over full scale; beyond this it is garbage
DENSITY_STEP_BEATS = 0.125
DENSITY_BINS = 256


class Session:
    """It begins stopped. `synth` is built with `programs_of(score)`; without one it is silent."""

    def __init__(
        self,
        score: Score,
        options: Options,
        rate: int,
        *,
        synth: "Synth | None" = None,
        cancel_echo: bool = False,
        stop_at_end: bool = True,
        follower: Follower | None = None,
        on_hop: Callable[[Hop], None] | None = None,
    ) -> None:
        latency_ms = DEFAULT_LATENCY_MS if options.latency_ms is None else options.latency_ms
        self.latency_seconds = latency_ms / 1000  # may be corrected at any time
        self._rate = rate
        self._synth = synth
        self._on_hop = on_hop
        # May be replaced while stopped, by one that was built off the audio path.
        self.rehearsal = Rehearsal(score, options, follower, stop_at_end=stop_at_end)
        self._heard_position = HeardPosition()
        self._ear = Ear()
        self._canceller = EchoCanceller() if cancel_echo and synth else None
        self._microphone, self._loudspeaker = Resampler(rate, RATE), Resampler(rate, RATE)
        self._hops = 0
        self._unheard = np.zeros(0, np.float32)
        self._unplayed = np.zeros((self._frames_by(1), 2), np.float32)
        self._uncancelled = self._loudspeaker.process(self._unplayed[:, 0])
        silence = np.zeros(WINDOW, np.float32)
        self._observation = Observation(0.0, silence, SILENCE_DB, SILENCE_DB, False, None, 0.0)

    @property
    def running(self) -> bool:
        return self.rehearsal.duet.running

    def handle(self, control: Control) -> None:
        """It takes effect in the next hop."""
        self.rehearsal.handle(control)

    def process(self, microphone: Samples) -> Samples:
        """Mono samples in; as many frames of stereo out."""
        heard = np.concatenate((self._unheard, self._microphone.process(_finite(microphone))))
        whole = len(heard) - len(heard) % HOP
        self._unheard = heard[whole:]
        sounds = [self._hop(heard[start : start + HOP]) for start in range(0, whole, HOP)]
        if self._synth is None:
            return np.zeros((len(microphone), 2), np.float32)
        played = np.concatenate([self._unplayed, *(sound for sound in sounds if sound is not None)])
        self._unplayed = played[len(microphone) :]
        return played[: len(microphone)]

    def snapshot(self) -> Snapshot:
        rehearsal, observation = self.rehearsal, self._observation
        duet, state = rehearsal.duet, rehearsal.state()
        first_bin = round(rehearsal.beat / DENSITY_STEP_BEATS) - DENSITY_BINS // 2
        edges = (first_bin + np.arange(DENSITY_BINS + 1, dtype=float)) * DENSITY_STEP_BEATS
        return Snapshot(
            seconds=observation.seconds,
            state=state,
            beat=rehearsal.beat,
            waiting_for=duet.coming_note() if state in ("waiting", "holding", "lead-in") else None,
            tempo=duet.tempo,
            confidence=duet.belief.confidence,
            density_beat=float(edges[0]),
            density_step=DENSITY_STEP_BEATS,
            density=tuple(duet.follower.density(edges).tolist()) if duet.running else (),
            midi=observation.midi,
            level_db=observation.level_db,
            floor_db=observation.floor_db,
            starting_tempo=rehearsal.starting_tempo,
            transpose=duet.player.semitones,
            follow=duet.accompanist.follow,
            volume_db=rehearsal.volume_db,
            loop=rehearsal.loop,
            my_line=duet.player.my_line,
            armed=rehearsal.armed,
        )

    def _hop(self, voice: Samples) -> Samples | None:
        self._hops += 1
        echo_db = SILENCE_DB
        if self._canceller:
            played, self._uncancelled = self._uncancelled[:HOP], self._uncancelled[HOP:]
            voice = self._canceller.cancel(voice, played)
            echo_db = self._canceller.residual_db
        self._observation = observation = self._ear.hear(voice, echo_db)
        event = self.rehearsal.hear(observation, self.latency_seconds)
        duet = self.rehearsal.duet
        heard_beat = self._heard_position.after(duet.move, self.latency_seconds)
        if self._on_hop:
            belief = duet.belief
            row = TraceRow(
                observation.seconds, belief.beat, belief.tempo, belief.confidence, heard_beat
            )
            self._on_hop(Hop(row, voice, observation, duet.running, event))
        return self._play()

    def _play(self) -> Samples | None:
        keys, synth = self.rehearsal.duet.player.next_hop(), self._synth
        if synth is None:
            return None
        for seconds, channel, midi, velocity in keys:
            offset = int(seconds * self._rate)
            if midi == PEDAL:
                synth.pedal(channel, velocity > 0, offset)
            elif velocity:
                synth.note_on(channel, midi, velocity, offset)
            else:
                synth.note_off(channel, midi, offset)
        synth.volume_db = self.rehearsal.volume_db
        sound = synth.render(self._frames_by(self._hops + 1) - self._frames_by(self._hops))
        if self._canceller:
            played = self._loudspeaker.process(sound[:, 0])
            self._uncancelled = np.concatenate((self._uncancelled, played))
        return sound

    def _frames_by(self, hops: int) -> int:
        return -(-hops * HOP * self._rate // RATE)


def _finite(samples: Samples) -> Samples:
    """One NaN would otherwise live on in every filter."""
    samples = np.ascontiguousarray(samples, np.float32)
    if peak(samples) > LOUDEST_SAMPLE:
        return np.where(np.abs(samples) <= LOUDEST_SAMPLE, samples, np.float32(0))
    return samples
