"""Fitting the followers' parameters to recordings."""
