"""Which line of the words each played bar takes.

Lines in one language are verses, and each pass takes the next. A line in another language is a
translation, and is sung only when asked for.
"""

import math
from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

from ...errors import CollavoceError
from ..language import guess_language
from .repeats import Repeat
from .written import Syllable, WrittenNote

_STRAY_SHARE = 0.15  # a line with fewer syllables than this share of the fullest is a variant
_STROPHE_SHARE = 0.25  # below this, an unnumbered line is no reason to sing everything again
_WORDS_TO_TELL = 20  # so many, with none of the first line's language, are another language


class Stretch(NamedTuple):
    """Played bars between two turns of the music, all sung to one line."""

    places: range  # in the played order
    line: int
    verse: int
    is_ending: bool
    upbeat_line: int | None  # the next verse's, where the music goes back for it


class Verses:
    def __init__(self, notes: list[WrittenNote], wanted: int | None, most_passes: int) -> None:
        self._syllables: dict[int, list[Syllable]] = defaultdict(list)
        self._counts: dict[int, Counter[int]] = defaultdict(Counter)
        self._labels: dict[int, int] = {}
        for note in notes:
            for line, syllable in note.words.items():
                self._syllables[line].append(syllable)
                self._counts[note.bar][line] += 1
                if syllable.label:
                    self._labels.setdefault(line, syllable.label)
        self.lines = sorted(self._syllables) or [1]
        if wanted is not None and not 1 <= wanted <= len(self.lines):
            choice = (
                f"Try --verse 1 to {len(self.lines)}." if self.lines[1:] else "Leave out --verse."
            )
            have = f"{len(self.lines)} verses" if self.lines[1:] else "at most one line of words"
            raise CollavoceError(f"There is no verse {wanted}: this song has {have}. {choice}")
        languages = self._languages(most_passes)
        first = self.lines[(wanted or 1) - 1]
        self.same_language = [line for line in self.lines if languages[line] == languages[first]]
        opens_translation = wanted not in (None, 1) and first == self.same_language[0]
        self.sung = self.same_language if wanted is None or opens_translation else [first]
        self.language = next((s.language for s in self._syllables[first] if s.language), "")

    def extra_rounds(self, order: list[int], repeats: list[Repeat]) -> int:
        """Makes room for verses that outnumber the passes.

        A repeat without a count is given more passes. Where there is no repeat, the answer is how
        many more times the whole song is sung.
        """
        visits = Counter(order)
        rounds = 1
        lacking: dict[Repeat, int] = {}
        endings = {ending.first: ending.last for repeat in repeats for ending in repeat.endings}
        uncounted = {r.first: r for r in repeats if r.loops and not r.stated}
        for block in _blocks(order):
            verses = len(self._full_verses(block))
            if verses > visits[block.start] > 0:
                in_ending = block[-1] <= endings.get(block.start, -1)
                if visits[block.start] == 1 and not in_ending:
                    rounds = max(rounds, verses)
                elif repeat := uncounted.get(block.start):
                    lacking[repeat] = math.ceil(verses * repeat.passes / visits[block.start])
        for repeat, passes in lacking.items():
            repeat.passes = max(repeat.passes, math.ceil(passes / rounds))
        return rounds - 1

    def stretches(self, order: list[int], repeats: list[Repeat]) -> list[Stretch]:
        blocks = {block.start: block for block in _blocks(order)}
        lines_of = {start: self._lines_in(block) for start, block in blocks.items()}
        endings = {ending.first for repeat in repeats for ending in repeat.endings}
        total, seen = Counter(order), Counter[int]()
        verse = self.sung[0]
        stretches = []
        for place, bar in enumerate(order):
            if bar not in blocks:
                continue
            lines, line = lines_of[bar], verse
            # An ending finishes the verse that led to it, unless it holds a line for each pass.
            if lines and (bar not in endings or self.sung[: total[bar]] == lines):
                line = lines[seen[bar] % len(lines)]
                verse = line if len(lines) > 1 else verse
            seen[bar] += 1
            places = range(place, place + len(blocks[bar]))
            goes_back = places.stop < len(order) and order[places.stop] <= blocks[bar][-1]
            coming = next((later for later in self.sung if later > verse), None)
            upbeat = coming if goes_back else None
            shown = self.lines.index(verse) + 1
            stretches.append(Stretch(places, line, shown, bar in endings, upbeat))
        return stretches

    def remarks(self, stretches: list[Stretch]) -> list[str]:
        taken = {stretch.line for stretch in stretches}
        remarks = []
        for verse, line in enumerate(self.lines, 1):
            if line in taken or self.sung != self.same_language or self.sung[0] != self.lines[0]:
                continue
            kind = "has no pass of its own" if line in self.sung else "is taken for a translation"
            remarks.append(f"Line {verse} of the words {kind}; --verse {verse} sings it.")
        return remarks

    def _tally(self, block: range) -> Counter[int]:
        tally: Counter[int] = Counter()
        for bar in block:
            tally.update(self._counts.get(bar, {}))
        return tally

    def _lines_in(self, block: range) -> list[int]:
        tally = self._tally(block)
        fullest = max((tally[line] for line in self.sung), default=0)
        return [line for line in self.sung if tally[line] > _STRAY_SHARE * fullest]

    def _full_verses(self, block: range) -> list[int]:
        """The lines that begin together, as verses do; other words for a few bars are left out."""
        tally = self._tally(block)
        worded = [bar for bar in block if self._counts.get(bar)]
        stacked = next((bar for bar in worded if len(self._counts[bar]) > 1), None)
        if stacked is None or max(tally.values()) < _STROPHE_SHARE * len(
            self._syllables[self.sung[0]]
        ):
            return []
        opening = self._tally(range(stacked, stacked + 2))
        at_the_start = worded.index(stacked) < 2
        return [
            line
            for line in self.sung
            if opening[line]
            and (
                self._labels.get(line)
                or tally[line] >= (_STROPHE_SHARE if at_the_start else 0.5) * max(tally.values())
            )
        ]

    def _languages(self, most_passes: int) -> dict[int, str]:
        """Equal for lines in one language. The file's own tags count only where they differ."""
        tags = {
            line: next((s.language for s in self._syllables[line] if s.language), "")
            for line in self.lines
        }
        if len(set(tags.values()) - {""}) > 1:
            return {line: tag or tags[self.lines[0]] for line, tag in tags.items()}
        words = {line: _words(self._syllables[line]) for line in self.lines}
        own = guess_language(words[self.lines[0]])
        languages = {}
        for verse, line in enumerate(self.lines, 1):
            guess = guess_language(words[line])
            telling = min(len(words[line]), len(words[self.lines[0]])) >= _WORDS_TO_TELL
            sure = bool(guess and own) or (telling and verse > most_passes)
            languages[line] = guess if sure and self._labels.get(line) != verse else own
        return languages


def _words(syllables: list[Syllable]) -> list[str]:
    joined = "".join(s.text + ("" if s.word_continues else " ") for s in syllables)
    return joined.replace("‿", " ").split()


def _blocks(order: list[int]) -> list[range]:
    """Runs of written bars that the music never enters or leaves in the middle."""
    cuts = {0, order[0], order[-1] + 1, max(order) + 1}
    for bar, following in pairwise(order):
        if following != bar + 1:
            cuts |= {bar + 1, following}
    return [range(start, stop) for start, stop in pairwise(sorted(cuts))]
