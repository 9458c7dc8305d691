"""The engine's loop: requests in, the newest status out, until the screen or the card goes."""

import select
import signal
import socket
import sys
import time

from ..sound.card import LOST, SWITCH_SECONDS
from ..sound.devices import CardError
from .host import Host
from .messages import Leaving, Request
from .rig import PortAudioStuckError
from .watch import RESTING
from .wire import Wire

TICK_SECONDS = 0.04
STUCK_SECONDS = 90  # in a native call, after which SIGALRM ends the process and frees the card


def serve(connection: socket.socket) -> None:
    sys.setswitchinterval(SWITCH_SECONDS)
    wire: Wire[Request] = Wire(connection, Request)
    for ending in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
        signal.signal(ending, lambda *_: setattr(wire, "ended", True))
    host = Host(wire.send)
    try:
        last_word = _run(host, wire)
    except (CardError, PortAudioStuckError):
        last_word = Leaving(f"{LOST} The take so far is kept.", until_asked=False)
    finally:
        host.close()
    if last_word:
        wire.send(last_word)
        _wait_until_sent(wire)


def _run(host: Host, wire: Wire[Request]) -> Leaving | None:
    while not wire.ended:
        signal.alarm(STUCK_SECONDS)
        select.select([wire.connection], [wire.connection] * wire.backed_up, [], TICK_SECONDS)
        for request in wire.receive():
            host.handle(request)
        status = host.tend()
        wire.flush()
        if status and not wire.backed_up:  # a slow screen misses some, and gets the newest
            wire.send(status)
        if host.idle():
            return Leaving(RESTING, until_asked=True)
    return None


def _wait_until_sent(wire: Wire[Request]) -> None:
    """A suspended screen learns, when it wakes, why the engine left. It holds nothing now."""
    signal.alarm(0)
    while wire.backed_up and not wire.ended:
        time.sleep(5 * TICK_SECONDS)
        wire.flush()
