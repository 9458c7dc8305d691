import random

import pytest
from msgspec.structs import replace

from collavoce.engine import controls
from collavoce.engine.live import messages
from collavoce.engine.options import Options
from collavoce.engine.score.model import Part
from collavoce.engine.settings import Resume, changing_settings
from collavoce.engine.sound.devices import Device
from collavoce.tui.actions import ACTIONS
from support.screens import SONG, SONG_PATH, at_screen
from support.tunes import tune

MARKUP = "[/bold] [@click=app.quit]x[/] $y"


async def test_space_leads_in_waits_follows_and_stops():
    async with at_screen() as singer:
        shown = await singer.look()
        assert "READY" in shown and "You come in on C4" in shown and "m mic" in shown
        shown = await singer.press("space")
        assert "COME IN" in shown and "● recording" in shown and "space stop" in shown
        singer.engine.hear(6)
        assert 'WAITING for "Morn-"' in await singer.look()
        singer.engine.hear(0.6, 60)
        singer.engine.hear(0.4, 62)
        shown = await singer.look()
        assert "FOLLOWING" in shown and "●" in next(r for r in shown.split("\n") if " D4 " in r)
        assert "READY" in await singer.press("space")


async def test_moving_about_the_song():
    marked = replace(SONG, bars=(*SONG.bars[:3], replace(SONG.bars[3], rehearsal_mark="B")))
    async with at_screen(marked) as singer:
        assert "phrase 3/4" in await singer.press("right", "pagedown")
        assert "phrase 2/4" in await singer.press("left")
        assert "bar 1/4" in await singer.press("0")
        assert "bar 4/4" in await singer.press("g", "b", "enter")
        assert "Choose a bar from 1 to 4" in await singer.press("g", "9", "enter")
        assert "bar 2/4" in await singer.press("2", "enter")
        assert "COME IN" in await singer.press("pageup")
        assert singer.snapshot.waiting_for == 3
        await singer.press("r")
        assert singer.snapshot.waiting_for == 0


async def test_a_song_that_was_cut_off_offers_that_place():
    with changing_settings() as settings:
        settings.resume = Resume(SONG_PATH, 8.0, "Test tune", "3")
    async with at_screen() as singer:
        assert "cut off at bar 3" in await singer.look()
        shown = await singer.press("c")
        assert "bar 3/4" in shown and "cut off" not in shown


async def test_a_loop_is_this_phrase_or_the_marked_bars():
    async with at_screen() as singer:
        assert "loop bar 2" in await singer.press("right", "l")
        assert (singer.snapshot.loop, singer.snapshot.state) == ((4, 7), "lead-in")
        await singer.press("l", "space")
        assert singer.snapshot.loop is None
        assert "Marked bars 2–3" in await singer.press("a", "right", "b")
        await singer.press("l")
        assert singer.snapshot.loop == (4, 12)


async def test_settings_show_while_they_are_in_force():
    async with at_screen(size=(120, 30)) as singer:
        shown = await singer.press("[", "[", "]", "[", "+", "+", "-", "down", "f", "v", "h", "n")
        for words in ("key -2", "♩ = 102", "piano -2 dB", "free", "my line", "JUST SING", "Bb3"):
            assert words in shown
        assert singer.engine.sent[-1] == controls.GiveNote()


async def test_quick_presses_all_count_though_the_engine_has_not_answered():
    async with at_screen() as singer:
        sent = []
        singer.engine.send = sent.append
        await singer.press("]", "]", "space", "space")
        assert sent == [
            controls.Transpose(1),
            controls.Transpose(2),
            controls.Start(),
            controls.Stop(),
        ]


async def test_help_and_palette_offer_every_action():
    async with at_screen() as singer:
        shown = await singer.press("?")
        assert all(action.description in shown for action in ACTIONS)
        await singer.press("escape", "ctrl+p", *"my line")
        await singer.see("Play my line too")
        while "From the top" in await singer.look():
            pass
        await singer.press("enter")
        await singer.see("The piano plays your line too")


async def test_escape_twice_at_once_closes_only_the_palette():
    async with at_screen() as singer:
        await singer.press("ctrl+p")
        await singer.see("From the top")
        singer.mash(["escape", "escape"])
        await singer.look()
        assert "From the top" not in await singer.see("READY")


async def test_a_pedal_pressed_as_a_list_opens_breaks_nothing():
    async with at_screen() as singer:
        for key in ("ctrl+p", "o", "s"):
            singer.mash([key, "pageup", "pagedown", "7", "pageup"])
            await singer.look()
            await singer.press("escape", "escape")
        await singer.see("READY")


