"""Proofs of minimum distance, by one branch and bound in four layers.

`partial_word` is a set of bits as it grows, `branching` searches one subtree, `tree_search` shares
a pass among workers, and `proof` runs passes until the bounds meet. `light_words` gives the upper
bounds, and `lattice_distance` and `short_points` go from codes to lattices.
"""
