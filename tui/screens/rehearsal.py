"""The rehearsal screen. Its keys are listed in actions.py."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType

from ...engine.live import messages
from ...engine.live.client import Engine
from ...engine.score.text import plain
from ...engine.settings import read_settings
from ..actions import bindings, footer_hints
from ..remote import Remote
from ..widgets.heading import Heading
from ..widgets.hints import Hints
from ..widgets.notice import Notice
from ..widgets.panel import Panel
from ..widgets.roll import Roll
from ..widgets.words import Words
from ..wording import coming_pitch, is_running
from .base import Stage


class Rehearsal(Stage):
    BINDINGS: ClassVar[list[BindingType]] = bindings()

    def __init__(self, engine: Engine, opened: messages.Opened, *, demo: bool) -> None:
        super().__init__()
        self._path, self._demo = opened.path, demo
        self._engine, self.score = engine, opened.score
        self._remote = Remote(engine, opened.score)
        self._heading, self._panel = Heading(self.score), Panel(self.score, demo=demo)
        self._roll, self._words = Roll(self.score), Words(self.score)
        self._notice, self._hints = Notice(), Hints(*footer_hints())
        self._shown: messages.Status | None = None
        self._has_take = False
        resume = None if demo else read_settings()[0].resume
        self._cut_off = resume if resume and resume.path == opened.path and resume.beat else None

    def compose(self) -> ComposeResult:
        yield from (self._heading, self._panel, self._roll, self._words, self._notice, self._hints)

    def show(self, status: messages.Status) -> None:
        if status is self._shown:
            return
        self._shown, snapshot = status, status.snapshot
        self._heading.show(snapshot)
        self._panel.show(status)
        self._roll.show(snapshot, self._remote.marked)
        self._words.show(snapshot)
        self._notice.stand(*self._advice(status))
        self._hints.show(*footer_hints(running=is_running(snapshot)))

    def _advice(self, status: messages.Status) -> tuple[str, str]:
        snapshot, warnings = status.snapshot, self.score.warnings
        review = " Press t to see how it went." * self._has_take
        if status.trouble:
            return status.trouble, "bad"
        if snapshot.state == "finished":
            return f"The end. Press space to go again.{review}", "strong"
        if status.warning:
            return status.warning, "warn"
        if is_running(snapshot) and self._demo:
            silent = "" if status.output else ", silent with no sound card"
            return f"This is the demo{silent}. Try r to restart the phrase.", "faint"
        if is_running(snapshot):
            return "", ""
        if self._cut_off and snapshot.beat == 0 and not self._has_take:
            bar = plain(self._cut_off.bar)
            return (
                f"You were cut off at bar {bar}. Press c to go there, or space to start.",
                "strong",
            )
        if warnings and snapshot.beat == 0 and not self._has_take:
            more = f" (w shows all {len(warnings)})" * (len(warnings) > 1)
            return warnings[0] + more, "warn"
        start = "Sing, or press space" if snapshot.armed else "Press space to start"
        return f"{start}. You come in on {coming_pitch(self.score, snapshot)}.{review}", ""

    def take_saved(self) -> None:
        self._has_take = True

    def action_start_or_stop(self) -> None:
        self._remote.start_or_stop()

    def action_restart(self) -> None:
        self._remote.restart()

    def action_step_phrase(self, by: int) -> None:
        self._remote.step_phrase(by)

    def action_top(self) -> None:
        self._remote.go_to(0.0)

    def action_go_on(self) -> None:
        if self._cut_off:
            self._remote.go_to(self._cut_off.beat)
        else:
            self.say("This song was not cut off.")

    def action_hands_free(self) -> None:
        self.say(self._remote.toggle_hands_free())

    def action_loop(self) -> None:
        self.say(self._remote.toggle_loop())

    def action_mark(self, end: str) -> None:
        self.say(self._remote.mark(end))

    def action_give_note(self) -> None:
        self.say(self._remote.give_note())

    def action_my_line(self) -> None:
        self.say(self._remote.toggle_my_line())

    def action_tempo(self, steps: int) -> None:
        self.say(self._remote.change_tempo(steps))

    def action_transpose(self, by: int) -> None:
        self.say(self._remote.transpose(by))

    def action_volume(self, steps: int) -> None:
        self.say(self._remote.change_volume(steps))

    def action_follow(self) -> None:
        self.say(self._remote.next_follow_mode())

    # The other screens are imported when they are asked for, so that this one opens sooner.

    async def action_go_to(self) -> None:
        from .go_to import GoTo

        def go(beat: float | None) -> None:
            if beat is not None:
                self._remote.go_to(beat)

        await self.app.push_screen(GoTo(self.score, self._remote.now.beat), go)

    async def action_takes(self) -> None:
        from .takes import Takes

        self._remote.stop()
        await self.app.push_screen(Takes(self._engine, self._path, self.score, self._drill))

    def _drill(self, beat: float) -> None:
        self.say(self._remote.loop_phrase(self.score.phrase_at(beat)))

    async def action_microphone(self) -> None:
        from .microphone import Microphone

        if self._demo:
            self.say("The demo uses no microphone. To check yours, run `collavoce levels`.")
        else:
            await self.app.push_screen(Microphone(self._engine))

    async def action_options(self) -> None:
        from .options import OptionsMenu

        await self.app.push_screen(OptionsMenu(self._engine, self.score, demo=self._demo))

    async def action_songs(self) -> None:
        from .chooser import Chooser

        self._remote.stop()
        await self.app.push_screen(Chooser(first=False))

    async def action_warnings(self) -> None:
        from .reading import Warnings

        warning = self._shown.warning if self._shown else ""
        await self.app.push_screen(Warnings([*filter(None, [warning]), *self.score.warnings]))

    async def action_keys(self) -> None:
        from .reading import Keys

        await self.app.push_screen(Keys())
