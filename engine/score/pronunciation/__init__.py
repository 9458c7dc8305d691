"""Lyrics into the sounds that are sung on each note."""

from .languages import LANGUAGES, guess_language, language_code
from .lyrics import pronounce

__all__ = ["LANGUAGES", "guess_language", "language_code", "pronounce"]
