"""Estimators of error rates, and the sweeps, tables and figures that are made of them."""
