"""The state in words, the tempo, the microphone, and the settings that are in force."""

from collections.abc import Sequence

from rich.cells import cell_len

from ...engine.live.messages import Status
from ...engine.score.model import Score
from ...engine.snapshot import Snapshot
from ..wording import bars_words, beat_unit, is_running, key_words, state_words, tempo_words
from .canvas import Canvas
from .cells import Line, joined, shortened, spread, width_of
from .gauges import LevelGauge, TempoGauge

_NOT_LISTENING = ("introduction", "interlude", "lead-in", "finished")
_BADGE_INKS = {
    "following": "badge-good",
    "holding": "badge-good",
    "waiting": "badge-warn",
    "lead-in": "badge-warn",
    "finding": "badge-bad",
    "introduction": "badge-piano",
    "interlude": "badge-piano",
}


class Panel(Canvas):
    def __init__(self, score: Score, *, demo: bool) -> None:
        super().__init__()
        self._score, self._demo = score, demo
        self._snapshot: Snapshot | None = None
        self._level, self._history = LevelGauge(), TempoGauge()
        self._trouble = ""
        self._recording = False

    def show(self, status: Status) -> None:
        self._snapshot = snapshot = status.snapshot
        self._recording = status.recording
        deaf = status.no_microphone and snapshot.state not in _NOT_LISTENING
        self._trouble = "NO SOUND" if status.trouble else "NO MICROPHONE" * deaf
        self._level.hear(snapshot.level_db, snapshot.floor_db)
        if snapshot.state == "following":
            asked = self._marked(snapshot) * snapshot.starting_tempo / self._score.tempo
            self._history.hear(snapshot.seconds, snapshot.tempo / asked)
        self.redraw()

    def draw(self, width: int, height: int) -> Sequence[Line]:
        snapshot = self._snapshot
        if snapshot is None:
            return ()
        badge = self._badge(snapshot, min(max(24, width // 4), width), height)
        room = width - width_of(badge[0]) - 2
        if room < 12:
            return badge
        meter = self._level.line(room // 6) if room >= 26 and not self._trouble else ()
        tempo = self._tempo(snapshot, room - width_of(meter) - 2)
        lines = [
            spread(tempo, meter, room),
            spread(self._settings(snapshot), self._taping(snapshot), room),
        ]
        if height >= 3:
            lines.insert(1, ())
        return [(*left, ("  ", ""), *right) for left, right in zip(badge, lines, strict=False)]

    def _badge(self, snapshot: Snapshot, width: int, height: int) -> list[Line]:
        words, ink = state_words(self._score, snapshot), _BADGE_INKS.get(snapshot.state, "badge")
        if self._trouble:
            words, ink = self._trouble, "badge-bad"
        words = shortened(words, width - 2)
        spare = width - cell_len(words)
        face: Line = ((" " * (spare // 2) + words + " " * (spare - spare // 2), ink),)
        edge: Line = ((" " * width, ink if height >= 3 else ""),)
        return [edge, face, edge] if height >= 3 else [face, edge]

    def _marked(self, snapshot: Snapshot) -> float:
        return self._score.tempo_map.tempo_at(snapshot.beat)

    def _tempo(self, snapshot: Snapshot, room: int) -> Line:
        marked = self._marked(snapshot) / beat_unit(self._score, snapshot.beat)[1]
        words = (
            (tempo_words(self._score, snapshot.tempo, snapshot.beat), "strong"),
            (f" (marked {marked:.0f}) ", "faint"),
        )
        spare = min(room - width_of(words), 40)
        return (*words, *self._history.line(spare)) if spare > 0 else words[:1]

    def _settings(self, snapshot: Snapshot) -> Line:
        loop = snapshot.loop and f"loop {bars_words(self._score, snapshot.loop)}"
        settings = (
            (loop, "loop"),
            (snapshot.transpose and key_words(snapshot.transpose), "warn"),
            (f"follow: {snapshot.follow}", "faint"),
            (snapshot.armed and "hands free", ""),
            (snapshot.my_line and "my line", ""),
            (snapshot.volume_db and f"piano {snapshot.volume_db:+.0f} dB", "faint"),
        )
        return joined(((words, ink),) for words, ink in settings if isinstance(words, str))

    def _taping(self, snapshot: Snapshot) -> Line:
        if self._demo:
            return (("built-in singer", "faint"),)
        if not self._recording:
            return (("not recording", "warn"),)
        if not is_running(snapshot):
            return (("recording on", "faint"),)
        return (("● recording", "bad"),)
