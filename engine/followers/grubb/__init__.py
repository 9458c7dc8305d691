"""Grubb 1998, *A Probabilistic Method for Tracking a Vocalist*. Begin at `follower`."""
