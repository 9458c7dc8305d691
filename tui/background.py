"""Slow work, kept off the screen's thread."""

import asyncio
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TypeVar

from ..engine.errors import CollavoceError

Result = TypeVar("Result")

_MAIN = f"import os; os.nice(10); from {__package__}.cli import main; raise SystemExit(main())"


async def in_background(job: Callable[[], Result]) -> Result:
    """Like `asyncio.to_thread`, except that quitting does not wait for a job that is stuck."""
    result: Future[Result] = Future()

    def run() -> None:
        if result.set_running_or_notify_cancel():
            try:
                result.set_result(job())
            except Exception as error:
                result.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(result)


async def output_of(*command: str) -> str:
    """Run a collavoce command in a process of its own, which takes its memory away with it."""
    pipe = asyncio.subprocess.PIPE
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-c", _MAIN, *command),
        stdin=asyncio.subprocess.DEVNULL,
        stdout=pipe,
        stderr=pipe,
        env=os.environ | {"PYTHONIOENCODING": "utf-8:replace"},
    )
    try:
        output, errors = await process.communicate()
    finally:
        with suppress(ProcessLookupError):
            process.kill()
    if process.returncode:
        last_lines = "\n".join(errors.decode(errors="replace").splitlines()[-2:])
        raise CollavoceError(last_lines or f"`collavoce {command[0]}` stopped short. Try again.")
    return output.decode(errors="replace")
