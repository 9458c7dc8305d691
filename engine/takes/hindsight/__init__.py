"""Which note was sung when, and how well in tune, judged with the whole take to hand."""

from .passes import Pass, passes_of
from .pitch import Sung

__all__ = ["Pass", "Sung", "passes_of"]
