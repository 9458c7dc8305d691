"""Lyrics into the sounds that are sung on each note."""

from .languages import LANGUAGES, language_code
from .lyrics import pronounce

__all__ = ["LANGUAGES", "language_code", "pronounce"]
