"""Who sings: two voices on a staff become two parts, and one part is chosen to be followed."""

import re
from collections import Counter, defaultdict
from itertools import groupby

from msgspec.structs import replace

from ...errors import CollavoceError
from ..text import folded, plain
from .written import WrittenNote, WrittenPart

_VOICE_TYPES = r"sopran\w*|mezzo|alt[oi]?s?|contralto|t[eé]nor\w*|bar[iy]ton\w*|bass[eio]?s?"
_SINGER = re.compile(
    rf"\b(voices?|vocals?|vo[cx]e?|voix|voz|sing\w*|gesang|chant|cant(o|us)|melody|cho[ir]r?\w*"
    rf"|coro|(wo)?men|treble|descant|{_VOICE_TYPES})\b"
)
_INSTRUMENT = re.compile(
    r"pian|pno|klavier|organ|orgel|orgue|cembal|harp|keyb|guitar|gitarre|lute|sax|clarinet|flute"
    r"|recorder|trombone|viol|cello|horn|drum|(double|electric|acoustic|string) bass|continuo"
)
_SOLO = re.compile(r"\bsol(o|oist|iste?)\b")
_LEAD_SHARE = 0.3  # a part with fewer syllables than this share of the wordiest is not the lead
_OSSIA_STAFF_SHARE = 0.25
_SECOND_SINGER_SHARE = 0.6  # of the first singer's bars, in which a second has notes of their own
_SECOND_SINGER_BARS = 6  # or so many in a row


def is_sung(part: WrittenPart) -> bool:
    return bool(_syllables(part.notes)) or _has_singers_name(part)


def is_keyboard(part: WrittenPart) -> bool:
    named = _INSTRUMENT.search(folded(part.name))
    return part.staves > 1 and bool(named or not is_sung(part))


def drop_figures(part: WrittenPart) -> None:
    """Figured bass is often typed as lyrics, and makes no singer of the cello."""
    texts = [syllable.text for note in part.notes for syllable in note.words.values()]
    figures = sum(text[-1].isdigit() for text in texts)
    if figures > len(texts) / 2 and not _has_singers_name(part):
        for note in part.notes:
            note.words = {}


def separate_singers(parts: list[WrittenPart]) -> list[WrittenPart]:
    return [
        singer
        for part in parts
        for singer in (_separate(part) if part.notes and is_sung(part) else [part])
    ]


def choose_part(parts: list[WrittenPart], wanted: str | None) -> int:
    playing = [index for index, part in enumerate(parts) if any(not n.cue for n in part.notes)]
    if not playing:
        raise CollavoceError(
            "This score has no notes to follow: only rests, cues or percussion.\n"
            "Export it again with the sung part in it."
        )
    if wanted is not None and wanted.strip():
        chosen = _named_part(parts, wanted)
        if chosen not in playing:
            raise CollavoceError(
                f'The part "{parts[chosen].name}" has no notes to follow. '
                f"Try --part {playing[0] + 1}."
            )
        return chosen
    counts = {index: _syllables(parts[index].notes) for index in playing}
    worded = [index for index in playing if counts[index] > _LEAD_SHARE * max(counts.values())]
    soloists = [index for index in worded if _SOLO.search(folded(parts[index].name))]
    named = [index for index in playing if _has_singers_name(parts[index])]
    return (soloists or worded or named or playing)[0]


def is_ossia_staff(part: WrittenPart, followed: WrittenPart) -> bool:
    """A small staff with other notes for a few of the singer's bars."""
    name, own = (set(re.findall(r"\w+", folded(p.name))) for p in (part, followed))
    if name & {"ossia", "oppure", "cutaway"}:
        return True
    sparse = 0 < len(part.notes) < _OSSIA_STAFF_SHARE * len(followed.notes)
    return sparse and is_sung(followed) and part.staves == 1 and name <= own


def borrow_words(part: WrittenPart, parts: list[WrittenPart]) -> None:
    """In a choir piece the words often stand under one staff, or one voice, for all."""
    lender = max(parts, key=lambda other: _syllables(other.notes))
    if is_sung(part) and not _syllables(part.notes):
        _lend_words(lender.notes, part.notes)


def main_voice(notes: list[WrittenNote]) -> str:
    """The first voice that has a fair share of the words, or of the notes."""
    weights = Counter(note.voice for note in notes if note.words and not note.cue)
    weights = weights or Counter(note.voice for note in notes if not note.cue)
    weights = weights or Counter(note.voice for note in notes)
    most = max(weights.values())
    return min((voice for voice in weights if weights[voice] > most / 2), key=_voice_order)


def _voice_order(voice: str) -> tuple[int, str]:
    return len(voice), voice


def _syllables(notes: list[WrittenNote]) -> int:
    return sum(bool(note.words) for note in notes)


def _has_singers_name(part: WrittenPart) -> bool:
    name = folded(part.name)
    return bool(_SINGER.search(name)) and not _INSTRUMENT.search(name)


