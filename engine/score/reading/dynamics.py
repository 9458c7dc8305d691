"""How loud a part is at each written beat."""

import re
from bisect import bisect_left, bisect_right
from typing import NamedTuple

from ..document import number
from .grid import Grid
from .written import Direction

USUAL_VELOCITY = 72
_FORTE_VELOCITY = 90  # MusicXML's <sound dynamics> is a percentage of this
_VELOCITIES = {"ppp": 28, "pp": 40, "p": 53, "mp": 65, "mf": 77, "f": 92, "ff": 106, "fff": 118}
_SWELL = 14  # of a hairpin that names no goal: about one dynamic step
_MOST_DRIFT = 20  # from the last mark, however many hairpins go the same way
_WORD_BARS = 2  # the reach of "cresc."
_GOAL_BARS = 4  # or as far as a mark that is this near
_LOUDER = re.compile(r"\bcres")
_SOFTER = re.compile(r"\b(dim\b|dimin|decres|smorz|morendo|perdend|calando)")
_ACCENTED = re.compile(r"(s+f+z?|r?fz|rf|f(?=p))(p*)$")


class _Change(NamedTuple):
    beat: float
    is_hairpin: bool  # a mark at the same beat comes first
    end: float
    amount: float  # a mark's velocity, or a hairpin's direction


class Dynamics:
    """A line through points, two at one beat making a step."""

    def __init__(self, directions: list[Direction], grid: Grid) -> None:
        self.accents: set[float] = set()
        self._beats = [0.0]
        self._velocities = [float(USUAL_VELOCITY)]
        marks = dict(self._marks(directions, grid))
        changes = [_Change(beat, False, beat, velocity) for beat, velocity in marks.items()]
        changes += _hairpins(directions, grid, sorted(marks))
        self.is_marked = bool(changes or self.accents)
        changes.sort()
        marked = float(USUAL_VELOCITY)
        for change, following in zip(changes, [*changes[1:], None], strict=False):
            self._add(change.beat, now := self._velocities[-1])
            if not change.is_hairpin:
                self._add(change.beat, marked := change.amount)
                continue
            end = min(change.end, following.beat) if following else change.end
            goal = min(
                max(now + change.amount * _SWELL, marked - _MOST_DRIFT), marked + _MOST_DRIFT
            )
            arrives = following and not following.is_hairpin and following.beat <= change.end + 1
            if following and arrives and (following.amount - now) * change.amount > 0:
                goal = following.amount
            if end > change.beat:
                self._add(end, goal)

    def velocity_at(self, beat: float) -> int:
        index = bisect_right(self._beats, beat) - 1
        velocity = self._velocities[index]
        if index + 1 < len(self._beats):
            share = (beat - self._beats[index]) / (self._beats[index + 1] - self._beats[index])
            velocity += share * (self._velocities[index + 1] - velocity)
        return min(max(round(velocity), 16), 127)

    def _add(self, beat: float, velocity: float) -> None:
        self._beats.append(beat)
        self._velocities.append(velocity)

    def _marks(self, directions: list[Direction], grid: Grid) -> list[tuple[float, float]]:
        marks = []
        for direction in directions:
            beat = grid.beat(direction)
            names = [
                (sign.text or "").strip() if sign.tag == "other-dynamics" else sign.tag
                for sign in direction.element.iterfind(".//dynamics/*")
            ]
            name = re.sub(r"(.)\1{3,}", r"\1\1\1", names[0] if names else direction.words)
            if accented := _ACCENTED.match(name):
                self.accents.add(beat)
                name = accented[2]
            elif name not in _VELOCITIES:
                sounds = direction.element.iter("sound")
                if (percent := max((number(s.get("dynamics")) for s in sounds), default=0)) > 0:
                    marks.append((beat, min(127.0, percent * _FORTE_VELOCITY / 100)))
            if name in _VELOCITIES:
                marks.append((beat, _VELOCITIES[name]))
        return marks


def _hairpins(directions: list[Direction], grid: Grid, marks: list[float]) -> list[_Change]:
    hairpins = []
    opened: dict[str, tuple[float, int]] = {}
    for direction in directions:
        beat = grid.beat(direction)
        for wedge in direction.element.iterfind("direction-type/wedge"):
            kind, name = wedge.get("type"), wedge.get("number", "1")
            if kind in ("crescendo", "diminuendo"):
                opened[name] = beat, 1 if kind == "crescendo" else -1
            elif kind == "stop" and name in opened:
                start, way = opened.pop(name)
                hairpins.append(_Change(start, True, max(start, beat), way))
        if way := bool(_LOUDER.search(direction.words)) - bool(_SOFTER.search(direction.words)):
            goal = bisect_left(marks, beat + 1)
            near = goal < len(marks) and marks[goal] <= grid.bars_on(beat, _GOAL_BARS)
            end = marks[goal] if near else grid.bars_on(beat, _WORD_BARS)
            end = max(beat, grid.beat(direction.until)) if direction.until else end
            hairpins.append(_Change(beat, True, end, way))
    return hairpins
