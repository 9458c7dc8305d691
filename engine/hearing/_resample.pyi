from ..units import Samples

def filter(
    samples: Samples,
    filters: Samples,
    output: Samples,
    taps: int,
    up: int,
    down: int,
    offset: int,
    /,
) -> None:
    """Output n is filtered from the `taps` samples that begin (offset + n * down) / up in."""
