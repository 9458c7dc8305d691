"""The whole loop, with the piano doubling the tune and coming back into the microphone."""

import numpy as np
import pytest
from msgspec.structs import replace

from collavoce.engine.accompanist.strokes import programs_of
from collavoce.engine.controls import Start
from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.hearing.observation import RATE
from collavoce.engine.options import Options
from collavoce.engine.score.model import PlayedNote
from collavoce.engine.session import Session
from collavoce.engine.sound.soundfont import BUILT_IN
from collavoce.engine.sound.synth import Synth
from support.rooms import hiss, in_a_room, room_response
from support.tunes import tune

LINE = "60 62 64 65:0.5 67:0.5 69 67 64:2 | 65 65 62 71 72 67 60:2"
ROOM = room_response(RATE, 0.03)


def doubled(introduction=""):
    """The introduction is the piano's alone."""
    score = tune(f"{introduction} {LINE}", tempo=120, piano=True)
    played = tuple(PlayedNote(note.beat, note.length, note.midi, 1) for note in score.notes)
    sung = score.notes[len(introduction.split()) :]
    phrases = (sung[0].beat, *score.phrases[1:])
    return replace(score, notes=sung, phrases=phrases, accompaniment=played)


def rehearsed(score, voice, response, *, cancel_echo=True, lead_in=False):
    rows, synth = [], Synth(RATE, programs_of(score), str(BUILT_IN))
    session = Session(
        score,
        Options(),
        RATE,
        synth=synth,
        cancel_echo=cancel_echo,
        on_hop=lambda hop: rows.append(hop.row),
    )
    session.handle(Start(lead_in=lead_in))
    played = in_a_room(session.process, voice, response, 320)
    beats = np.nan_to_num(np.array([row.accompaniment_beat for row in rows], float), nan=-1)
    return played, np.maximum.accumulate(beats)


@pytest.mark.parametrize("bleed_db", [-6, 6])
def test_the_piano_keeps_with_the_singer_as_it_does_with_headphones(bleed_db):
    score = doubled()
    sung = sing(score, Singer(seed=2))

    def share_in_time(beats):
        seconds = np.searchsorted(beats, sung.beats - 1e-3) / 100
        return np.mean(np.abs(seconds - sung.seconds)[1:] <= 0.1)

    played, with_headphones = rehearsed(score, sung.audio, None)
    gain = 10 ** (bleed_db / 20) * sung.audio.std() / played.std()
    share = share_in_time(rehearsed(score, sung.audio, gain * ROOM)[1])
    assert share >= max(share_in_time(with_headphones) - 0.15, 0.7)


@pytest.mark.parametrize(
    "response", [2 * ROOM, room_response(RATE, 0.08, 0.8, 1.5)], ids=["laptop", "hall"]
)
@pytest.mark.parametrize("introduction", ["", "60 62 64 65 60 62"])
def test_with_nobody_singing_it_waits_at_the_entry(introduction, response):
    score = doubled(introduction)
    played, beats = rehearsed(score, hiss(RATE, 8), response, lead_in=not introduction)
    assert played.std() > 1e-3
    assert beats[-1] < score.notes[0].beat
