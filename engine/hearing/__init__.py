"""Samples in, observations out."""
