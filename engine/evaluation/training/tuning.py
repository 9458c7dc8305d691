"""Fitting the beam's parameters, by nudging them all at random and keeping what helps."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import asdict, astuple, replace
from scipy import optimize, special

from ...followers.protocol import Belief
from ...followers.voice.features import Features
from ...followers.voice.network import Network, Weights
from ...followers.voice.parameters import Parameters
from ...followers.voice.tracker import Tracker
from ...hearing.ear import observations
from ...hearing.observation import HOP_SECONDS, RATE
from ...hearing.resample import Resampler
from ...score.model import Score
from ...score.phones import Sounds
from ...score.pronunciation import pronounce
from ...units import Floats, Samples
from ..metrics import ROUNDING_BEATS, note_errors
from ..take import Take

# Standard deviations of the nudges, in natural logs.
USUAL_NUDGE = 0.3
NUDGES = {
    **dict.fromkeys(("entered", "resumed", "fresh_onset_weight", "coming_onset_weight"), 0.12),
    **dict.fromkeys(("confidence_power", "confidence_scale"), 0.0),  # see `calibrated`
    **dict.fromkeys(("skip", "jump_forward"), 0.0),  # too rare in takes, which would rule them out
    **dict.fromkeys(("repeat", "jump_anywhere", "jump_after_stop"), 0.8),
    **dict.fromkeys(("jump_close", "false_start"), 0.8),
    **dict.fromkeys(("onset_floor", "resuming", "stopping", "hold_share"), 0.5),
}
LOOK_AHEAD_SECONDS = 0.04  # how early the accompanist must commit to a note
SHARES = (
    "entered",
    "resumed",
    "aside",
    "error_carried",
    "lateness_repaid",
    "stray_share",
    "hold_share",
)
MOST_SHARE = 0.8


class Trial(NamedTuple):
    """A take as a network heard it, so that the beam alone can be run over it many times."""

    take: Take
    score: Score
    sounds: Sequence[Sounds]
    heard: Samples
    midi: list[float]
    prior: Samples

    @property
    def seconds(self) -> Floats:
        return np.arange(1, len(self.midi) + 1, dtype=np.float64) * HOP_SECONDS


def trial_of(take: Take, weights: Weights) -> Trial:
    audio, rate = take.audio()
    features, network, heard, midi = Features(), Network(weights), [], []
    for observation in observations(Resampler(rate, RATE).process(audio)):
        heard.append(network.step(features.of(observation)).copy())
        midi.append(observation.midi or math.nan)
    score = take.score()
    return Trial(take, score, pronounce(score), np.array(heard), midi, weights.prior)


def beliefs(trial: Trial, parameters: Parameters) -> list[Belief]:
    tracker = Tracker(trial.score, trial.sounds, parameters, trial.prior)
    tracker.start(0.0, trial.take.told_tempo / trial.score.tempo)
    return list(map(tracker.step, trial.heard, trial.midi))


def merit(trial: Trial, parameters: Parameters) -> float:
    """Higher for entering notes on time, for foreseeing them, and for staying on the right one."""
    believed = beliefs(trial, parameters)
    beats = np.array([belief.beat for belief in believed], float)
    waits = np.array([belief.next_note_seconds for belief in believed], float)
    onsets = np.array([*(note.beat for note in trial.score.notes), trial.score.beats])
    following = onsets[np.minimum(np.searchsorted(onsets, beats, "right"), len(onsets) - 1)]
    foreseen = np.where(waits <= LOOK_AHEAD_SECONDS + HOP_SECONDS / 2, following, beats)
    entering = note_errors(trial.take, trial.seconds, beats)
    foreseeing = note_errors(trial.take, trial.seconds + LOOK_AHEAD_SECONDS, foreseen)
    return float(
        np.mean(_within(entering, 0.08) + _within(entering, 0.3) + _within(foreseeing, 0.08) / 2)
        + np.mean(on_the_note(trial, believed)[0])
    )


def on_the_note(trial: Trial, believed: Sequence[Belief]) -> tuple[Floats, Floats]:
    """For each hop from the first note to the last: whether it was right, and its confidence."""
    take = trial.take
    sung = (trial.seconds >= take.seconds[0]) & (trial.seconds < take.seconds[-1])
    rows = np.searchsorted(np.maximum.accumulate(take.seconds), trial.seconds[sung], "right")
    beats = np.array([belief.beat for belief in believed], float)[sung] + ROUNDING_BEATS
    right = (beats >= take.beats[rows - 1]) & (beats < take.beats[rows])
    return right.astype(float), np.array([belief.confidence for belief in believed])[sung]


def improved(parameters: Parameters, trials: Sequence[Trial], pairs: int) -> Parameters:
    """One step. Each trial tries its own `pairs` of opposite nudges, and a parameter moves only as
    far as the trials agree that it should."""
    values = asdict(parameters)
    sizes = np.array([NUDGES.get(name, USUAL_NUDGE) for name in values])
    random = np.random.default_rng(np.array(list(values.values())).view(np.uint64))
    slopes = np.zeros((len(trials), len(values)))
    for slope, trial in zip(slopes, trials, strict=True):
        for signs in random.choice([-1.0, 1.0], (pairs, len(values))):
            up, down = (merit(trial, _nudged(values, way * signs * sizes)) for way in (1, -1))
            slope += signs * math.copysign(math.sqrt(abs(up - down)), up - down)
    agreement = slopes.sum(axis=0) / (np.linalg.norm(slopes, axis=0) + 1e-9)  # like a t value
    return _nudged(values, sizes * np.sign(agreement) * np.clip(np.abs(agreement) - 1, 0, 1.5))


def averaged(fits: Sequence[Parameters]) -> Parameters:
    return Parameters(*np.exp(np.log([astuple(fit) for fit in fits]).mean(axis=0)).tolist())


def calibrated(parameters: Parameters, trials: Sequence[Trial]) -> Parameters:
    """Logistic regression of being right on the beam's own log odds."""
    plain = replace(parameters, confidence_power=1.0, confidence_scale=1.0)
    right, confidence = np.hstack([on_the_note(trial, beliefs(trial, plain)) for trial in trials])
    log_odds = special.logit(confidence)

    def loss(line: Floats) -> float:
        return float(np.mean(np.logaddexp(0, (1 - 2 * right) * (line[0] * log_odds + line[1]))))

    power, offset = optimize.minimize(loss, [1.0, 0.0], bounds=[(0.1, 2), (-3, 3)]).x
    return replace(parameters, confidence_power=float(power), confidence_scale=math.exp(offset))


def _within(errors: Floats, seconds: float) -> Floats:
    return 1 / (1 + (errors / seconds) ** 2)


def _nudged(values: dict[str, float], logs: Floats) -> Parameters:
    moved = {
        name: value * math.exp(log) for (name, value), log in zip(values.items(), logs, strict=True)
    }
    return Parameters(**moved | {name: min(moved[name], MOST_SHARE) for name in SHARES})
