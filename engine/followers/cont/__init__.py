"""Cont 2004, *Improvement of Observation Modeling for Score Following*. Begin at `follower`."""
