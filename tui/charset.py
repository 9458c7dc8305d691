"""Plain ASCII, for a terminal that cannot show Unicode. Free of Textual."""

import codecs
import os
import re
import subprocess
import sys
import unicodedata
from functools import cache

from rich.cells import cell_len

_ASCII = {
    letter: stand_in
    for letters, stand_in in (
        *(("█▀▄▇▆", "#"), ("▅═━", "="), ("▃─–—╌", "-"), ("▁▂‿", "_"), ("│┃▊▎▏", "|")),
        *(("┬┐╭╮╰╯┌└┘├┤┼", "+"), ("•●◆", "o"), ("·…░", "."), ("▴↑▲", "^"), ("▾↓▼", "v")),
        *(("◂←", "<"), ("▸→▶", ">"), ("♩", "q"), ("♪", "e"), ("‘’", "'"), ("“”„", '"'), ("ß", "s")),
        *(("¢", "c"), ("▌", ":")),
    )
    for letter in letters
}
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")


def shows_unicode() -> bool:
    """An empty LANG says nothing of the terminal, but it does make tmux print underscores."""
    if sys.__stderr__ and codecs.lookup(sys.__stderr__.encoding).name != "utf-8":
        return False
    if "TMUX" not in os.environ:
        return True
    question = ["tmux", "display-message", "-p", "#{client_utf8}"]
    try:
        return subprocess.run(question, capture_output=True, timeout=1).stdout.strip() != b"0"
    except (OSError, subprocess.TimeoutExpired):
        return True


def in_ascii(text: str) -> str:
    """Every cell stays where it was."""
    return _BEYOND_ASCII.sub(lambda found: _ascii_for(found[0]), text)


@cache
def _ascii_for(letter: str) -> str:
    bare = _ASCII.get(letter) or unicodedata.normalize("NFKD", letter)[0]
    return (bare if bare.isascii() else "?") * cell_len(letter)
