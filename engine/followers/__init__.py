"""Observations in, a density over score position and a tempo out. A module a method."""
