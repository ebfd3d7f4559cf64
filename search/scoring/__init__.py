"""Scoring a candidate in stages, cheapest first."""
