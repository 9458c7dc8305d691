"""Which method is run on which set, and the measurements kept from the last time."""

import sys
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import platformdirs
from msgspec import Struct

from ... import storage
from ...errors import CollavoceError
from ...followers.cont.follower import VARIANTS as CONT_VARIANTS
from ...followers.cont.follower import ContFollower
from ...followers.cont.training import fit_maps
from ...followers.fitted import user_path
from ...followers.protocol import Follower
from ...followers.variants import VARIANTS, make_variant
from ...options import FOLLOWERS, Options
from ...score.model import Score
from ...units import Floats
from ..measure import Measurement, measure
from ..paper_training import cont_frames
from ..sets import SETS, fingerprint, takes_of
from ..take import Take
from ..training.folds import held_out_follower

WORDED_SETS = ("steady", "rubato", "vibrato")  # the variants are run on these alone
CONT_TRAINING_SET = "steady"


class Method(NamedTuple):
    follower: str
    variant: str | None = None


class Run(Struct, frozen=True):
    """One method on one set."""

    fingerprints: list[int]  # of the takes
    measurements: list[Measurement]  # none if the follower refuses the set's scores
    held_out: bool  # no fitted parameter had seen the tune that it was measured on


Runs = dict[tuple[Method, str], Run]

METHODS = (
    *map(Method, FOLLOWERS),
    *(
        Method("grubb", variant)
        for variant in ("pitch+envelope", "pitch+onset", "pitch", "envelope")
    ),
    *(Method(name, variant) for name in ("puckette", "cont") for variant in VARIANTS[name][1:]),
)


def run_all(corpus: Path, folds: Path | None, again: Collection[str]) -> Runs:
    """Followers not named in `again` keep their last run, so long as the takes are the same."""
    for name in FOLLOWERS:
        if user_path(name).exists():
            raise CollavoceError(
                f"The page compares the built-in followers, but {user_path(name)} replaces one.\n"
                "Move that file aside first."
            )
    cache = platformdirs.user_cache_path("collavoce") / "comparison"
    followers = _HeldOutFollowers(corpus, folds, cache)
    runs: Runs = {}
    for set_name, takes in _sets(corpus, cache):
        fingerprints = [fingerprint(take) for take in takes]
        for method in METHODS:
            if method.variant and set_name not in WORDED_SETS:
                continue
            path = cache / f"{set_name} {method.follower} {method.variant or 'default'}.json"
            run = None if method.follower in again else _last_run(path, fingerprints)
            if run is None:
                print(f"Measuring {path.stem}", file=sys.stderr, flush=True)
                held_out = method.follower != "voice" or folds is not None
                run = Run(fingerprints, _measure_all(method, takes, followers), held_out)
                storage.save(path, run)
            runs[method, set_name] = run
    return runs


def _sets(corpus: Path, cache: Path) -> Iterator[tuple[str, list[Take]]]:
    found = {name: takes for name in SETS if (takes := takes_of(name, corpus, cache))}
    if not found:
        folders = ", ".join(dict.fromkeys(chosen.folder for chosen in SETS.values()))
        raise CollavoceError(f"{corpus} holds no set of takes.\nIts folders may be: {folders}.")
    return iter(found.items())


def _last_run(path: Path, fingerprints: list[int]) -> Run | None:
    with suppress(CollavoceError):  # a damaged cache is measured again
        run = storage.load(path, Run)
        return run if run and run.fingerprints == fingerprints else None
    return None


def _measure_all(
    method: Method, takes: list[Take], followers: "_HeldOutFollowers"
) -> list[Measurement]:
    scores = [take.score() for take in takes]
    try:
        for score in scores:
            make_variant(*method, score, None)
    except CollavoceError:
        if any(score.followed_chords for score in scores):
            return []
        raise
    return [
        measure(take, score, Options(), followers.make(method, take, score))[0]
        for take, score in zip(takes, scores, strict=True)
    ]


class _HeldOutFollowers:
    """Followers whose fitted parameters never saw the take's tune."""

    def __init__(self, corpus: Path, folds: Path | None, cache: Path) -> None:
        self._corpus, self._folds, self._cache = corpus, folds, cache

    def make(self, method: Method, take: Take, score: Score) -> Follower:
        if method.follower == "voice" and self._folds:
            return held_out_follower(self._folds, take.piece, score)
        if method.follower == "cont":
            others = [frames for piece, frames in self._cont_frames if piece != take.piece]
            if others:
                variant = method.variant or CONT_VARIANTS[0]
                return ContFollower(score, None, variant, fit_maps(others))
        return make_variant(*method, score, None)

    @cached_property
    def _cont_frames(self) -> list[tuple[str, Floats]]:
        takes = takes_of(CONT_TRAINING_SET, self._corpus, self._cache, every=1)
        return [(take.piece, cont_frames(take.audio_path, take.score())) for take in takes]
