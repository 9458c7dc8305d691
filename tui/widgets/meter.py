"""The meter, as a widget of the microphone screen."""

from collections.abc import Sequence

from ...engine.live.messages import Status
from .canvas import Canvas
from .cells import Line
from .meter_face import MeterFace, title


class Meter(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self._status: Status | None = None
        self._face = MeterFace()

    def show(self, status: Status) -> None:
        self._status = status
        if status.reading:
            self._face.hear(status.reading.levels)
        self.redraw()

    def draw(self, width: int, height: int) -> Sequence[Line]:
        status = self._status
        top = title(status.input, status.latency_ms, width) if status else title("", 0, width)
        if status is None or status.reading is None or status.trouble:
            return top
        gap = [()] * max((height - 22) // 3, 0)
        return [*top, *gap, *self._face.lines(status.reading, width, height)]
