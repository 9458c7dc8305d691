"""Everything a key does in a rehearsal. The keys, footer, help and palette are made from this."""

from functools import cache
from typing import NamedTuple

from textual.binding import Binding, BindingType


class Action(NamedTuple):
    keys: str  # Textual's names, with commas between
    shown: str
    call: str  # an action of the rehearsal screen
    description: str
    footer: str = ""  # one of FOOTER


TOPICS = {
    "Singing": (
        Action("space", "space", "start_or_stop", "Start, stop", "start"),
        Action("r,pageup", "r PgUp", "restart", "Restart phrase (twice: back)", "restart"),
        Action("left", "←", "step_phrase(-1)", "Previous phrase", "phrase"),
        Action("right,pagedown", "→ PgDn", "step_phrase(1)", "Next phrase", "phrase"),
        Action("0", "0", "top", "From the top"),
        Action("c", "c", "go_on", "Go to where you were cut off"),
        Action("g", "g", "go_to", "Go to a bar or mark"),
        Action("h", "h", "hands_free", "Hands free: sing to start"),
    ),
    "Drilling": (
        Action("l", "l", "loop", "Loop phrase or marked bars", "loop"),
        Action("a", "a", "mark('first')", "Mark a loop's first bar"),
        Action("b", "b", "mark('last')", "Mark a loop's last bar"),
        Action("n", "n", "give_note", "Give me my note", "note"),
        Action("v", "v", "my_line", "Play my line too"),
        Action("t", "t", "takes", "Takes and review", "takes"),
    ),
    "The piano": (
        Action("plus,equals_sign", "+", "tempo(1)", "Faster starting tempo", "tempo"),
        Action("minus", "-", "tempo(-1)", "Slower starting tempo", "tempo"),
        Action("left_square_bracket", "[", "transpose(-1)", "Transpose down", "key"),
        Action("right_square_bracket", "]", "transpose(1)", "Transpose up", "key"),
        Action("up", "↑", "volume(1)", "Piano louder", "volume"),
        Action("down", "↓", "volume(-1)", "Piano softer", "volume"),
        Action("f", "f", "follow", "How closely to follow"),
    ),
    "The room": (
        Action("m", "m", "microphone", "Microphone check", "mic"),
        Action("o", "o", "options", "Part, verse, devices, recording", "options"),
        Action("s", "s", "songs", "Choose another song", "songs"),
        Action("w", "w", "warnings", "Warnings about this song"),
        Action("ctrl+p", "^p", "app.command_palette", "Find a command by name"),
        Action("question_mark", "?", "keys", "Keys", "keys"),
        Action("q", "q", "app.quit", "Quit", "quit"),
    ),
}
ACTIONS = tuple(action for actions in TOPICS.values() for action in actions)

# A narrow window drops words from the end, but keeps the last two.
FOOTER = (
    *("start", "restart", "phrase", "loop", "mic", "takes", "note"),
    *("tempo", "key", "volume", "options", "songs", "keys", "quit"),
)


def bindings() -> list[BindingType]:
    """With priority, a key acts before the next is read, so typing ahead into a dialog works."""
    return [Binding(action.keys, action.call, priority=True) for action in ACTIONS]


@cache
def footer_hints(*, running: bool = False) -> list[tuple[str, str]]:
    """Each key, and a word for what it does."""
    keys = dict.fromkeys(FOOTER, "")
    for action in ACTIONS:
        if action.footer:
            keys[action.footer] += action.shown.split()[0]
    return [(key, "stop" if running and word == "start" else word) for word, key in keys.items()]
