from pathlib import Path

import numpy as np
import soundfile
from pytest import approx

from collavoce.engine import places
from collavoce.engine.options import Options
from collavoce.engine.snapshot import Event, Hop, TraceRow
from collavoce.engine.takes.recorder import Recorder
from collavoce.engine.takes.store import list_takes
from support.tunes import tune

RATE = 48_000


class Tape:
    """Feeds a Recorder as a Session would."""

    def __init__(self, title="Test tune"):
        self.saved = []
        score = tune("60 62", title=title)
        self.recorder = Recorder(score, Path("/song.xml"), RATE, self._saved, self.saved.append)

    def _saved(self, folder, finished):
        self.saved.append(finished)

    def roll(self, seconds, event=None, running=True, beat=None, voice=0, piano=0, transpose=0):
        for hops in range(round(seconds * 100)):
            happened = Event(event, 4.0) if event and not hops else None
            row = TraceRow(99.0, beat, 100.0, 1.0, beat)
            hop = Hop(row, np.full(160, voice, np.float32), None, running, happened)
            played = np.full((RATE // 100, 2), piano, np.float32)
            self.recorder.note([hop], played, Options(transpose=transpose))
            if hops % 23 == 0:
                self.recorder.write()


def first_sound_seconds(path):
    samples, rate = soundfile.read(path)
    return np.argmax(samples > 0.25) / rate


def test_a_take_holds_its_run_and_nothing_from_before_or_after():
    tape = Tape()
    tape.roll(1, running=False, voice=0.9)
    tape.roll(1, "start")
    tape.roll(0.5, "restart")
    tape.roll(0.5, transpose=2)
    tape.roll(0.01, "finish", running=False, transpose=2)
    tape.roll(1, running=False, voice=0.9)
    tape.recorder.close()
    [take] = list_takes()[0]
    assert tape.saved == [True] and not soundfile.read(take.voice)[0].any()
    assert take.seconds == take.trace()[-1].seconds == approx(2.01)
    assert [(event.seconds, event.kind, event.transpose) for event in take.events()] == [
        (0, "start", 0),
        (1, "restart", 0),
        (1.5, "transpose", 2),
        (2, "finish", 2),
    ]


def test_the_piano_is_kept_where_the_singer_heard_it():
    tape = Tape()
    tape.recorder.latency_seconds = 0.08
    tape.roll(1, "start")
    tape.roll(1, voice=0.5, piano=0.5)
    tape.recorder.close()
    [take] = list_takes()[0]
    assert first_sound_seconds(take.voice) == 1
    assert first_sound_seconds(take.piano) == approx(1.08, abs=0.002)


def test_the_notes_that_started_the_song_are_in_the_take():
    tape = Tape()
    tape.roll(3, running=False)
    tape.roll(2, running=False, beat=1.0, voice=0.5)
    tape.roll(1, "start", beat=3.0, voice=0.5)
    tape.recorder.close()
    [take] = list_takes()[0]
    assert (first_sound_seconds(take.voice), take.seconds) == (0.5, 3.5)


def test_nothing_is_kept_with_recording_off_or_of_a_false_start():
    tape = Tape()
    tape.roll(0.3, "start")
    tape.roll(0.1, "stop", running=False)
    tape.recorder.write()
    tape.recorder.enabled = False
    tape.roll(2, "start")
    tape.recorder.close()
    assert not tape.saved and not list(places.takes_folder().iterdir())


def test_a_title_cannot_choose_the_folder_and_two_takes_never_share_one():
    tape = Tape("../../Ève: [b]/")
    for _ in range(3):
        tape.roll(1, "start")
        tape.roll(0.1, "stop", running=False)
    tape.recorder.close()
    names = [folder.name for folder in places.takes_folder().iterdir()]
    assert len(names) == 3 and all(name[15:].startswith("-eve-b") for name in names)
