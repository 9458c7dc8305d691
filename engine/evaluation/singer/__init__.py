"""A simulated singer, for the demo, the tests and training.

A `Singer` says how the song is to be sung, `plan` turns that into timed notes, and a `Voice` turns
timed notes into sound. `sing` does it all at once, and `LiveSinger` block by block with a piano.
"""

from .live import LiveSinger
from .performance import Performance, sing, voice_of
from .plan import Singer, SungNote, plan
from .voice import Voice

__all__ = ["LiveSinger", "Performance", "Singer", "SungNote", "Voice", "plan", "sing", "voice_of"]
