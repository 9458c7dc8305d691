"""Singing into a virtual JACK card, and hearing its loudspeaker on the same sample clock."""

import threading

import numpy as np

ROOM_NOISE = 2e-4


def sing_into_jack(voice, meanwhile):
    """What the loudspeaker played during `voice`. `meanwhile(done)` must wait until `done()`."""
    import jack

    client = jack.Client("singer", no_start_server=True)
    voice = np.pad(voice, (0, -len(voice) % client.blocksize))
    voice += ROOM_NOISE * np.random.default_rng(0).standard_normal(len(voice))
    played = np.zeros(len(voice), np.float32)
    microphone, speaker = client.outports.register("microphone"), client.inports.register("speaker")
    connected, at = threading.Event(), 0

    @client.set_process_callback
    def process(frames):
        nonlocal at
        microphone.get_array()[:] = 0
        if connected.is_set() and at < len(voice):
            microphone.get_array()[:] = voice[at : at + frames]
            played[at : at + frames] = speaker.get_array()
            at += frames

    with client:
        client.connect(microphone, client.get_ports("PortAudio.*:in_")[0])
        client.connect(client.get_ports("PortAudio.*:out_")[0], speaker)
        connected.set()
        meanwhile(lambda: at >= len(voice))
    return played
