"""Learning from takes, in a process of its own and at a low priority.

A take carries a mark until it has been learnt from, so one that is cut short by quitting is learnt
the next time its song is opened.
"""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from ..errors import CollavoceError
from ..takes.store import mark_unlearnt, open_take, unlearnt_takes

NICENESS = 10


class Lessons:
    def __init__(self) -> None:
        self.due = False
        self._process: subprocess.Popen[str] | None = None

    def tend(self, score_path: Path) -> str | None:
        """None, except as a lesson ends: then what went wrong in it, or ""."""
        if self._process and self._process.poll() is not None:
            process, self._process = self._process, None
            return process.communicate()[0]
        if self.due and not self._process:
            self.due = False
            if takes := unlearnt_takes(score_path):
                command = [sys.executable, "-P", "-m", __name__, *(str(t.folder) for t in takes)]
                self._process = subprocess.Popen(
                    command, stdout=subprocess.PIPE, text=True, errors="replace"
                )
        return None

    def close(self, patience_seconds: float) -> None:
        if self._process:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(patience_seconds)
            self._process.kill()
            self._process.wait()


def _learn(folders: list[str]) -> None:
    os.nice(NICENESS)
    from ..takes.learning import learn

    fault = ""
    for folder in map(Path, folders):
        try:
            learn(open_take(folder))
        except CollavoceError as error:
            fault = f"Nothing was learnt from the take. {error}"
        finally:
            mark_unlearnt(folder, False)
    sys.stdout.buffer.write(fault.encode(errors="replace"))


if __name__ == "__main__":
    _learn(sys.argv[1:])
