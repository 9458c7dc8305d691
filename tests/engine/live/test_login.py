"""The usual troubles of a login over ssh, on a made-up /proc and /dev."""

import os

import pytest

from collavoce.engine.live.login import card_holders, login_troubles


def write(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def test_a_login_outside_the_audio_group_is_told_how_to_join(tmp_path, monkeypatch):
    write(tmp_path / "dev/snd/pcmC0D0c")
    assert not list(login_troubles(tmp_path))
    monkeypatch.setattr(os, "access", lambda *_: False)  # since root may open anything
    [trouble] = login_troubles(tmp_path)
    assert "usermod -aG audio" in trouble


def test_a_missing_runtime_folder_has_one_cure_and_an_unnamed_one_another(tmp_path, monkeypatch):
    for name in ("XDG_RUNTIME_DIR", "PULSE_SERVER"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "proc").mkdir()
    assert "enable-linger" in next(login_troubles(tmp_path))
    (tmp_path / f"run/user/{os.getuid()}").mkdir(parents=True)
    assert "export XDG_RUNTIME_DIR=/run/user/" in next(login_troubles(tmp_path))
    monkeypatch.setenv("XDG_RUNTIME_DIR", "/run/user/1")
    assert not list(login_troubles(tmp_path))


@pytest.mark.parametrize(
    ("program", "ours", "words"),
    [
        ("pipewire", False, "Log that desktop out"),
        ("pulseaudio", True, "--input default"),
        ("arecord", True, "Close that program"),
    ],
)
def test_whoever_holds_the_card_is_named(tmp_path, monkeypatch, program, ours, words):
    write(tmp_path / "proc/asound/card0/pcm0p/sub0/status", "state: RUNNING\nowner_pid   : 712\n")
    write(tmp_path / "proc/asound/card0/pcm0c/sub0/status", "closed\n")
    write(tmp_path / "proc/712/comm", program + "\n")
    uid = os.getuid() + (not ours)
    monkeypatch.setattr(os, "getuid", lambda: uid)
    [holder] = card_holders(tmp_path)
    assert program in holder and words in holder
