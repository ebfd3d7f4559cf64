"""Proofs of minimum distance, by one branch and bound in five layers.

`partial_word` is a set of bits as it grows, `branching` searches one subtree, `tree_search` shares
a pass among workers, `passes` runs passes until the bounds meet, and `proof` has the public calls.
`light_words` gives the upper bounds. `weight_zero` and `dense` settle the cases that the search is
poor at. `lattice_distance` and `short_points` go from codes to lattices.
"""
