"""Observations in, a density over score position and a tempo out. A package a method."""

from collections.abc import Callable
from importlib import import_module

from ..errors import CollavoceError
from ..score.model import Score
from .protocol import Follower

# Each is imported only when asked for, and built as Class(score, language).
_CLASSES = {
    "voice": (".voice.follower", "VoiceFollower"),
    "grubb": (".grubb.follower", "GrubbFollower"),
    "puckette": (".puckette.follower", "PucketteFollower"),
    "cont": (".cont.follower", "ContFollower"),
    "jiang-hmm": (".jiang.hmm", "HmmFollower"),
    "jiang-timbre": (".jiang.timbre", "TimbreFollower"),
    "jiang-tempo": (".jiang.tempo", "TempoFollower"),
}


def make_follower(name: str, score: Score, language: str | None = None) -> Follower:
    return follower_class(name)(score, language)


def follower_class(name: str) -> Callable[..., Follower]:
    if name not in _CLASSES:
        raise CollavoceError(f'No follower is called "{name}". Try one of: {", ".join(_CLASSES)}.')
    module, class_name = _CLASSES[name]
    found: Callable[..., Follower] = getattr(import_module(module, __name__), class_name)
    return found
