"""What /proc tells of a process."""

import os
import re
from pathlib import Path


def is_running(pid):
    """A zombie is not: in a container, nothing may come to collect it."""
    try:
        return _status(pid)[0] != "Z"
    except OSError:
        return False


def cpu_seconds(pid):
    return sum(map(int, _status(pid)[11:13])) / os.sysconf("SC_CLK_TCK")


def megabytes(pid, kind="VmHWM"):
    """The most that was ever resident, or another `kind` that /proc/PID/status lists."""
    return int(re.search(rf"{kind}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def children(pid):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return [int(child) for path in lists for child in path.read_text().split()]


def _status(pid):
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
