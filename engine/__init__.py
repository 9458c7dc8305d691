"""Everything but the screen: a block of microphone in, a block of accompaniment out."""
