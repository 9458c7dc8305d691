import socket
import subprocess
import sys
from pathlib import Path

import msgspec
from hypothesis import given, settings
from hypothesis import strategies as st

from collavoce.engine.controls import GoTo, Loop, Stop
from collavoce.engine.live.messages import Notice, Open, PlayBack, Report, Request
from collavoce.engine.live.wire import Wire
from support.damage import damaged

REQUESTS = [Open(Path("/a"), {"tempo": 90}, (GoTo(4),)), Loop((0, 8)), PlayBack(Path("/b"), 1)]
LINES = [msgspec.json.encode(request, enc_hook=str) for request in REQUESTS]


@settings(max_examples=200)
@given(st.binary() | st.sampled_from(LINES).flatmap(damaged))
def test_the_message_after_a_malformed_one_is_read(nonsense):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        ours.sendall(nonsense + b"\n")
        Wire(ours, Report).send(Stop())
        assert Wire(theirs, Request).receive()[-1] == Stop()


def test_a_reader_that_is_away_holds_nobody_up_and_misses_no_news():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        engine, screen = Wire(ours, Request), Wire(theirs, Report)
        sent = [Notice(str(number) * 100_000) for number in range(10)]
        for notice in sent:
            engine.send(notice)
        assert engine.backed_up
        received = []
        while more := screen.receive() or engine.backed_up:
            received += more if isinstance(more, list) else []
            engine.flush()
        assert received == sent


def test_the_screen_can_use_the_client_without_numpy():
    modules = "live.client", "settings", "takes.store", "sound.devices"
    script = "".join(f"import collavoce.engine.{name}; " for name in modules)
    script += "import sys; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
