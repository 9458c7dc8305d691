import msgspec
import pytest

from collavoce.engine.evaluation.singer import Singer
from collavoce.engine.live import messages
from collavoce.engine.takes.review import review
from collavoce.engine.takes.store import list_takes, open_take
from support.screens import SONG, SONG_PATH, at_screen
from support.sung_takes import sung_take


@pytest.fixture
def take():
    """Its second phrase is flat."""
    take = sung_take(SONG, Singer(off_pitch=dict.fromkeys((3, 4, 5), -0.45), intonation=0))
    facts = take.folder / "take.json"
    facts.write_text(facts.read_text().replace(str(take.facts.score_path), str(SONG_PATH)))
    return open_take(take.folder)


async def test_with_no_takes_it_says_so_and_its_keys_do_nothing():
    async with at_screen() as singer:
        await singer.press("t")
        await singer.see("no takes of this song yet")
        assert "no takes" in await singer.press("w", "l", "e", "d", "down", "right")


async def test_a_take_is_reviewed_played_exported_and_its_weakest_phrase_looped(take, private_home):
    async with at_screen() as singer:
        await singer.press("t")
        weakest = next(line for line in (await singer.see("flat")).split("\n") if "!" in line)
        assert "over hills" in weakest and "flat" in weakest

        assert "Playing 0:0" in await singer.press("down", "p")
        playback = singer.engine.sent[-1]
        assert isinstance(playback, messages.PlayBack) and 0.5 < playback.from_seconds < 3
        await singer.press("p", "e")
        await singer.see("scp ")
        [fetch] = singer.app.parting_words
        assert take.name in fetch and list(private_home.rglob(f"{take.name}/*.png"))

        assert "loop bar 2" in await singer.press("up", "w")
        assert singer.snapshot.state == "lead-in"


async def test_a_take_is_deleted_only_when_that_is_confirmed(take, monkeypatch):
    async def output_of(*_):
        return report

    report = msgspec.json.encode(review(take))
    monkeypatch.setattr("collavoce.tui.screens.takes.output_of", output_of)
    async with at_screen() as singer:
        await singer.press("t")
        await singer.see("over hills")
        for size in [(160, 48), (44, 10), (9, 3), (80, 24)]:
            await singer.pilot.resize_terminal(*size)
            assert size[0] < 44 or "Morning" in await singer.look()
        await singer.press("d", "enter")
        assert list_takes()[0] == [take]
        await singer.press("d", "down", "enter")
        await singer.see("no takes")
        assert not take.folder.exists()