def _named_part(parts: list[WrittenPart], wanted: str) -> int:
    piece = folded(wanted).strip()
    names = [folded(part.name) for part in parts]
    if piece in (numbers := [str(index + 1) for index in range(len(parts))]):
        return numbers.index(piece)
    found = [index for index, name in enumerate(names) if name == piece]
    found = found or [index for index, name in enumerate(names) if name.startswith(piece)]
    found = found or [index for index, name in enumerate(names) if piece in name]
    alike = len({names[index] for index in found}) == 1
    if found and (alike or all(names[index].startswith(names[found[0]]) for index in found)):
        return max(found, key=lambda index: _syllables(parts[index].notes)) if alike else found[0]
    listed = ", ".join(f"{index + 1} {parts[index].name}" for index in found or range(len(parts)))
    if found:
        raise CollavoceError(
            f'"{plain(wanted)}" fits several parts: {listed}. Try --part {found[0] + 1}.'
        )
    raise CollavoceError(
        f'No part is called "{plain(wanted)}". This score has: {listed}. '
        f"Try --part {choose_part(parts, None) + 1}."
    )


def _separate(part: WrittenPart) -> list[WrittenPart]:
    main = main_voice(part.notes)
    voices: dict[str, list[WrittenNote]] = defaultdict(list)
    for note in part.notes:
        voices[note.voice].append(note)
    if is_keyboard(part):  # a song printed on the piano's own staves
        tune = [replace(note, silent=True) for note in voices[main]]
        return [replace(part, name="Melody", staves=1, notes=tune), _without_words(part)]
    lead = voices[main]
    ossia_bars = {d.bar for d in part.directions if re.search("ossia|oppure", d.words)}
    rivals = sorted(voices, key=_voice_order)[:8]
    others = [v for v in rivals if v != main and _is_second_singer(voices[v], lead, ossia_bars)]
    lines = [[note for note in part.notes if note.voice not in others]]
    if others:
        lines += [_with_unisons(voices[voice], lead, part) for voice in others]
    elif _is_second_singer(lower := _lower_notes(lead), _without(lead, lower), ossia_bars):
        lines = [_without(part.notes, lower), _with_shared_notes(lower, lead)]
    else:
        return [part]
    for line in lines:
        if _syllables(line) < _LEAD_SHARE * _syllables(part.notes):
            _lend_words(part.notes, line)
    names = _names(part.name, len(lines))
    return [replace(part, name=name, notes=notes) for name, notes in zip(names, lines, strict=True)]


def _without_words(part: WrittenPart) -> WrittenPart:
    return replace(part, notes=[replace(note, words={}) for note in part.notes])


def _without(notes: list[WrittenNote], unwanted: list[WrittenNote]) -> list[WrittenNote]:
    identities = set(map(id, unwanted))
    return [note for note in notes if id(note) not in identities]


def _is_second_singer(notes: list[WrittenNote], lead: list[WrittenNote], ossias: set[int]) -> bool:
    """An ossia is small, or brief; another verse's rhythm keeps the pitches of the tune."""
    tune = {(note.bar, note.midi) for note in lead}
    together = {(note.bar, note.offset): note.midi for note in lead}
    own = {
        note.bar
        for note in notes
        if not (note.small or note.cue or note.bar in ossias)
        and together.get((note.bar, note.offset)) != note.midi
        and ((note.bar, note.offset) in together or (note.bar, note.midi) not in tune)
    }
    runs = groupby(enumerate(sorted(own)), key=lambda pair: pair[1] - pair[0])
    longest = max((len(list(run)) for _, run in runs), default=0)
    sung_bars = len({note.bar for note in lead})
    often = len(own) > _SECOND_SINGER_SHARE * sung_bars and len(notes) > 0.3 * len(together)
    return often or longest >= _SECOND_SINGER_BARS


def _lower_notes(notes: list[WrittenNote]) -> list[WrittenNote]:
    """Of two singers who share their stems."""
    chords = (list(chord) for _, chord in groupby(notes, key=lambda n: (n.bar, n.offset)))
    return [min(chord, key=lambda note: note.midi) for chord in chords if len(chord) > 1]


def _with_shared_notes(lower: list[WrittenNote], lead: list[WrittenNote]) -> list[WrittenNote]:
    own = {(note.bar, note.offset) for note in lower}
    shared = [replace(n, silent=True) for n in lead if (n.bar, n.offset) not in own]
    return sorted([*lower, *shared], key=lambda note: (note.bar, note.offset))


def _with_unisons(
    notes: list[WrittenNote], lead: list[WrittenNote], part: WrittenPart
) -> list[WrittenNote]:
    """Where the second voice has neither notes nor rests, both sing the first."""
    voice = notes[0].voice
    written = {item.bar for item in notes} | {r.bar for r in part.rests if r.voice == voice}
    unisons = [replace(n, voice=voice, silent=True) for n in lead if n.bar not in written]
    return sorted([*notes, *unisons], key=lambda note: note.bar)


def _lend_words(lender: list[WrittenNote], borrower: list[WrittenNote]) -> None:
    words = {(note.bar, note.offset): note.words for note in lender if note.words}
    for note in borrower:
        note.words = note.words or words.get((note.bar, note.offset), {})


def _names(name: str, count: int) -> list[str]:
    """ "Soprano/Alto" names its two singers; "Women" does not."""
    listed = re.findall(rf"\b(?:{_VOICE_TYPES}|[SATB])\b(?: [12I]+\b)?", name, re.IGNORECASE)
    if len(listed) == count:
        return listed
    return [name, *(f"{name} (voice {place})" for place in range(2, count + 1))]
