"""Checks of the microphone and the room.

Like a Session, each has `process(mono block) -> stereo block` and knows no device or clock.
Its `reading()` says what to show.
"""