async def test_doubt_the_end_and_faults_are_said_in_words():
    async with at_screen() as singer:
        assert "FINDING YOU" in await singer.pose(state="finding", beat=5.0)
        singer.engine.news.append(messages.TakeSaved(SONG_PATH, True))
        shown = await singer.pose(state="finished", beat=16.0)
        assert "Press space to go again. Press t to see how it went" in shown
        singer.engine.report(no_microphone=True, recording=False)
        assert "FINISHED" in await singer.look()
        shown = await singer.pose(state="ready", beat=0.0)
        assert "NO MICROPHONE" in shown and "not recording" in shown
        singer.engine.report(trouble="The card has gone. " * 5 + "\nPlug it in again.")
        shown = await singer.see("Plug it in again.")
        assert "NO SOUND" in shown


async def test_an_engine_that_comes_back_leaves_the_screen_alone_but_a_new_part_does_not():
    async with at_screen() as singer:
        await singer.press("?")
        singer.engine.news.append(messages.Opened(SONG_PATH, SONG, Options()))
        assert "From the top" in await singer.look()
        singer.engine.news.append(messages.Opened(SONG_PATH, tune("72", words="Alto"), Options()))
        await singer.see("Alto")


async def test_options_change_the_part_verse_device_and_recording(monkeypatch):
    devices = [Device("USB mic", "ALSA", 48000, {"input": 1, "output": 0}, ())]
    monkeypatch.setattr("collavoce.tui.screens.options.list_devices", lambda: devices)
    async with at_screen(replace(SONG, verses=2)) as singer:
        await singer.press("o", "enter", "down", "enter")
        await singer.press("o", "down", "enter", "end", "enter")
        await singer.press("o", "down", "down", "enter")
        await singer.see("USB mic")
        await singer.press("down", "enter")
        assert singer.engine.changes == [{"part": "2"}, {"verse": 2}, {"input": "USB mic"}]
        assert "not recording" in await singer.press("o", "end", "enter", "escape")


async def test_the_microphone_check_names_the_note_and_guides_the_sound_check():
    async with at_screen() as singer:
        await singer.press("m")
        singer.engine.hear(1)
        singer.engine.hear(1, 69)
        assert "note A4" in await singer.look()
        reading = replace(singer.engine.status.reading, prompt="Sing loud.", progress=0.2)
        await singer.press("space")
        singer.engine.report(reading=reading)
        assert "Sing loud." in await singer.look()
        singer.engine.report(reading=replace(reading, done=True, findings=("Stand closer.",)))
        assert "Stand closer." in await singer.look()
        assert "READY" in await singer.press("m")
        assert [request.kind for request in singer.engine.sent[1:]] == ["meter", "sound", None]


async def test_text_from_a_score_is_never_markup():
    score = replace(
        tune("60 62", words="[b]old [/]"),
        title=MARKUP,
        parts=(Part(MARKUP),),
        warnings=(MARKUP, "Another."),
    )
    score = replace(score, bars=(replace(score.bars[0], rehearsal_mark=MARKUP),))
    async with at_screen(score, size=(120, 30)) as singer:
        shown = await singer.look()
        assert shown.count(MARKUP) == 2 and "[b]old [/]" in shown
        for keys in (["w"], ["g"], ["o"], ["o", "enter"]):
            shown = await singer.press(*keys)
            assert any(MARKUP in line for line in shown.split("\n")[5:-3]), keys
            await singer.press(*["escape"] * len(keys))


async def test_it_fits_any_window():
    async with at_screen() as singer:
        for size in [(160, 48), (60, 16), (40, 9), (24, 5), (3, 2), (80, 24)]:
            await singer.pilot.resize_terminal(*size)
            shown = await singer.look()
            assert size[0] < 24 or ("READY" in shown and "q quit" in shown), size
            assert size[0] < 40 or "Morn" in shown, size
            assert ("▄" in shown) == (size == (160, 48)), "large words are for a large window"


@pytest.mark.parametrize("size", [(80, 24), (20, 6)])
async def test_mashed_keys_break_nothing(size, monkeypatch):
    monkeypatch.setattr("collavoce.tui.screens.options.list_devices", list)
    ways_out = ("q", "s", "ctrl+p")
    keys = [key for action in ACTIONS for key in action.keys.split(",") if key not in ways_out]
    chance = random.Random(size[0])
    async with at_screen(size=size) as singer:
        for _ in range(12):
            singer.mash(chance.choices([*keys, *["enter", "escape"] * 4, "d", "7", "tab"], k=15))
            singer.engine.hear(0.3, 60)
            await singer.look()
        await singer.pilot.resize_terminal(80, 24)
        await singer.press(*["escape"] * 3)
        await singer.see("Test tune")
        assert len(singer.app.screen_stack) == 2
