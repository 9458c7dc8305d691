"""The one order in which every part plays the bars.

After a D.C. or D.S., repeats are played once, by their last ending, unless the score says
otherwise. The second time through ends at the Fine, at To Coda, or back at a jump already taken;
whatever is written after the jump follows.
"""

from bisect import bisect_left, bisect_right
from collections import Counter

from .. import limits
from .jumps import Routes
from .repeats import Ending, Repeat

_SKIPS_PER_BAR = 10  # passing over an ending plays nothing, so it is counted to bound the work


def unfold(bar_count: int, repeats: list[Repeat], routes: Routes) -> list[int]:
    """Indexes of written bars, as played."""
    player = _Player(repeats, routes)
    order: list[int] = []
    bar = steps = 0
    while bar < bar_count:
        steps += 1
        limits.UNFOLDED_BARS.check(max(len(order), steps // _SKIPS_PER_BAR))
        if ending := player.ending_to_skip(bar):
            bar = ending.last + 1
        else:
            order.append(bar)
            bar = player.after(bar)
    return order


class _Player:
    def __init__(self, repeats: list[Repeat], routes: Routes) -> None:
        self._routes = routes
        self._brackets = {e.first: (repeat, e) for repeat in repeats for e in repeat.endings}
        self._closings = {repeat.last: repeat for repeat in repeats if repeat.loops}
        self._closings |= {e.last: repeat for repeat, e in self._brackets.values() if e.loops}
        self._returns = {
            ending.last: repeat
            for repeat in repeats
            for ending in repeat.endings[:-1]
            if not repeat.loops
        }
        self._closing_bars = sorted(self._closings)
        self._chosen: dict[tuple[Repeat, int | None], Ending | None] = {}
        self._passes_done: Counter[Repeat] = Counter()
        self._visits: Counter[int] = Counter()
        self._jumps_taken: set[int] = set()
        self._jumped_from: int | None = None

    def ending_to_skip(self, bar: int) -> Ending | None:
        if bar not in self._brackets:
            return None
        repeat, ending = self._brackets[bar]
        count = self._passes_done[repeat] + 1 if self._repeats(repeat) or not repeat.loops else None
        if (repeat, count) not in self._chosen:
            self._chosen[repeat, count] = self._choose_ending(repeat, count)
        return None if ending is self._chosen[repeat, count] else ending

    def after(self, bar: int) -> int:
        self._visits[bar] += 1
        if self._jumped_from is not None and bar > self._jumped_from:
            self._jumped_from = None
        repeat = self._closings.get(bar)
        if repeat and self._repeats(repeat) and self._passes_done[repeat] + 1 < repeat.passes:
            self._passes_done[repeat] += 1
            self._forget_passes(repeat.first, bar, but=repeat)
            return repeat.first
        if (way_out := self._way_out(bar)) is not None:
            self._jumped_from = None
            return way_out
        if self._takes_jump(bar):
            target, _ = self._routes.jumps[bar]
            self._jumps_taken.add(bar)
            self._jumped_from = bar
            if governed := self._returns.get(bar):
                self._passes_done[governed] += 1
            self._forget_passes(target, bar, but=governed)
            return target
        if self._jumped_from is not None and bar in self._jumps_taken:
            bar, self._jumped_from = self._jumped_from, None
        return bar + 1

    def _repeats(self, repeat: Repeat) -> bool:
        if self._jumped_from is None or repeat.after_jump:
            return True
        return self._routes.jumps[self._jumped_from][1].with_repeats

    def _choose_ending(self, repeat: Repeat, count: int | None) -> Ending | None:
        """With no `count`, the repeat is not taken: the last ending, or the one with a way out."""
        for ending in () if count else repeat.endings:
            bars = range(ending.first, ending.last + 1)
            if any(bar in self._routes.fines or bar in self._routes.codas for bar in bars):
                return ending
        return repeat.ending_for(count or repeat.passes)

    def _way_out(self, bar: int) -> int | None:
        if self._jumped_from is None:
            return None
        until = self._routes.jumps[self._jumped_from][1].until
        coda = self._routes.codas.get(bar)
        if coda is not None and until != "fine" and not self._visits[coda]:
            return coda
        if bar in self._routes.fines and (until != "coda" or not self._routes.codas):
            return self._jumped_from + 1
        return None

    def _takes_jump(self, bar: int) -> bool:
        if bar not in self._routes.jumps:
            return False
        if visits := self._routes.jumps[bar][1].visits:
            return self._visits[bar] in visits
        return bar in self._returns or bar not in self._jumps_taken

    def _forget_passes(self, first: int, last: int, but: Repeat | None) -> None:
        """Repeats inside the stretch that is played again start afresh."""
        bars = self._closing_bars
        for bar in bars[bisect_left(bars, first) : bisect_right(bars, last)]:
            if (inner := self._closings[bar]) is not but:
                del self._passes_done[inner]
