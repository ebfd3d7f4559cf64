"""Multistage decoding of a lattice: each level in the coset that the levels below leave."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...codes.code import Code
from ...codes.lattice import Lattice
from ...support.arrays import Flags, Floats, Ints
from ...support.errors import InputError
from .decoder import DEFAULT_DECODER, Decoder
from .llrs import mod2_llrs
from .propagation import Decoded


class DecodedPoints(NamedTuple):
    """What `decode` gives.

    Attributes:
        points: The estimates, a row each.
        converged: A flag for each coded level. Where all are set, the point is in the lattice.
    """

    points: Ints
    converged: Flags


def decode(
    lattice: Lattice, received: ArrayLike, sigma: float, decoder: Decoder = DEFAULT_DECODER
) -> DecodedPoints:
    """Estimate lattice points: decode each level in the coset that those below leave, then round.

    Args:
        lattice: The lattice that the points are from.
        received: One vector, or a batch with a vector a row.
        sigma: The standard deviation of the Gaussian noise on each coordinate.
        decoder: For every level. Its `layers` order the block rows of level 0 alone.
    """
    if not 1e-100 < sigma < math.inf:
        raise InputError(f"sigma must be positive and finite, not {sigma}")
    vectors = lattice.coordinates(received, "received vectors")
    points, stages = decode_levels(
        lattice, np.atleast_2d(vectors).astype(np.float64), sigma, decoder
    )
    converged = np.column_stack([decoded.converged for _, decoded in stages])
    return DecodedPoints(
        points.reshape(vectors.shape), converged[0] if vectors.ndim == 1 else converged
    )


def decode_levels(
    lattice: Lattice,
    batch: Floats,
    sigma: float,
    decoder: Decoder,
    first_llrs: Floats | None = None,
) -> tuple[Ints, list[tuple[Floats, Decoded]]]:
    """The points, and for each coded level its LLRs and its words.

    A receiver that knows more than `batch` tells can give the `first_llrs`, which are level 0's.
    """
    points, stages = np.zeros(batch.shape, dtype=np.int64), []
    for level, code in enumerate(lattice.graphs):
        llrs = (
            _level_llrs(batch - points, sigma, level) if level or first_llrs is None else first_llrs
        )
        coset = lattice.coset(level, points) if level else None
        decoded = decoder.at_level(level).decode_unchecked(code, with_hidden(code, llrs), coset)
        if code.punctured:
            words = decoded.words[:, code.transmitted_bits]
            decoded = decoded._replace(words=words, weights=words.sum(axis=1))
        points += decoded.words.astype(np.int64) << level
        stages.append((llrs, decoded))
    points += np.rint((batch - points) / 2**lattice.levels).astype(np.int64) << lattice.levels
    return points, stages


def _level_llrs(residuals: Floats, sigma: float, level: int) -> Floats:
    halved = residuals / 2 ** (level + 1)
    # This is done in float64, so that far points lose no precision.
    folded = 2 * (halved - np.rint(halved))
    return mod2_llrs(folded, sigma / 2**level)


def with_hidden(code: Code, values: Floats) -> Floats:
    """The `values` of the sent bits, with 0 at the hidden ones."""
    if not code.punctured:
        return values
    blocks = values.reshape(len(values), values.shape[1] // code.z, code.z)
    spread = np.zeros((len(values), code.n // code.z, code.z), dtype=values.dtype)
    spread[:, code.transmitted_bits[:: code.z] // code.z] = blocks
    return spread.reshape(len(values), code.n)
