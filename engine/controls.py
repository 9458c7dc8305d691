"""What a singer can ask of a Session. Each may come at any moment."""

from msgspec import Struct

from .options import FollowMode


class _Control(Struct, frozen=True, tag=True):
    pass


class Start(_Control, frozen=True):
    lead_in: bool = True  # give the note and the pulse where the score has no introduction


class Stop(_Control, frozen=True):
    pass


class Arm(_Control, frozen=True):
    """While stopped, start as soon as the singer sings the first notes."""

    on: bool


class RestartPhrase(_Control, frozen=True):
    """Lead into this phrase again; twice in quick succession, into the one before."""


class StepPhrase(_Control, frozen=True):
    by: int


class GoTo(_Control, frozen=True):
    beat: float


class Loop(_Control, frozen=True):
    beats: tuple[float, float] | None  # None ends the loop


class SetTempo(_Control, frozen=True):
    tempo: float  # at the start of the song


class Transpose(_Control, frozen=True):
    semitones: int  # from the written key


class GiveNote(_Control, frozen=True):
    pass


class PlayMyLine(_Control, frozen=True):
    on: bool


class SetFollow(_Control, frozen=True):
    mode: FollowMode


class SetVolume(_Control, frozen=True):
    db: float


Control = (
    Start
    | Stop
    | Arm
    | RestartPhrase
    | StepPhrase
    | GoTo
    | Loop
    | SetTempo
    | Transpose
    | GiveNote
    | PlayMyLine
    | SetFollow
    | SetVolume
)
