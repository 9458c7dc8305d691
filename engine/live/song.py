"""From a request to a song that will open: the score, and the options with what was remembered."""

from pathlib import Path
from typing import NamedTuple

import msgspec
from msgspec.structs import asdict

from ..errors import CollavoceError
from ..options import Options
from ..score.model import Score
from ..score.navigation import beat_of
from ..score.pronunciation import language_code
from ..score.reader import read_score
from ..settings import Settings, SongSettings
from ..sound.fluid import load_fluidsynth
from ..sound.recording import Recording
from ..sound.soundfont import find_soundfont
from .messages import Choices, Open


class Song(NamedTuple):
    request: Open
    score: Score
    options: Options

    @property
    def path(self) -> Path:
        return self.request.path

    @property
    def live(self) -> bool:
        """Whether it is sung into the microphone."""
        return not (self.request.demo or self.request.sing)


def load_song(request: Open, settings: Settings) -> tuple[Song, str | None]:
    """The song, and a word for the singer if what was remembered no longer fits.

    All that can be wrong without a sound card is found here, before the card is touched.
    """
    remembered = asdict(SongSettings(request.path) if request.demo else settings.song(request.path))
    del remembered["path"]
    options, note = _options(remembered | request.choices), None
    try:
        score = _read(request.path, options)
    except CollavoceError:
        fresh = _options(remembered | {"part": None, "verse": None} | request.choices)
        if fresh == options:
            raise
        options, note = fresh, "The part or verse you sang last time is no longer in this score."
        score = _read(request.path, options)
    if options.from_bar:
        beat_of(score, options.from_bar)
    if options.language:
        language_code(options.language)
    if request.sing:
        Recording(request.sing).close()
    find_soundfont(options.soundfont)
    load_fluidsynth()
    return Song(request, score, options), note


def _read(path: Path, options: Options) -> Score:
    return read_score(path, part=options.part, verse=options.verse, apart=True)


def _options(choices: Choices) -> Options:
    try:
        options = msgspec.convert(choices, Options)
        msgspec.convert({**choices, "path": Path()}, SongSettings)  # which knows their ranges
    except msgspec.ValidationError as error:
        raise CollavoceError(f"An option is wrong: {error}.\nSee `collavoce --help`.") from None
    return options
