"""The command palette: any action of the rehearsal, by name."""

from functools import partial
from typing import ClassVar

from textual.await_complete import AwaitComplete
from textual.binding import Binding, BindingType
from textual.command import CommandPalette, DiscoveryHit, Hit, Hits, Provider
from textual.content import Content
from textual.types import IgnoreReturnCallbackType

from .actions import ACTIONS, Action


class Palette(CommandPalette):
    # Textual raises KeyError on paging a list that has not been laid out yet.
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("pageup", "command_list('first')"),
        Binding("pagedown", "command_list('last')"),
    ]

    def dismiss(self, result: None = None) -> AwaitComplete:
        """After two quick presses of Enter or Esc, the second would close the rehearsal."""
        return super().dismiss(result) if self.is_active else AwaitComplete()


class ActionProvider(Provider):
    async def discover(self) -> Hits:
        for action in ACTIONS:
            yield DiscoveryHit(_label(action), self._command(action))

    async def search(self, query: str) -> Hits:
        matcher = self.matcher(query)
        for action in ACTIONS:
            if score := matcher.match(action.description):
                yield Hit(score, _label(action), self._command(action))

    def _command(self, action: Action) -> IgnoreReturnCallbackType:
        return partial(self.screen.run_action, action.call)


def _label(action: Action) -> Content:
    return Content.assemble((action.shown.ljust(8), "bold"), action.description)
