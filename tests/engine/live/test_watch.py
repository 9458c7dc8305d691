from types import SimpleNamespace

import pytest

from collavoce.engine.live import watch
from collavoce.engine.live.messages import Alive


@pytest.mark.parametrize(
    ("screen_there", "wanted", "singing", "seconds"),
    [
        (True, False, False, 900),
        (True, True, False, 60),
        (False, False, False, 30),
        (False, True, True, None),
    ],
)
def test_an_idle_card_is_let_go_but_never_under_a_singer(
    monkeypatch, screen_there, wanted, singing, seconds
):
    clock = SimpleNamespace(monotonic=lambda: now)
    now = 0
    monkeypatch.setattr(watch, "time", clock)
    watcher, card = watch.Watch(), SimpleNamespace(wanted=lambda: wanted)
    let_go = None
    for now in range(1000):
        if screen_there:
            watcher.heard(Alive())
        # The piano goes round a loop whether or not anyone sings.
        snapshot = SimpleNamespace(beat=now % 8, midi=60.0 if singing else None)
        if watcher.idle(SimpleNamespace(snapshot=snapshot), card, playing_back=False):
            let_go = now - 1
            break
    assert let_go == seconds
