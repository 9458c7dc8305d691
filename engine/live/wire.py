"""Typed messages over a socket, as lines of JSON. Neither sending nor receiving ever waits."""

import socket
from contextlib import suppress
from typing import Any, Generic, TypeVar

import msgspec

from ..storage import MOST_BYTES, path_to_text, text_to_path

Incoming = TypeVar("Incoming")
_CHUNK_BYTES = 1 << 18


class Wire(Generic[Incoming]):
    """A line that is not a message of the `incoming` type is dropped, and the next is read."""

    def __init__(self, connection: socket.socket, incoming: Any) -> None:
        connection.setblocking(False)
        self.connection = connection
        self.ended = False
        self._encoder = msgspec.json.Encoder(enc_hook=path_to_text)
        self._decoder = msgspec.json.Decoder(incoming, dec_hook=text_to_path)
        self._unsent = bytearray()
        self._unread = bytearray()

    @property
    def backed_up(self) -> bool:
        return bool(self._unsent)

    def send(self, message: msgspec.Struct) -> None:
        self._unsent += self._encoder.encode(message) + b"\n"
        self.flush()

    def flush(self) -> None:
        try:
            while self._unsent:
                del self._unsent[: self.connection.send(self._unsent)]
        except BlockingIOError:
            pass
        except OSError:
            self._unsent.clear()  # `receive` finds the end, after the last words

    def receive(self) -> list[Incoming]:
        try:
            while len(self._unread) < MOST_BYTES and not self.ended:
                chunk = self.connection.recv(_CHUNK_BYTES)
                self._unread += chunk
                self.ended = not chunk
        except BlockingIOError:
            pass
        except OSError:
            self.ended = True
        *lines, rest = self._unread.split(b"\n")
        self._unread = rest if len(rest) < MOST_BYTES else bytearray()
        messages = []
        for line in lines:
            with suppress(ValueError, RecursionError, msgspec.DecodeError):
                messages.append(self._decoder.decode(line))
        return messages
