"""Taking our own sound out of the microphone, using what we played."""

from .canceller import EchoCanceller

__all__ = ["EchoCanceller"]
