"""The sound card, the synthesizer and recordings."""
