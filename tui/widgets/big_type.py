"""Capitals four lines high, for words that are read from across the room."""

import unicodedata
from functools import cache

HEIGHT = 4  # lines, of two square dots each

# Five rows of dots for each capital; a comma has a sixth.
_DOTS = {
    "A": ".#. #.# ### #.# #.#",
    "B": "##. #.# ##. #.# ##.",
    "C": ".## #.. #.. #.. .##",
    "D": "##. #.# #.# #.# ##.",
    "E": "### #.. ##. #.. ###",
    "F": "### #.. ##. #.. #..",
    "G": ".### #... #.## #..# .##.",
    "H": "#.# #.# ### #.# #.#",
    "I": "# # # # #",
    "J": "..# ..# ..# #.# .#.",
    "K": "#..# #.#. ##.. #.#. #..#",
    "L": "#.. #.. #.. #.. ###",
    "M": "#...# ##.## #.#.# #...# #...#",
    "N": "#..# ##.# #.## #..# #..#",
    "O": ".##. #..# #..# #..# .##.",
    "P": "##. #.# ##. #.. #..",
    "Q": ".##. #..# #..# #.#. .#.#",
    "R": "##. #.# ##. #.# #.#",
    "S": ".## #.. .#. ..# ##.",
    "T": "### .#. .#. .#. .#.",
    "U": "#..# #..# #..# #..# .##.",
    "V": "#...# #...# .#.#. .#.#. ..#..",
    "W": "#...# #...# #.#.# ##.## #...#",
    "X": "#.# #.# .#. #.# #.#",
    "Y": "#.# #.# .#. .#. .#.",
    "Z": "### ..# .#. #.. ###",
    " ": ".. .. .. .. ..",
    ".": ". . . . #",
    ",": ". . . . # #",
    ":": ". # . . #",
    ";": ". # . . # #",
    "!": "# # # . #",
    "?": "##. ..# .#. ... .#.",
    "'": "# # . . .",
    '"': "#.# #.# ... ... ...",
    "-": ".. .. ## .. ..",
    "(": ".# #. #. #. .#",
    ")": "#. .# .# .# #.",
    "‿": "... ... ... ... #.# .#.",
}
_ALIKE = str.maketrans(
    {"Æ": "AE", "Œ": "OE", "Ø": "O", "Ł": "L", "_": "‿", "¡": "", "¿": "", "–": "-", "—": "-"}
    | dict.fromkeys("’‘‚`´", "'")
    | dict.fromkeys("“”„«»", '"')
)
_DIAERESIS, _ABOVE = "\u0308", 230  # the latter is a combining class


def can_set(text: str) -> bool:
    return all(letter in _DOTS for letter, _ in _letters(text))


@cache
def set_big(text: str) -> tuple[str, ...]:
    """`HEIGHT` lines of equal width. Every letter brings its own space after it."""
    glyphs = [_glyph(letter, accent) for letter, accent in _letters(text)]
    return tuple("".join(glyph[line] for glyph in glyphs) for line in range(HEIGHT))


def _letters(text: str) -> list[tuple[str, str]]:
    """Each capital, with the accent that stands above it."""
    letters: list[tuple[str, str]] = []
    for letter in unicodedata.normalize("NFKD", text.upper().translate(_ALIKE)):
        if not unicodedata.combining(letter):
            letters.append((letter, ""))
        elif letters and unicodedata.combining(letter) == _ABOVE:
            letters[-1] = (letters[-1][0], letter)
    return letters


def _glyph(letter: str, accent: str) -> list[str]:
    rows = _DOTS[letter].split()
    width = len(rows[0])
    mark = "#".ljust(width - 1) + "#" if accent == _DIAERESIS else "#" * (2 - width % 2)
    rows = [mark.center(width) if accent else "", "", *rows, ""]
    dots = [[dot == "#" for dot in row[:width].ljust(width + 1)] for row in rows]
    return [
        "".join(" ▀▄█"[upper + 2 * lower] for upper, lower in zip(*pair, strict=True))
        for pair in (dots[top : top + 2] for top in range(0, 2 * HEIGHT, 2))
    ]
