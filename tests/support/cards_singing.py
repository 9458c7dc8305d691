"""Singing into a virtual JACK card, and hearing its loudspeaker on the same sample clock."""

import numpy as np

ROOM_NOISE = 2e-4
ECHO_FRAMES = 1024  # at least a block


class JackRoom:
    """Inside its `with`, `voice` goes into the microphone, with `bleed` of the loudspeaker."""

    def __init__(self, voice, bleed=0.0):
        import jack

        self._client = client = jack.Client("singer", no_start_server=True)
        voice = np.pad(voice, (0, -len(voice) % client.blocksize))
        self._voice = voice + ROOM_NOISE * np.random.default_rng(0).standard_normal(len(voice))
        self._bleed, self._connected, self.frames = bleed, False, 0
        self._echo = np.zeros(ECHO_FRAMES + len(voice), np.float32)
        self.played = self._echo[ECHO_FRAMES:]
        self._microphone = client.outports.register("microphone")
        self._speaker = client.inports.register("speaker")
        client.set_process_callback(self._process)

    def done(self):
        return self.frames >= len(self._voice)

    def __enter__(self):
        client = self._client.__enter__()
        client.connect(self._microphone, client.get_ports("PortAudio.*:in_")[0])
        client.connect(client.get_ports("PortAudio.*:out_")[0], self._speaker)
        self._connected = True
        return self

    def __exit__(self, *error):
        self._client.__exit__(*error)

    def _process(self, frames):
        self._microphone.get_array()[:] = 0
        if self._connected and not self.done():
            block = slice(self.frames, self.frames + frames)
            self._microphone.get_array()[:] = self._voice[block] + self._bleed * self._echo[block]
            self.played[block] = self._speaker.get_array()
            self.frames += frames
