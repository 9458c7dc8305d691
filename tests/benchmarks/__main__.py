"""Print every speed and memory figure, with its method. Leave the machine alone meanwhile.

examples:
  .venv/bin/python tests/benchmarks
  .venv/bin/python tests/benchmarks following echo
"""

import argparse
import os
import platform
import runpy
import sys
import tempfile
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the product does

import pytest

HERE = Path(__file__).parent
NAMES = sorted(path.stem for path in HERE.glob("[a-z]*.py"))
sys.path[0] = str(HERE.parent)


def main():
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=layout)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(NAMES)}; default: all")
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"there is no {unknown.pop()}. Try one of: {', '.join(NAMES)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in names:
        with tempfile.TemporaryDirectory() as home:
            for kind in ("CONFIG", "DATA", "CACHE", "STATE"):
                os.environ[f"XDG_{kind}_HOME"] = f"{home}/{kind.lower()}"
            report(name)


def report(name):
    benchmark = runpy.run_path(str(HERE / f"{name}.py"))
    print(f"\n## {name}\n\n{benchmark['__doc__'].strip()}\n", flush=True)
    try:
        figures = benchmark["measure"]()
    except pytest.skip.Exception as reason:
        print(f"Skipped: {reason}")
        return
    print("| What | Figure |\n| --- | --- |")
    for label, figure in figures.items():
        print(f"| {label} | {figure} |", flush=True)


if __name__ == "__main__":
    main()
