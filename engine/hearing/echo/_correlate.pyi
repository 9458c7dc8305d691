from ...units import Samples
from .spectra import Spectra

def onset(now: Spectra, before: Spectra, strongest: float, out: Spectra, /) -> tuple[float, float]:
    """Writes the conjugate phases of what has grown. Returns the strongest size, and a weight."""

def add(
    heard: Spectra,
    onsets: Spectra,
    weights: Samples,
    newest_row: int,
    products: Spectra,
    chance: Samples,
    /,
) -> None: ...
