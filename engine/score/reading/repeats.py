"""Repeat signs and ending brackets, paired into repeats that make sense."""

from dataclasses import dataclass, field
from itertools import pairwise

from .. import limits
from .signs import Signs


@dataclass
class Ending:
    first: int
    last: int
    numbers: frozenset[int]
    loops: bool = False  # it closes with a repeat sign


@dataclass(eq=False)
class Repeat:
    first: int
    last: int  # the last bar from which it goes back
    passes: int = 2
    stated: bool = False  # the file gives the count
    after_jump: bool = False
    endings: list[Ending] = field(default_factory=list)
    loops: bool = True  # False for endings that a D.C. or D.S. comes back to

    def ending_for(self, count: int) -> Ending | None:
        """A pass without a bracket of its own takes the one before, and the last leads on."""
        if count >= self.passes:
            return None if self.endings[-1].loops else self.endings[-1]
        early = [e for e in self.endings if e.loops or e is not self.endings[-1]]
        own = [ending for ending in early if count in ending.numbers]
        before = [ending for ending in early if min(ending.numbers) < count]
        return (own or before[::-1] or early)[0]


def pair_repeats(bars: list[Signs], warnings: list[str]) -> list[Repeat]:
    repeats: list[Repeat] = []
    opened: list[int] = []
    after_last_repeat = 0  # where a backward sign without a forward one goes
    paired_brackets: set[int] = set()
    paired_until = -1
    for index, bar in enumerate(bars):
        if bar.forward:
            opened.append(index)
        if index <= paired_until:
            continue
        start = opened[-1] if opened else after_last_repeat
        repeat = None
        if bar.ending is not None and index not in paired_brackets:
            repeat = _with_endings(bars, start, index, warnings)
        if repeat is None and bar.backward:
            repeat = _plain(bar, start, index)
        if repeat is None:
            continue
        limits.UNFOLDED_BARS.check(repeat.passes)
        repeats.append(repeat)
        paired_brackets.update(ending.first for ending in repeat.endings)
        paired_until = repeat.last
        if not repeat.loops:
            continue
        if opened:
            opened.pop()
        elif after_last_repeat:
            warnings.append(
                f"The repeat at bar {bars[repeat.last].number} has no opening sign; "
                f"it goes back to bar {bars[repeat.first].number}."
            )
        after_last_repeat = (repeat.endings[-1].last if repeat.endings else index) + 1
    warnings += [
        f"The repeat that opens at bar {bars[index].number} never closes; it is played once."
        for index in opened
    ]
    warnings += [
        f"The repeat sign inside bar {bar.number} is taken at the barline; split the bar there."
        for bar in bars
        if bar.repeats_inside
    ]
    return repeats


def _plain(closing: Signs, first: int, last: int) -> Repeat:
    stated = closing.times is not None
    return Repeat(min(first, last), last, closing.times or 2, stated, closing.repeats_after_jump)


def _with_endings(bars: list[Signs], start: int, index: int, warnings: list[str]) -> Repeat | None:
    endings = _brackets(bars, index)
    where = f"at bar {bars[index].number}"
    if len(endings) == 1 and not endings[0].loops:
        warnings.append(f"The ending {where} belongs to no repeat; it is played through.")
        return None
    if not _numbered_in_order(endings):
        warnings.append(f"The endings {where} are numbered oddly; they are taken in order.")
        for count, ending in enumerate(endings, 1):
            ending.numbers = frozenset({count})
    by_jump = all(bars[e.last].jump and not e.loops for e in endings[:-1]) and len(endings) > 1
    for ending in endings[:-1]:
        if not ending.loops and not by_jump:
            warnings.append(f"The ending at bar {bars[ending.first].number} lacks its repeat sign.")
            ending.loops = True
    closings = [bars[ending.last] for ending in endings if ending.loops]
    numbered = max(max(ending.numbers) for ending in endings) + endings[-1].loops
    counted = max((closing.times or 0 for closing in closings), default=0)
    if counted > numbered:
        warnings.append(
            f"The repeat {where} has more passes than endings; the last is kept for last."
        )
    return Repeat(
        first=min(start, index),
        last=endings[-1 if endings[-1].loops else -2].last,
        passes=max(numbered, counted),
        stated=counted > 0 or numbered > 2,
        after_jump=any(closing.repeats_after_jump for closing in closings),
        endings=endings,
        loops=not by_jump,
    )


def _numbered_in_order(endings: list[Ending]) -> bool:
    return all(ending.numbers for ending in endings) and all(
        max(earlier.numbers) != max(later.numbers) and min(earlier.numbers) < max(later.numbers)
        for earlier, later in pairwise(endings)
    )


def _brackets(bars: list[Signs], first: int) -> list[Ending]:
    """The run of brackets that begins at `first`.

    A bracket is often drawn over its first bar alone, and still means "up to the repeat sign".
    """
    endings: list[Ending] = []
    while True:
        numbers = bars[first].ending or frozenset()
        reach = first
        while not bars[reach].backward and not _opens_something(bars, reach + 1):
            reach += 1
        drawn = next((bar for bar in range(first, reach + 1) if bars[bar].ending_stops), None)
        following = bars[reach + 1].ending if reach + 1 < len(bars) else None
        # A bracket numbered 1 after one that leads on belongs to the next repeat.
        goes_on = following is not None and (1 not in following or not endings)
        stops_early = not goes_on and drawn is not None and drawn < reach
        leads_on = bool(endings) and (bars[first].forward or stops_early)
        if leads_on or not (goes_on or bars[reach].backward):
            return [*endings, Ending(first, first if drawn is None else drawn, numbers)]
        endings.append(Ending(first, reach, numbers, bars[reach].backward))
        if not goes_on:
            return endings
        first = reach + 1


def _opens_something(bars: list[Signs], index: int) -> bool:
    return index == len(bars) or bars[index].forward or bars[index].ending is not None
