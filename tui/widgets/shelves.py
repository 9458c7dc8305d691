"""The chooser's list of songs, shelf by shelf."""

from rich.cells import cell_len
from textual.content import Content
from textual.widgets.option_list import Option

from ...engine.score.library import Song, describe, list_songs
from ...engine.score.text import folded
from ...engine.settings import read_settings
from .menu import Menu

BROWSE, DEMO = "browse", "demo"  # the other entries go by their paths
MOST_RECENT = 5
WIDEST_TITLE_COLUMN = 44

Stock = dict[str, list[Song]]


def read_shelves() -> Stock:
    recent = [describe(path) for path in read_settings()[0].recent_songs()[:MOST_RECENT]]
    others = [song for song in list_songs() if song.path not in {song.path for song in recent}]
    return {
        "Recent": recent,
        "Your songs": [song for song in others if not song.bundled],
        "Bundled songs": [song for song in others if song.bundled],
    }


class Shelves(Menu):
    def __init__(self) -> None:
        super().__init__()
        self._stock: Stock = {}
        self._wanted: list[str] = []

    def stock(self, stock: Stock) -> None:
        if stock != self._stock:
            self._stock = stock
            self._fill(keep=self.highlighted_option)

    def narrow(self, search: str) -> None:
        self._wanted = folded(search).split()
        if self._stock:
            self._fill(keep=None)

    def _fill(self, keep: Option | None) -> None:
        options: list[Option] = []
        titles = (song.title for songs in self._stock.values() for song in songs)
        width = min(max(map(cell_len, titles), default=0), WIDEST_TITLE_COLUMN)
        for shelf, songs in self._stock.items():
            if found := [song for song in songs if self._matches(song)]:
                options += [_heading(shelf, first=not options), *(_entry(s, width) for s in found)]
        options += [
            _heading("More" if options else "No song matches", first=not options),
            Option(Content("  Open a file…"), id=BROWSE),
            Option(Content("  Watch the demo"), id=DEMO),
        ]
        self.set_options(options)
        ids = [option.id for option in options]
        self.highlighted = ids.index(keep.id) if keep and keep.id in ids else 1
        self.scroll_home(animate=False) if self.highlighted == 1 else self.scroll_to_highlight()

    def _matches(self, song: Song) -> bool:
        known_by = folded(f"{song.title} {song.composer} {song.name}")
        return all(word in known_by for word in self._wanted)


def _heading(text: str, *, first: bool) -> Option:
    return Option(Content.styled("\n" * (not first) + text, "dim"), disabled=True)


def _entry(song: Song, width: int) -> Option:
    gap = " " * max(width - cell_len(song.title), 0)
    name = Content.assemble(f"  {song.title}{gap}   ", (song.composer, "italic"))
    return Option(name, id=str(song.path))
