from ..units import Floats, Samples

def peak(samples: Samples, /) -> float:
    """Of contiguous float32 samples. Infinite if any is not a number."""

def add_energy(frames: Samples, energy: Floats, /) -> None:
    """Add each channel's sum of squares to its place in `energy`."""
