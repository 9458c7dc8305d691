"""Make screen.svg, the README's picture: the demo, run in tmux and caught in mid-song.

Run it with `python docs/screen.py`, where `collavoce` and `tmux` are on the PATH.
"""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from html import escape
from pathlib import Path

from rich.cells import cell_len
from rich.console import Console
from rich.style import Style
from rich.text import Text

COLUMNS, ROWS = 90, 28
MOMENT = ("FOLLOWING", "bar 7/")  # what the screen says when it is caught
PATIENCE_SECONDS = 90

WIDTH, HEIGHT, MARGIN = 9, 18, 14  # of a cell, and around them all, in pixels
PAPER, INK = "#16181d", "#d7dae0"
COLOURS = (PAPER, "#e8707a", "#8fce7a", "#eccb77", "#4f78c4", "#c88be0", "#5cc2cf", INK)
# Terminals draw these themselves, to fill the cell: each is a left, top, width and height.
SHAPES = {
    **{block: (0, 1 - n / 8, 1, n / 8) for n, block in enumerate("▁▂▃▄▅▆▇█", 1)},
    **{"▀": (0, 0, 1, 0.5), "▌": (0, 0, 0.5, 1), "│": (4 / 9, 0, 1 / 9, 1)},
    **{"─": (0, 0.5, 1, 1 / 18), "━": (0, 4 / 9, 1, 1 / 6)},
}


def caught_screen() -> str:
    with tempfile.TemporaryDirectory() as folder:

        def tmux(*words: object) -> str:
            command = ["tmux", "-u", "-S", f"{folder}/tmux", "-f", "/dev/null", *map(str, words)]
            return subprocess.run(command, capture_output=True, text=True, check=True).stdout

        tmux("new-session", "-d", "-x", COLUMNS, "-y", ROWS, "collavoce demo")
        try:
            for _ in range(10 * PATIENCE_SECONDS):
                screen = tmux("capture-pane", "-p")
                if all(words in screen for words in MOMENT):
                    time.sleep(0.6)  # into the note
                    return tmux("capture-pane", "-p", "-e", "-N")
                time.sleep(0.1)
        finally:
            tmux("kill-server")
    raise SystemExit(f"The demo never showed {MOMENT}.")


def as_svg(screen: str, columns: int, rows: int) -> str:
    width, height = columns * WIDTH + 2 * MARGIN, rows * HEIGHT + 2 * MARGIN
    console, marks = Console(), []
    for y, line in enumerate(Text.from_ansi(screen).split()):
        x = 0
        for text, style, _ in line.render(console):
            marks += _marks(text, style or Style(), x, y)
            x += cell_len(text)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="{-MARGIN} {-MARGIN} {width} {height}" font-size="15" '
        'shape-rendering="crispEdges" '
        'font-family="DejaVu Sans Mono,Menlo,Consolas,monospace">\n'
        f'<rect x="{-MARGIN}" y="{-MARGIN}" width="100%" height="100%" rx="8" fill="{PAPER}"/>\n'
        + "\n".join(marks)
        + "\n</svg>\n"
    )


def _marks(text: str, style: Style, x: int, y: int) -> Iterator[str]:
    ink, paper = (
        COLOURS[colour.number % 8] if colour and colour.number is not None else usual
        for colour, usual in ((style.color, INK), (style.bgcolor, PAPER))
    )
    if style.reverse:
        ink, paper = paper, ink
    paint = f'fill="{ink}"' + ' opacity=".55"' * bool(style.dim)
    if paper != PAPER:
        yield _box(x, y, cell_len(text), 1, f'fill="{paper}"')
    if style.underline:
        yield _box(x, y + 17 / 18, cell_len(text), 1 / 18, paint)
    for letter in text:
        if letter in SHAPES:
            left, top, width, height = SHAPES[letter]
            yield _box(x + left, y + top, width, height, paint)
        elif letter != " ":
            weight = ' font-weight="bold"' * bool(style.bold)
            place = f'x="{x * WIDTH}" y="{y * HEIGHT + 14}"'
            yield f"<text {place} {paint}{weight}>{escape(letter)}</text>"
        x += cell_len(letter)


def _box(x: float, y: float, width: float, height: float, paint: str) -> str:
    size = f'width="{width * WIDTH:g}" height="{height * HEIGHT:g}"'
    return f'<rect x="{x * WIDTH:g}" y="{y * HEIGHT:g}" {size} {paint}/>'


if __name__ == "__main__":
    Path(__file__).with_suffix(".svg").write_text(as_svg(caught_screen(), COLUMNS, ROWS), "utf-8")
