from ..units import Floats, Samples

def append(window: Samples, hop: Samples, filter_memory: Floats, /) -> float:
    """Shift `hop` into `window`, high-passed and with bad samples zeroed. Returns its power."""

def period(window: Samples, /) -> tuple[float, float]:
    """The period of the newest sound in samples, and its periodicity from 0 to 1."""
