import pytest

from collavoce.engine import controls
from collavoce.engine.live import messages
from collavoce.engine.score.library import find_score, songs_folder
from collavoce.engine.settings import Resume, SongSettings, changing_settings
from collavoce.engine.sound.devices import Device
from support.musicxml import musicxml
from support.screens import SONG, at_screen

CARD = Device("card", "ALSA", 48000, {"input": 1, "output": 2}, ())


@pytest.fixture(autouse=True)
def devices(monkeypatch):
    found = [CARD]
    monkeypatch.setattr("collavoce.tui.screens.chooser.list_devices", lambda: found)
    return found


def saved(path, text=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text or musicxml("C4/la D4/la"))
    return path


async def test_typing_finds_a_song_in_the_songs_folder_and_enter_opens_it():
    path = saved(songs_folder() / "Quál [b]mío.musicxml", "not read")
    async with at_screen(None, scores={path: SONG}) as singer:
        assert "Amazing Grace" in await singer.see("Quál [b]mío")
        assert "Amazing Grace" not in await singer.press(*"mio")
        await singer.press("escape", "/", *"qual", "enter")
        await singer.see("READY")
        assert singer.engine.sent[0].path == path
        await singer.press("s")
        await singer.see("Bundled songs")
        assert "READY" in await singer.press("escape")


async def test_after_a_dropped_connection_it_offers_to_go_on_and_lists_the_song_as_recent(tmp_path):
    path = saved(tmp_path / "lied.musicxml")
    with changing_settings() as settings:
        settings.remember_song(SongSettings(path))
        settings.resume = Resume(path, 8.0, "[/]Lied", "3")
    async with at_screen(None, scores={path: SONG}) as singer:
        assert "[/]Lied" in await singer.see("Go on at bar 3")
        await singer.press("enter")
        await singer.see("bar 3/4")
        await singer.press("s")
        await singer.see("Recent")


async def test_with_no_sound_card_it_offers_the_demo(devices):
    devices.clear()
    async with at_screen(None, scores={find_score("amazing-grace"): SONG}) as singer:
        await singer.see("No microphone was found")
        await singer.press("enter")
        await singer.see("This is the demo")
        assert singer.engine.sent[0].demo and singer.engine.sent[1] == controls.Start()


async def test_the_browser_opens_a_file_and_a_bad_one_is_explained(tmp_path, monkeypatch):
    saved(tmp_path / "folder" / "a.mscz", "PK")
    good = saved(tmp_path / "folder" / "b.MusicXML")
    saved(tmp_path / "folder" / "notes.txt")
    monkeypatch.chdir(tmp_path)
    async with at_screen(None, scores={good: SONG}) as singer:
        shown = await singer.press("ctrl+o", "enter")
        assert "b.MusicXML" in shown and "notes.txt" not in shown
        await singer.press("enter")
        await singer.see("File > Export > MusicXML")
        await singer.press("ctrl+o", "enter", "down", "enter")
        await singer.see("READY")
        assert singer.engine.sent[-1] == messages.Open(good)


async def test_q_quits():
    async with at_screen(None) as singer:
        await singer.pilot.press("q")
        assert singer.app.return_code == 0


async def test_in_the_demo_nothing_offers_a_microphone_or_recording():
    async with at_screen(None, scores={find_score("amazing-grace"): SONG}) as singer:
        await singer.see("Watch the demo")
        await singer.press("end", "enter")
        await singer.see("This is the demo")
        assert "collavoce levels" in await singer.press("m")
        shown = await singer.press("o")
        assert "Loudspeaker" in shown and "Recording" not in shown
