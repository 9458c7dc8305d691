"""From the command line to the screen. The engine starts first, and loads while Textual does."""

import os
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from ..engine.controls import Start
from ..engine.errors import CollavoceError
from ..engine.live.client import Engine, News
from ..engine.live.messages import Choices, Failed, Open, Opened

Opener = Callable[[Path], Open]  # how the command line asks for a song to be opened

DEMO_SONG = "amazing-grace"
POLL_SECONDS = 0.01
OF_ONE_SONG = ("part", "verse", "language", "tempo", "transpose", "from_bar")


def demo_of(path: Path, choices: Choices) -> Open:
    return Open(path, choices, first=(Start(),), demo=True)


def launch(song: Path | None, opener: Opener) -> int:
    """Whatever is wrong with `song` is raised before the screen opens. None offers a choice."""
    with Engine() as engine:
        if song:
            engine.send(opener(song))
        from .app import Collavoce

        news = _await_opening(engine) if song else []
        if not (os.isatty(0) and (os.isatty(1) or os.isatty(2))):
            raise CollavoceError(
                "The rehearsal screen needs a terminal.\n"
                "Over ssh, use `ssh -t`. For a recording, use `collavoce follow`."
            )
        app = Collavoce(engine, partial(_another, opener) if song else opener, news)
        app.run_in_terminal()
        engine.close(dropped=bool(app.return_code))
        for line in dict.fromkeys(app.parting_words):
            print(line)
        return app.return_code or 0


def _another(opener: Opener, path: Path) -> Open:
    """What was typed about one song is not meant for the next, chosen on the screen."""
    request = opener(path)
    choices = {name: value for name, value in request.choices.items() if name not in OF_ONE_SONG}
    return replace(request, choices=choices)


def _await_opening(engine: Engine) -> list[News]:
    news: list[News] = []
    while not any(isinstance(item, Opened) for item in news):
        time.sleep(POLL_SECONDS)
        news += engine.poll()
        if failure := next((item for item in news if isinstance(item, Failed)), None):
            raise CollavoceError(failure.text)
    return news
