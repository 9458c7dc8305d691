"""The keys themselves. Whatever is asked, none is struck while down and none is left down."""

import heapq
from itertools import count
from typing import NamedTuple

from ..hearing.observation import HOP_SECONDS
from .strokes import PEDAL

HIGHEST_MIDI = LOUDEST = 127
SOFTEST = 12  # any less is silence on most soundfonts


class KeyEvent(NamedTuple):
    seconds: float  # into the hop
    channel: int
    midi: int  # or PEDAL
    velocity: int  # 0 lifts the key


class Keyboard:
    """Times are in seconds from the start of the coming hop, and may lie beyond its end."""

    def __init__(self) -> None:
        self._hops = 0
        self._tickets = count()
        self._due: list[tuple[float, bool, int, int, int, int]] = []
        self._pressed: dict[int, tuple[int, int]] = {}  # the channel and pitch of each ticket
        self._down: dict[tuple[int, int], set[int]] = {}  # the tickets that hold each key

    def press(self, channel: int, midi: int, velocity: int, at: float = 0.0) -> int:
        """Returns a ticket with which to lift the key."""
        ticket, when = next(self._tickets), self._hops * HOP_SECONDS + at
        self._pressed[ticket] = (channel, midi)
        velocity = min(max(velocity, SOFTEST), LOUDEST)
        heapq.heappush(self._due, (when, True, ticket, channel, midi, velocity))
        return ticket

    def lift(self, ticket: int, at: float = 0.0) -> None:
        """A key that is lifted before it goes down never sounds."""
        if ticket in self._pressed:
            channel, midi = self._pressed[ticket]
            when = self._hops * HOP_SECONDS + at
            heapq.heappush(self._due, (when, False, ticket, channel, midi, 0))

    def tap(self, channel: int, midi: int, velocity: int, at: float, seconds: float) -> int:
        ticket = self.press(channel, midi, velocity, at)
        self.lift(ticket, at + seconds)
        return ticket

    def lift_all(self) -> None:
        self._due.clear()
        for ticket in self._pressed:
            self.lift(ticket)

    def next_hop(self) -> list[KeyEvent]:
        start = self._hops * HOP_SECONDS
        self._hops += 1
        events: list[KeyEvent] = []
        while self._due and self._due[0][0] <= start + HOP_SECONDS:
            when, pressing, ticket, channel, midi, velocity = heapq.heappop(self._due)
            if ticket not in self._pressed:
                continue
            holders = self._down.setdefault((channel, midi), set())
            lifted = KeyEvent(max(0.0, when - start), channel, midi, 0)
            if pressing:
                events += [lifted] * bool(holders) + [lifted._replace(velocity=velocity)]
                holders.add(ticket)
            else:
                del self._pressed[ticket]
                events += [lifted] * (holders == {ticket})
                holders.discard(ticket)
        return events


def playable(midi: int, semitones: int) -> int:
    """`midi` transposed, and brought back by octaves if that runs off the keyboard."""
    if midi == PEDAL:
        return PEDAL
    midi += semitones
    return midi % 12 if midi < 0 else midi - 12 * max(0, -((HIGHEST_MIDI - midi) // 12))
