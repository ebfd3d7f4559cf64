"""Sets of bits, up to the cyclic shift of every block."""

Bitset = tuple[int, ...]
"""The indices of some bits, in rising order."""


def first_of_orbit(bits: Bitset, z: int) -> Bitset:
    """The cyclic shift of `bits` that sorts first, which stands for all of them."""
    return min(_rotations_to_zero(bits, z), default=())


def orbit_size(bits: Bitset, z: int) -> int:
    """The number of distinct cyclic shifts of `bits`, which divides z."""
    rotations = _rotations_to_zero(bits, z)
    return z // rotations.count(rotations[0])


def _rotations_to_zero(bits: Bitset, z: int) -> list[Bitset]:
    """The cyclic shifts that take a bit of the set's first block to the start of that block."""
    turns = [bit % z for bit in bits if bit // z == bits[0] // z]
    return [tuple(sorted(bit // z * z + (bit - turn) % z for bit in bits)) for turn in turns]
