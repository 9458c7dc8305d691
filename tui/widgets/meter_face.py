"""The microphone's level and its verdict, large enough to watch while singing at it.

Free of Textual, so that `collavoce levels` can show it at once.
"""

from ...engine.score.text import plain
from ...engine.sound.checks.readings import Levels, Reading
from ...engine.units import midi_to_name
from . import big_type
from .cells import Line, Row, centred, fitted, joined, spread, wrapped
from .gauges import QUIETEST_DB, TOO_LOUD_DB, LevelGauge

_VERDICT_INKS = {"good": "good", "listening": "faint", "too quiet": "warn"}
WIDEST = 100
ROOMY_LINES = 18


def title(device: str, latency_ms: float, width: int) -> list[Line]:
    name = joined([(("Microphone check", "strong"),), ((plain(device), "faint"),) * bool(device)])
    delay = f"delay {latency_ms:.0f} ms" if latency_ms else ""
    return [spread(name, ((delay, "faint"),), width), (("─" * width, "faint"),)]


class MeterFace:
    def __init__(self) -> None:
        self._level, self._peak = LevelGauge(), LevelGauge()

    def hear(self, levels: Levels) -> None:
        self._level.hear(levels.level_db, levels.floor_db)
        self._peak.hear(levels.peak_db, levels.floor_db)

    def lines(self, reading: Reading, width: int, height: int) -> list[Line]:
        inner, roomy = min(width, WIDEST), height >= ROOMY_LINES
        blocks = (
            _headline(reading, inner, big=roomy),
            self._bar(reading.levels, inner, thick=roomy),
            _words(reading, inner),
        )
        body = [line for lines in blocks for line in (*lines, ())[: len(lines) + roomy]]
        return [((" " * ((width - inner) // 2), ""), *line) for line in body]

    def _bar(self, levels: Levels, width: int, *, thick: bool) -> list[Line]:
        def x_of(db: float) -> int:
            return min(max(round(width * (1 - db / QUIETEST_DB)), 0), width)

        bar = Row(width)
        bar.put(0, "·" * width, "faint")
        bar.put(0, "█" * x_of(self._level.db), "bad" if self._level.db > TOO_LOUD_DB else "good")
        if self._peak.db > self._level.db:
            bar.put(min(x_of(self._peak.db), width - 1), "┃", "bad" if levels.clipping else "warn")
        figures = (
            ("level", f"{self._level.db:.0f} dB"),
            ("peak", "CLIPPING" if levels.clipping else f"{self._peak.db:.0f} dB"),
            ("noise floor", f"{levels.floor_db:.0f} dB"),
            ("note", "–" if levels.midi is None else midi_to_name(levels.midi)),
        )
        pieces = (((f"{name} ", "faint"), (value.ljust(8), "strong")) for name, value in figures)
        return [bar.line()] * (1 + thick) + [fitted(joined(pieces, ("  ", "")), width)]


def _headline(reading: Reading, width: int, *, big: bool) -> list[Line]:
    words, ink = str(reading.levels.verdict), _VERDICT_INKS.get(reading.levels.verdict, "bad")
    if reading.done:
        words, ink = ("all well", "good") if reading.passed else ("not yet", "warn")
    elif reading.prompt:
        done = round(reading.progress * width)
        prompt = [centred(line, width) for line in wrapped(reading.prompt, "badge-warn", width)]
        return [*[()] * (2 * big), *prompt, (("━" * done, "note"), ("─" * (width - done), "faint"))]
    rows = big_type.set_big(words) if big else (words.upper(),)
    return [centred(((row, ink),), width) for row in rows]


def _words(reading: Reading, width: int) -> list[Line]:
    if reading.prompt and not reading.done:
        return []
    sentences = reading.findings or (reading.levels.advice,)
    return [line for sentence in sentences for line in wrapped(sentence, "", width)]
