"""The named sets of takes on which followers are fitted and compared.

A corpus is a folder with `amateur`, `stumbles`, `steady`, `vibrato` and `piano` in it, each a
folder of takes. The other sets are made from those.
"""

import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import CollavoceError
from . import conditions
from .take import Take, read_take, write_take

FEWEST_NOTES_TO_CHANGE = 8  # a shorter take has nowhere to pause or go back to


class TakeSet(NamedTuple):
    about: str
    folder: str
    condition: conditions.Condition | None = None
    every: int = 1  # only every nth take is used


SETS = {
    "amateur": TakeSet("People singing alone at their own pace, often off key", "amateur"),
    "stumbles": TakeSet("The same, with extra notes, missed notes and second attempts", "stumbles"),
    "steady": TakeSet("Singers with words, keeping a steady beat", "steady", every=2),
    "rubato": TakeSet(
        "Those, time-stretched: a swaying tempo and two unmarked holds", "steady", conditions.rubato
    ),
    "vibrato": TakeSet("Short phrases by trained singers; times are model-labelled", "vibrato"),
    "room": TakeSet(
        "`amateur`, quiet, with reverberation, hum and noise", "amateur", conditions.room, 2
    ),
    "pause": TakeSet(
        "`amateur`, 1 to 4 s late, and as long over one breath", "amateur", conditions.pause, 2
    ),
    "restart": TakeSet(
        "`amateur`, breaking off and going back 6 to 14 notes", "amateur", conditions.restart, 2
    ),
    "piano": TakeSet("Solo piano, mostly rendered from pianists' MIDI", "piano"),
}


def takes_of(name: str, corpus: Path, cache: Path, *, every: int | None = None) -> list[Take]:
    """A set's takes; none if the corpus lacks its folder. Changed takes are kept in `cache`."""
    chosen = SETS[name]
    truths = sorted(corpus.glob(f"{chosen.folder}/*/truth.csv"))[:: every or chosen.every]
    takes = [read_take(truth.parent) for truth in truths]
    if chosen.condition is None:
        return takes
    long_enough = [take for take in takes if len(take.beats) >= FEWEST_NOTES_TO_CHANGE]
    return [_changed(take, chosen.condition, cache / name) for take in long_enough]


def fingerprint(take: Take) -> int:
    """Changes when anything about the take does."""
    files = take.audio_path.read_bytes() + take.score_path.read_bytes()
    labels = repr((take.name, take.piece, take.told_tempo, take.judged_from)).encode()
    return zlib.crc32(files + labels + take.beats.tobytes() + take.seconds.tobytes())


def _changed(take: Take, condition: conditions.Condition, cache: Path) -> Take:
    version = zlib.crc32(Path(conditions.__file__).read_bytes(), fingerprint(take))
    folder = cache / f"{version:08x}" / take.name
    if not (folder / "truth.csv").exists():
        audio, rate = take.audio()
        if take.seconds.max() * rate >= len(audio):
            raise CollavoceError(
                f"The truth of {take.name} runs past the end of its recording.\n"
                "Check that the two belong together."
            )
        changed, samples = condition(take, audio.astype(np.float64), rate)
        write_take(changed, samples, rate, folder)
    return read_take(folder)
