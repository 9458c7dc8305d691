"""A report as a picture: pitch above tempo, along the song, a few phrases to a row."""

import io
import math
import warnings
from collections.abc import Sequence
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .report import NoteReport, PhraseReport, Report
from .review import OUT_OF_TUNE_CENTS

NOTES_IN_A_ROW, MOST_ROWS = 44, 12
WIDTH_INCHES, ROW_INCHES, DOTS_PER_INCH = 13.0, 3.4, 100
CENTS_SHOWN, HEADROOM_CENTS = 100, 50
LONGEST_SYLLABLE = 12
COLOURS = {"good": "#8aa8a0", "flat": "#2166ac", "sharp": "#d6604d", "wrong": "#762a83"}
STYLE: dict[Any, bool] = {
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def draw(report: Report) -> bytes:
    """A PNG file."""
    rows = _rows(report.phrases)
    content = io.BytesIO()
    with rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # words in any script may come
        figure = Figure((WIDTH_INCHES, 0.5 + ROW_INCHES * len(rows)), layout="constrained")
        key = f"\nsung {report.key_semitones:+d} semitones away" if report.key_semitones else ""
        figure.suptitle(f"{report.song}, {report.started:%d %B %Y, %H:%M}{key}", weight="bold")
        panels = figure.subplots(2 * len(rows), height_ratios=[3, 2] * len(rows))
        weakest = None if report.weakest is None else report.phrases[report.weakest]
        for row, pitch, tempo in zip(rows, panels[::2], panels[1::2], strict=True):
            notes = [note for phrase in row for note in phrase.notes]
            _draw_pitch(pitch, notes)
            _draw_tempo(tempo, notes, len(report.earlier_takes))
            _mark_phrases(pitch, tempo, row, weakest)
            for panel in (pitch, tempo):
                panel.set_xlim(-0.5, max(len(notes), NOTES_IN_A_ROW) - 0.5)
        panels[1].legend(loc="best", ncols=3, fontsize=8, frameon=False)
        figure.savefig(content, format="png", dpi=DOTS_PER_INCH)
    return content.getvalue()


def _rows(phrases: Sequence[PhraseReport]) -> list[list[PhraseReport]]:
    room = max(NOTES_IN_A_ROW, sum(len(phrase.notes) for phrase in phrases) / MOST_ROWS)
    rows: list[list[PhraseReport]] = [[]]
    for phrase in phrases:
        if rows[-1] and sum(len(other.notes) for other in [*rows[-1], phrase]) > room:
            rows.append([])
        rows[-1].append(phrase)
    return rows


def _draw_pitch(panel: Axes, notes: Sequence[NoteReport]) -> None:
    panel.axhspan(-OUT_OF_TUNE_CENTS, OUT_OF_TUNE_CENTS, color="#eef4ee")
    panel.axhline(0, color="grey", linewidth=0.6)
    heights = [min(max(note.cents or 0, -CENTS_SHOWN), CENTS_SHOWN) for note in notes]
    panel.bar(
        range(len(notes)), heights, 0.7, color=[COLOURS.get(n.verdict, "none") for n in notes]
    )
    for place, note in enumerate(notes):
        if note.cents is None:
            panel.text(place, 0, "missed", rotation=90, ha="center", va="center", weight="bold")
        elif note.verdict != "good":
            side = "top" if note.cents > 0 else "bottom"
            panel.text(place, 0, f"{note.cents:+d}", ha="center", va=side, fontsize=8)
    syllables = [note.syllable[:LONGEST_SYLLABLE] or note.name for note in notes]
    panel.set_xticks(range(len(notes)), syllables, fontsize=8, rotation=45, ha="right")
    panel.set(ylim=(-CENTS_SHOWN, CENTS_SHOWN + HEADROOM_CENTS), ylabel="cents, flat to sharp")
    panel.set_yticks(range(-CENTS_SHOWN, CENTS_SHOWN + 1, 50))


def _draw_tempo(panel: Axes, notes: Sequence[NoteReport], earlier_takes: int) -> None:
    for take in range(earlier_takes):
        tempos = [note.earlier_tempos[take] or math.nan for note in notes]
        panel.plot(tempos, color="silver", label=None if take else "earlier takes")
    panel.plot([note.marked_tempo for note in notes], "k--", linewidth=0.8, label="marked")
    panel.plot([note.tempo or math.nan for note in notes], ".-", color="#b35806", label="this take")
    panel.set(xticks=[], ylabel="quarter notes\na minute")
    panel.margins(y=0.3)


def _mark_phrases(
    pitch: Axes, tempo: Axes, row: Sequence[PhraseReport], weakest: PhraseReport | None
) -> None:
    edge = -0.5
    for phrase in row:
        remarks = [f"bar {phrase.bar[:LONGEST_SYLLABLE]}"]
        remarks += [f"restarted ×{phrase.restarts}"] * bool(phrase.restarts)
        remarks += ["weakest"] * (phrase is weakest)
        text = "\n".join([remarks[0], ", ".join(remarks[1:])])
        pitch.text(edge + 0.15, CENTS_SHOWN + HEADROOM_CENTS, text, fontsize=9, va="top")
        for panel in (pitch, tempo):
            panel.axvline(edge, color="grey", linewidth=0.6)
        edge += len(phrase.notes)
