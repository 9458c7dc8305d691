"""The demo's singer, who takes each entry from the piano and then keeps their own time."""

from collections import deque

from ...score.model import BEAT_TOLERANCE, Score
from ...units import Samples
from .performance import voice_of
from .plan import Singer, SungNote, plan
from .voice import NOTICE_SECONDS

COUNTED_REST_SECONDS = 1.2  # after a longer rest they listen for their entry
PATIENCE_SECONDS = 0.8  # with a piano that stands still


class LiveSinger:
    def __init__(self, score: Score, rate: int, singer: Singer | None = None) -> None:
        singer = singer or Singer()
        self._score = score
        self._plan = plan(score, singer)
        self._voice = voice_of(score, singer, rate)
        self._to_sing: deque[SungNote] = deque()
        self._delay: float | None = None  # from the plan's clock to the voice's; None at an entry
        self._piano: tuple[float | None, float] = (None, 0.0)  # its beat, and since when
        self._pace = (singer.tempo or score.tempo) / score.tempo
        self.transpose = 0

    def start(self, beat: float) -> None:
        """Break off, and come in on the first note at or after `beat`."""
        self.stop()
        notes = self._score.notes
        self._to_sing.extend(n for n in self._plan if notes[n.note].beat > beat - BEAT_TOLERANCE)
        self._delay, self._piano = None, (None, self._voice.seconds)

    def stop(self) -> None:
        self._to_sing.clear()
        self._voice.hush()

    def render(self, frames: int, piano_beat: float | None) -> Samples:
        now = self._voice.seconds
        if piano_beat != self._piano[0]:
            self._piano = (piano_beat, now)
        if self._to_sing and self._delay is None:
            self._delay = self._entry_delay(self._to_sing[0], now)
        while self._to_sing and self._delay is not None:
            if self._to_sing[0].seconds + self._delay > now + NOTICE_SECONDS:
                break
            self._sing_next(self._delay)
        return self._voice.render(frames)

    def _sing_next(self, delay: float) -> None:
        note = self._to_sing.popleft()
        midi = note.midi + self.transpose
        self._voice.add(
            note._replace(seconds=note.seconds + delay, end=note.end + delay, midi=midi)
        )
        if self._to_sing and self._to_sing[0].seconds - note.end > COUNTED_REST_SECONDS:
            self._delay, self._piano = None, (self._piano[0], note.end + delay)

    def _entry_delay(self, entry: SungNote, now: float) -> float | None:
        piano_beat, since = self._piano
        if piano_beat is not None:
            seconds_at = self._score.tempo_map.seconds_at
            away = (
                seconds_at(self._score.notes[entry.note].beat) - seconds_at(piano_beat)
            ) / self._pace
            if away <= NOTICE_SECONDS:
                return now + max(away, NOTICE_SECONDS / 2) - entry.seconds
        return now + NOTICE_SECONDS - entry.seconds if now - since >= PATIENCE_SECONDS else None
