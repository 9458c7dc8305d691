from ...units import Samples
from .spectra import Spectra

def new_path(prior: Samples, /) -> bytearray:
    """`prior` is the echo's expected power at each tap."""

def predict(path: bytearray, played: Spectra, newest_row: int, echo: Spectra, /) -> None: ...
def learn(
    path: bytearray, played: Spectra, newest_row: int, heard: Spectra, alone: bool, /
) -> tuple[float, float, float]:
    """Follows `predict` for the same row. Returns the foreign share, the gain and the shift."""
