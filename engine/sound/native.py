"""Keeping C libraries from writing over the screen."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

_STDERR = 2


@contextmanager
def muted_stderr() -> Iterator[None]:
    """Discard what is written to file descriptor 2, which native code uses behind Python's back."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    saved = os.dup(_STDERR)
    try:
        os.dup2(nowhere, _STDERR)
        yield
    finally:
        os.dup2(saved, _STDERR)
        os.close(saved)
        os.close(nowhere)
