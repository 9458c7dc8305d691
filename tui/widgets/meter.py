"""The microphone's level and its verdict, large enough to watch while singing at it."""

from collections.abc import Sequence

from ...engine.live.messages import Status
from ...engine.score.text import plain
from ...engine.sound.checks.readings import Levels, Reading
from ...engine.units import midi_to_name
from . import big_type
from .canvas import Canvas
from .cells import Line, Row, centred, fitted, joined, spread, wrapped
from .gauges import QUIETEST_DB, TOO_LOUD_DB, LevelGauge

_VERDICT_INKS = {"good": "good", "listening": "faint", "too quiet": "warn"}
WIDEST = 100


class Meter(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self._status: Status | None = None
        self._level, self._peak = LevelGauge(), LevelGauge()

    def show(self, status: Status) -> None:
        self._status = status
        if status.reading:
            levels = status.reading.levels
            self._level.hear(levels.level_db, levels.floor_db)
            self._peak.hear(levels.peak_db, levels.floor_db)
        self.redraw()

    def draw(self, width: int, height: int) -> Sequence[Line]:
        status = self._status
        delay = f"delay {status.latency_ms:.0f} ms" if status and status.latency_ms else ""
        device = plain(status.input) if status else ""
        name = joined([(("Microphone check", "strong"),), ((device, "faint"),) * bool(device)])
        top: list[Line] = [spread(name, ((delay, "faint"),), width), (("─" * width, "faint"),)]
        if status is None or status.reading is None or status.trouble:
            return top
        inner, roomy = min(width, WIDEST), height >= 18
        blocks = (
            _headline(status.reading, inner, big=roomy),
            self._bar(status.reading.levels, inner, thick=roomy),
            _words(status.reading, inner),
        )
        body = [line for lines in blocks for line in (*lines, ())[: len(lines) + roomy]]
        indent = (" " * ((width - inner) // 2), "")
        return [*top, *[()] * max((height - 22) // 3, 0), *((indent, *line) for line in body)]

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
