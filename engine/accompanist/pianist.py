"""The default accompanist."""

from .grubb import GrubbAccompanist


class Pianist(GrubbAccompanist):
    """For now, Grubb's rules."""
