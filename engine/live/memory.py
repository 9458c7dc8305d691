"""What the engine remembers of a rehearsal as it goes, so that a crash forgets nothing."""

from ..options import Options
from ..score.model import BEAT_TOLERANCE, Score
from ..settings import Resume, Settings, SongSettings, read_settings
from ..snapshot import Snapshot
from ..sound.card import Card
from .messages import Status
from .scribe import Scribe
from .song import Song


class Memory:
    """Each change is made to `settings` at once, and to the file when the scribe comes to it."""

    def __init__(self, scribe: Scribe) -> None:
        self.settings = read_settings()[0]
        self._scribe = scribe
        self._song: SongSettings | None = None
        self._resume: Resume | None = None
        self._recording: bool | None = None

    @property
    def recording(self) -> bool:
        return self.settings.recording if self._recording is None else self._recording

    def refresh(self) -> None:
        self._scribe.wait()
        self.settings, fault = read_settings()
        if fault:
            self._scribe.settings_fault(fault)

    def set_recording(self, on: bool) -> None:
        self._recording = on  # and it holds even if the file cannot be written
        self._scribe.remember(lambda settings: setattr(settings, "recording", on))

    def set_round_trip(self, card: Card, ms: float | None) -> None:
        self.settings.set_round_trip(card.input, card.output, ms)
        self._scribe.remember(lambda settings: settings.set_round_trip(card.input, card.output, ms))

    def note_devices(self, song: Song, card: Card) -> None:
        """Only those that were chosen. One that stands in for a missing one is not."""
        chosen = {
            way: name if song.request.choices[way] else None
            for way, name in (("input", card.input), ("output", card.output))
            if name and way in song.request.choices
        }

        def change(settings: Settings) -> None:
            for way, name in chosen.items():
                setattr(settings, way, name)

        if chosen and not song.request.demo:
            self._scribe.remember(change)

    def note(self, song: Song, status: Status) -> None:
        if song.request.demo:
            return
        now = _song_settings(song, status.options)
        if now != self._song:
            self._song = now
            self._scribe.remember(lambda settings: settings.remember_song(now))
        if status.snapshot.state != "ready" or (status.resume_beat and not status.trouble):
            resume = _resume(song, status)
            if resume != self._resume:
                self._resume = resume
                self._scribe.remember(lambda settings: setattr(settings, "resume", resume))


def resume_beat(score: Score, now: Snapshot) -> float:
    """The start of the phrase being sung, led into or waited for."""
    if now.state in ("ready", "finished"):
        return now.beat if now.state == "ready" else 0.0
    if now.state == "introduction":
        return 0.0
    waiting = now.waiting_for is not None and now.state != "holding"
    beat = score.notes[now.waiting_for or 0].beat if waiting else now.beat
    if beat < score.phrases[0] - BEAT_TOLERANCE:
        return 0.0
    return max(score.phrases[score.phrase_at(beat)], now.loop[0] if now.loop else 0.0)


def _resume(song: Song, status: Status) -> Resume | None:
    if status.snapshot.state == "finished":
        return None
    bar = song.score.bars[song.score.bar_at(status.resume_beat)]
    return Resume(song.path, status.resume_beat, song.score.title, bar.number)


def _song_settings(song: Song, now: Options) -> SongSettings:
    return SongSettings(song.path, now.part, now.verse, now.transpose, now.tempo, now.follow)
