"""Da capo, dal segno, Fine and coda signs, matched into routes that make sense."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from .signs import Jump, Signs


@dataclass
class Routes:
    """All keys and values are indexes of written bars."""

    jumps: dict[int, tuple[int, Jump]]  # from the end of a bar, back to the start of another
    codas: dict[int, int]  # from the end of a bar, on to the start of another
    fines: set[int]


def find_routes(bars: list[Signs], warnings: list[str]) -> Routes:
    segnos = [index for index, bar in enumerate(bars) if bar.segnos]
    written = {index: bar.jump for index, bar in enumerate(bars) if bar.jump}
    if not written and len(segnos) == 2:
        warnings.append(f"The second segno, at bar {bars[segnos[1]].number}, is taken as a D.S.")
        written[_bar_of_second_segno(bars, segnos[1])] = Jump("")
    if not written:
        warnings += [
            f"Bar {bar.number} has a Fine or To Coda, but no D.C. or D.S. leads back to it."
            for bar in bars[:-1]
            if bar.fine or bar.to_coda is not None
        ]
        return Routes({}, {}, set())
    named = {name: index for index in reversed(segnos) for name in bars[index].segnos if name}
    jumps = {}
    for index, jump in written.items():
        target = 0 if jump.segno is None else _segno(bars, segnos, named, index, warnings)
        jumps[index] = target, jump
    return Routes(jumps, _codas(bars, written, warnings), _fines(bars, written, warnings))


def _bar_of_second_segno(bars: list[Signs], segno: int) -> int:
    """On the barline it closes the bar before; the last bar of all is played before going back."""
    return segno if segno == len(bars) - 1 else segno - 1


def _segno(
    bars: list[Signs], segnos: list[int], named: dict[str, int], index: int, warnings: list[str]
) -> int:
    jump = bars[index].jump
    if jump and named.get(jump.segno or "", len(bars)) <= index:
        return named[jump.segno or ""]
    count = bisect_right(segnos, index)
    earlier = segnos[max(0, count - 2) : count]
    if len(earlier) > 1 and earlier[-1] == index:
        earlier.pop()  # the sign is often printed again beside the D.S.
    if not earlier:
        warnings.append(f"The D.S. at bar {bars[index].number} has no segno; it goes to the start.")
    return earlier[-1] if earlier else 0


def _codas(bars: list[Signs], jumps: dict[int, Jump], warnings: list[str]) -> dict[int, int]:
    """The same symbol marks where to leave and where to land: a landing comes after a jump."""
    places = sorted(jumps)
    symbols = [index for index, bar in enumerate(bars) if bar.codas]
    landings = [index for index in symbols if index > places[0]]
    named = {name: index for index in reversed(symbols) for name in bars[index].codas if name}
    exits = {index: bar.to_coda for index, bar in enumerate(bars) if bar.to_coda is not None}
    if not exits:
        early = [index for index in symbols if 0 < index <= places[0]]
        exits = {_bar_left_at(bars, early[0]): ""} if early else {}
    codas = {}
    for index, name in exits.items():
        jump = places[min(bisect_left(places, index), len(places) - 1)]
        landing = bisect_right(landings, max(index, jump))
        if named.get(name, 0) > index:
            codas[index] = named[name]
        elif landing < len(landings):
            codas[index] = landings[landing]
        elif index < jump:
            warnings.append(f"No coda is marked; it is taken to follow bar {bars[jump].number}.")
            codas[index] = jump + 1
    if not codas:
        warnings += [
            f"Bar {bars[index].number} says al Coda, but no bar says To Coda; none is left out."
            for index, jump in jumps.items()
            if jump.until == "coda"
        ]
    return codas


def _bar_left_at(bars: list[Signs], symbol: int) -> int:
    return symbol if bars[symbol].coda_inside else symbol - 1


def _fines(bars: list[Signs], jumps: dict[int, Jump], warnings: list[str]) -> set[int]:
    fines = {index for index, bar in enumerate(bars) if bar.fine}
    wanting = [index for index, jump in jumps.items() if jump.until == "fine"]
    if fines or not wanting:
        return fines
    fine = next((index for index in range(wanting[0]) if bars[index].looks_final), wanting[0])
    warnings.append(
        f"Bar {bars[wanting[0]].number} says al Fine, but no bar says Fine; "
        f"it is taken to be bar {bars[fine].number}."
    )
    return {fine}
