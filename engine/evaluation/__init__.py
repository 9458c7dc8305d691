"""Metrics, the simulated singer and training."""
