"""A real engine process, driven as the screen drives it."""

import time
from pathlib import Path

import soundfile

from collavoce.engine.controls import Start
from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.live.client import Engine
from collavoce.engine.live.messages import Failed, Notice, Open, Opened
from collavoce.engine.score.reader import read_score
from support.musicxml import direction, musicxml

PATIENCE_SECONDS = 60  # only ever used up by a failure, so it can allow for a very busy machine
AT_ONCE = (Start(lead_in=False),)
SECOND_PHRASE = 8.0

_TEMPO = direction("<words>Allegro</words>", 'tempo="160"')
_VOICE = (
    f"{_TEMPO} C4/Come D4/and E4/sing F4/a | G4/song A4/with G4/me. r | "
    "A4/Sing G4/it F4/soft E4/and | D4/sing E4/it C4/free. r"
)
_PIANO = " | ".join(["C3 G3 E3 G3"] * 4)


def short_song(folder, voice=_VOICE, piano=_PIANO):
    """Six seconds in two phrases. It is read once here, so that the engine finds it cached."""
    path = Path(folder, "song.musicxml")
    path.write_text(musicxml(voice, piano), encoding="utf-8")
    read_score(path)
    return path


def recording_of(song):
    performance = sing(read_score(song), Singer(seed=1))
    path = song.with_suffix(".wav")
    soundfile.write(path, performance.audio, performance.rate)
    return path


def wait_for(condition, what="", meanwhile=lambda: None):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited in vain: {what() if callable(what) else what}"
        time.sleep(0.02)
        meanwhile()
    return result


class Driven(Engine):
    """Keeps all the news."""

    def __init__(self):
        super().__init__()
        self.news = []

    def until(self, condition):
        def story():
            return self.status, [item for item in self.news if not isinstance(item, Opened)]

        return wait_for(condition, story, lambda: self.news.extend(self.poll()))

    def next(self, *kinds):
        item = self.until(lambda: next((n for n in self.news if isinstance(n, kinds)), None))
        self.news.remove(item)
        return item

    def told(self, words):
        notices = (n.text for n in iter(lambda: self.next(Notice), None))
        return next(text for text in notices if words in text)

    def open(self, path, **fields):
        self.send(Open(path, **fields))
        answer = self.next(Opened, Failed)
        assert isinstance(answer, Opened), answer
        return answer

    def run_for(self, seconds):
        """By the engine's own clock."""
        end = self.now.seconds + seconds
        self.until(lambda: self.now.seconds >= end)

    @property
    def now(self):
        return self.status.snapshot
