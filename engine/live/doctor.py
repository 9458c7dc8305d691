"""Everything a rehearsal needs of this machine, tried for real."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from .. import places, storage
from ..errors import CollavoceError
from ..score.text import plain
from ..settings import read_settings
from ..sound.card import Card, open_card
from ..sound.checks.meter import ZEROS
from ..sound.checks.readings import delay_warning
from ..sound.fluid import load_fluidsynth
from ..sound.synth import Synth
from ..takes.store import RATE, list_takes
from ..units import Samples
from .login import card_holders, login_troubles

LISTENING_SECONDS = 1.2
LITTLE_SPACE_BYTES = 250e6  # an hour of takes


class Finding(NamedTuple):
    verdict: Literal["good", "doubtful", "bad"]
    topic: str
    text: str  # unless it is good, a cause and then a cure


def examine(input: str | None, output: str | None, soundfont: str | None) -> Iterator[Finding]:
    yield from _piano(soundfont)
    yield _words()
    yield from _sound(input, output)
    yield _settings()
    yield from _takes()


def _piano(soundfont: str | None) -> Iterator[Finding]:
    topic = "FluidSynth"
    try:
        load_fluidsynth()
        yield Finding("good", topic, "installed")
        topic = "Soundfont"
        yield Finding("good", topic, plain(str(Synth(RATE, soundfont=soundfont).soundfont)))
    except CollavoceError as error:
        yield Finding("bad", topic, str(error))


def _words() -> Finding:
    if shutil.which("espeak-ng"):
        return Finding("good", "Words", "pronounced by espeak-ng")
    text = (
        "Without espeak-ng, words are pronounced by spelling rules.\nInstall the espeak-ng package."
    )
    return Finding("doubtful", "Words", text)


def _sound(input: str | None, output: str | None) -> Iterator[Finding]:
    troubles = list(login_troubles())
    try:
        with open_card(input, output) as card:
            findings = list(_try_out(card))
    except CollavoceError as error:
        troubles += card_holders()
        text = str(error).replace(", or run `collavoce doctor`", "")
        findings = [Finding("bad", "Sound card", text)]
    yield from (Finding("doubtful", "Permissions", trouble) for trouble in troubles)
    if not troubles:
        yield Finding("good", "Permissions", "nothing keeps this login from the sound card")
    yield from findings


def _try_out(card: Card) -> Iterator[Finding]:
    heard: list[bool] = []

    def listen(block: Samples) -> Samples:
        heard.append(bool(block.any()))
        return np.zeros((len(block), 2), np.float32)

    card.start(listen)
    while not heard:
        time.sleep(0.05)
        card.check()
    time.sleep(LISTENING_SECONDS)
    yield Finding("good", "Sound card", f"open at {card.rate} Hz")
    yield from (Finding("doubtful", "Sound card", note) for note in card.notes)
    if warning := (card.warning() if any(heard) else ZEROS):
        yield Finding("doubtful", "Microphone", f"{plain(card.input)}\n{warning}")
    else:
        yield Finding("good", "Microphone", plain(card.input))
    yield Finding("good", "Loudspeaker", plain(card.output))
    yield _latency(card)


def _latency(card: Card) -> Finding:
    measured_ms = read_settings()[0].round_trip_ms(card.input, card.output)
    ms = measured_ms or card.round_trip_ms
    if warning := delay_warning(ms):
        return Finding("doubtful", "Latency", warning)
    how = (
        "as measured" if measured_ms else "by the card's timing; `collavoce calibrate` measures it"
    )
    return Finding("good", "Latency", f"{ms:.0f} ms, {how}")


def _settings() -> Finding:
    path = places.settings_file()
    fault = read_settings()[1] or _unwritable(path.parent)
    return Finding("doubtful" if fault else "good", "Settings", fault or plain(str(path)))


def _takes() -> Iterator[Finding]:
    folder = places.takes_folder()
    if fault := _unwritable(folder):
        yield Finding("doubtful", "Takes", fault)
        return
    takes, faults = list_takes()
    free = shutil.disk_usage(folder).free
    if free < LITTLE_SPACE_BYTES:
        faults.append(f"Only {free / 1e6:.0f} MB is free.\nDelete some with `collavoce takes`.")
    yield Finding("good", "Takes", f"{len(takes)} in {plain(str(folder))}")
    yield from (Finding("doubtful", "Takes", fault) for fault in faults)


def _unwritable(folder: Path) -> str | None:
    try:
        storage.make_private_folder(folder)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
            trial.write(b"la")
    except OSError as error:
        return str(storage.unwritable(folder, error))
    return None
