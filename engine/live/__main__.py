"""The engine's process, started by the client with its end of a socket pair."""

import faulthandler
import os
import socket
import sys
import traceback
from contextlib import suppress

from .. import places, storage

MOST_LOG_BYTES = 200_000


def _keep_log() -> None:
    """Native libraries write to descriptor 2, and so does a crash."""
    log = places.engine_log()
    with suppress(OSError):
        storage.make_private_folder(log.parent)
        file = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o600)
        if os.fstat(file).st_size > MOST_LOG_BYTES:
            os.ftruncate(file, 0)
        os.dup2(file, 2)
    faulthandler.enable()


def main() -> None:
    code = 1
    try:
        _keep_log()
        from .serve import serve

        connection = socket.socket(fileno=int(sys.argv[1]))
        connection.set_inheritable(False)
        serve(connection)
        code = 0
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(code)  # an ordinary exit waits for PortAudio, which may be stuck


main()
