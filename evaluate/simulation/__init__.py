"""Noise, links, estimators of error rates, and sweeps."""
