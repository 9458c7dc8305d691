"""The engine as a process of its own, so that the screen can never make the music stumble.

In the screen's process, free of numpy:  client -> messages -> wire
In the engine's:  __main__ (the loop) -> host (requests) -> stage (the audio thread),
with `rig` for the card, `voices` for what stands in for a microphone, and `scribe` for the disk.
"""
