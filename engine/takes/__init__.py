"""Recording, reviewing and learning from rehearsal."""
