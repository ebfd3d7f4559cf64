"""Belief propagation in SIMD lanes, and multistage decoding of lattices."""
