import re
from pathlib import Path

from collavoce.tui.actions import ACTIONS

PAGE = Path(__file__).parents[2] / "docs" / "keys.md"


def test_the_manual_has_every_key():
    section = PAGE.read_text(encoding="utf-8").split("\n## ")[1]
    written = set(re.findall(r"`([^`]+)`", section.replace("ctrl+", "^")))
    assert {key for action in ACTIONS for key in action.shown.split()} <= written
