"""Sets of bits, up to the cyclic shift of every block."""

Bitset = tuple[int, ...]
"""Rising bits."""


def first_of_orbit(bits: Bitset, z: int) -> Bitset:
    return min(_rotations_to_zero(bits, z), default=())


def orbit_size(bits: Bitset, z: int) -> int:
    rotations = _rotations_to_zero(bits, z)
    return z // rotations.count(rotations[0])


def _rotations_to_zero(bits: Bitset, z: int) -> list[Bitset]:
    """Those that take a bit of the first block to the start of that block."""
    turns = [bit % z for bit in bits if bit // z == bits[0] // z]
    return [tuple(sorted(bit // z * z + (bit - turn) % z for bit in bits)) for turn in turns]
