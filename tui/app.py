"""The Textual app: it passes the engine's news to the screens, and moves between them."""

import asyncio
import signal
from typing import TYPE_CHECKING, ClassVar

from msgspec.structs import replace
from textual.app import App
from textual.binding import Binding, BindingType
from textual.command import Provider

from ..engine import controls
from ..engine.errors import CollavoceError
from ..engine.live import messages
from ..engine.live.client import Engine, News
from .launch import Opener, demo_of
from .palette import ActionProvider, Palette
from .screens.base import Stage
from .screens.chooser import Chooser, Pick
from .screens.rehearsal import Rehearsal
from .terminal import TerminalDriver, end_with_terminal
from .theme import THEME

if TYPE_CHECKING:
    from .screens.takes import Exported

FRAMES_A_SECOND = 20
SECONDS_TO_LEAVE = 5  # after a signal; a terminal that has stalled would keep us for ever


class Collavoce(App[None]):
    CSS_PATH = "app.tcss"
    TITLE = "collavoce"
    COMMANDS: ClassVar[set[type[Provider]]] = {ActionProvider}  # type: ignore[assignment]
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c", "quit", priority=True),
        Binding("ctrl+z", "pause", priority=True),
    ]
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (76, "-usual"), (120, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-tiny"), (12, "-low"), (22, "-middling"), (38, "-tall")]  # noqa: RUF012

    def __init__(self, engine: Engine, opener: Opener, news: list[News]) -> None:
        """`news` holds an Opened if a song was named on the command line."""
        super().__init__(driver_class=TerminalDriver, ansi_color=True)
        self._engine, self._opener, self._early_news = engine, opener, news
        self._rehearsal: Rehearsal | None = None
        self._demo_picked = False
        self.parting_words: list[str] = []  # for the shell, where they can be copied whole
        self.animation_level = "none"
        self.register_theme(THEME)
        self.theme = THEME.name

    def run_in_terminal(self) -> None:
        end_with_terminal()
        for number in (signal.SIGHUP, signal.SIGTERM):
            signal.signal(number, lambda number, _: self._leave(number))
        self.run(mouse=False)  # so that text can be selected, and no reports cross the link

    def _leave(self, signal_number: int) -> None:
        signal.alarm(SECONDS_TO_LEAVE)
        if not self.is_running:
            raise SystemExit(128 + signal_number)
        asyncio.get_running_loop().call_soon_threadsafe(self.exit, None, 128 + signal_number)

    async def on_mount(self) -> None:
        if not self._early_news:
            await self.push_screen(Chooser(first=True))
        await self._update(self._early_news)
        self.set_interval(1 / FRAMES_A_SECOND, self.next_frame)

    async def next_frame(self) -> None:
        await self._update(self._engine.poll())

    async def _update(self, news: list[News]) -> None:
        for item in news:
            await self._take(item)
        has_room = not isinstance(self._driver, TerminalDriver) or self._driver.has_room
        if has_room and (status := self._engine.status):
            for stage in self._stages():
                if stage.is_current:
                    stage.show(status)

    async def _take(self, news: News) -> None:
        front = next(reversed(self._stages()), None)
        match news:
            case messages.Opened():
                await self._rehearse(news, isinstance(front, Chooser) and bool(front.opening))
            case messages.Failed() if isinstance(front, Chooser):
                front.refuse(news)
            case messages.Failed(text) | messages.Notice(text) if front:
                front.say(text, "warn")
            case messages.TakeSaved():
                for stage in self._stages():
                    stage.take_saved()

    def _stages(self) -> list[Stage]:
        return [s for s in self.screen_stack if isinstance(s, Stage) and s.is_mounted]

    async def _rehearse(self, opened: messages.Opened, chosen: bool) -> None:
        if self._rehearsal and not chosen and self._rehearsal.score == opened.score:
            return  # the engine came back, or has other devices
        demo = self._demo_picked or self._opener(opened.path).demo
        with self.batch_update():
            while len(self.screen_stack) > 1:
                self.pop_screen()
            self._rehearsal = Rehearsal(self._engine, opened, demo=demo)
            await self.push_screen(self._rehearsal)

    def on_pick(self, pick: Pick) -> None:
        song, self._demo_picked = self._opener(pick.path), pick.demo
        if pick.demo:
            song = demo_of(pick.path, {})
        elif pick.beat is not None:
            song = replace(song, first=(controls.GoTo(pick.beat), *song.first))
        try:
            self._engine.send(song)
        except CollavoceError as error:
            self.call_later(self._take, messages.Failed(str(error)))

    def on_exported(self, exported: "Exported") -> None:
        self.parting_words.append(exported.how_to_fetch)

    async def action_command_palette(self) -> None:  # type: ignore[override]
        await self.push_screen(Palette())

    def action_pause(self) -> None:
        self._engine.send(controls.Stop())
        self.action_suspend_process()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "command_palette" or isinstance(self.screen, Rehearsal)
