"""The versions that a paper compares with each other. The first of each is the follower itself."""

from ..errors import CollavoceError
from ..score.model import Score
from . import follower_class, make_follower
from .cont import follower as cont
from .grubb import follower as grubb
from .protocol import Follower
from .puckette import follower as puckette

VARIANTS = {"grubb": grubb.VARIANTS, "puckette": puckette.VARIANTS, "cont": cont.VARIANTS}


def make_variant(name: str, variant: str | None, score: Score, language: str | None) -> Follower:
    if variant is None:
        return make_follower(name, score, language)
    if name not in VARIANTS:
        raise CollavoceError(f"{name} has no variants. Try --follower {' or '.join(VARIANTS)}.")
    if variant not in VARIANTS[name]:
        raise CollavoceError(
            f"{name} has no variant {variant!r}.\nTry one of: {', '.join(VARIANTS[name])}."
        )
    return follower_class(name)(score, language, variant)
