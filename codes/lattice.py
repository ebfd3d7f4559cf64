"""Construction D' lattices.

From nested codes C_0 in C_1 in ... C_{L-1}, the lattice is the integer vectors x with
h . x = 0 mod 2^(l+1) for each congruence h of level l. The congruences of a level are those of the
level above, then the rows of its own H that are independent of them mod 2. A dependent row is never
imposed: were its dependency to fail mod 2^(l+1), it would change the volume.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..support.arrays import Bits, Flags, Ints, bit_batch, real_batch
from ..support.errors import InputError
from .base_matrix import BaseMatrix, Groups
from .code import Code, encode_units
from .derived_levels import dense_code, without_hidden
from .gf2 import Packed, RowBasis, pack, unpack
from .hermite import hermite_form
from .limits import MAX_LEVELS

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MAX_BASIS_LENGTH = 12_000  # A basis is dense, and one of this length takes 600 MB.
MAX_COORDINATE = 2**40  # Up to this, the sums over a row stay exact in 64 bits.


class Congruences(NamedTuple):
    """The `rows` that a level imposes, and the `sums` of them that give its H, mod 2."""

    rows: csr_array[np.int64]
    sums: csr_array[np.int64]


class Lattice:
    """The Construction D' lattice of nested binary codes C_0 in C_1 in ... C_{L-1}.

    It is the integer vectors x with h . x = 0 mod 2^(l+1) for each congruence h of each level l.
    Every method takes one vector, or a batch with a vector a row.

    Args:
        codes: The codes or their parity-check matrices, smallest code first. One code gives
            Construction A.

    >>> checkerboard = Lattice([[[1, 1, 1, 1]]])
    >>> checkerboard.contains([[1, 1, 0, 0], [1, 0, 0, 0]]).tolist(), checkerboard.log2_volume
    ([True, False], 1)
    """

    def __init__(self, codes: Sequence[Code | Any]) -> None:
        if not 1 <= len(codes) <= MAX_LEVELS:
            raise InputError(f"a lattice has 1 to {MAX_LEVELS} coded levels, not {len(codes)}")
        self.codes = tuple(c if isinstance(c, Code) else Code.from_matrix(c) for c in codes)
        if any(code.punctured or code.repeated for code in self.codes):
            raise InputError("a lattice sends every coordinate, so it cannot use a punctured code")
        self._check_nesting()

    @property
    def graphs(self) -> tuple[Code, ...]:
        """The code that each level is decoded on. Its sent bits are the level's word."""
        return self.codes

    @property
    def n(self) -> int:
        """The dimension."""
        return self.codes[0].n

    @property
    def levels(self) -> int:
        """L, the number of coded levels."""
        return len(self.codes)

    @property
    def k(self) -> tuple[int, ...]:
        """The dimension of the code at each level."""
        return tuple(code.k for code in self.codes)

    @property
    def log2_volume(self) -> int:
        """log2 of V, the volume of a cell: n L - k_0 - ... - k_{L-1}."""
        return self.n * self.levels - sum(self.k)

    @property
    def normalised_volume(self) -> float:
        """V^(2/n)."""
        return math.pow(4, self.log2_volume / self.n)

    def coding_gain_db(self, squared_distance: float) -> float:
        """The nominal coding gain, `squared_distance` / V^(2/n), in dB."""
        return 10 * math.log10(squared_distance / self.normalised_volume)

    def vnr_db(self, sigma: float) -> float:
        """The volume-to-noise ratio V^(2/n) / (2 pi e `sigma`^2). The Poltyrev limit is 0 dB."""
        return 10 * math.log10(self.normalised_volume / (2 * math.pi * math.e * sigma**2))

    def sigma(self, vnr_db: float) -> float:
        """The noise's standard deviation, a coordinate, at the volume-to-noise ratio `vnr_db`."""
        return math.pow(10, (self.vnr_db(1.0) - vnr_db) / 20)

    @cached_property
    def congruences(self) -> tuple[Congruences, ...]:
        """For each level, the rows that it imposes, and how its H is made of them."""
        from scipy.sparse import csr_array, eye_array, vstack

        levels: list[Congruences] = []
        for code in reversed(self.codes[1:]):
            rows = csr_array(vstack([levels[0].rows, code.matrix])) if levels else code.matrix
            packed = pack(*rows.nonzero(), (rows.shape[0], self.n))
            basis = RowBasis(packed)
            sums = unpack(basis.express(packed[-code.m :])[0], len(basis.rows))
            levels.insert(0, Congruences(rows[basis.rows], csr_array(sums).astype(np.int64)))
        # Mod 2 a dependent row does no harm, so the largest matrix needs no elimination.
        lowest = self.codes[0]
        return Congruences(lowest.matrix, csr_array(eye_array(lowest.m, dtype=np.int64))), *levels

    def coset(self, level: int, lower: Ints) -> Bits:
        """The syndromes that the words of `level` need, given `lower`: c_0 + 2 c_1 + ... so far."""
        if level == 0:
            return self.codes[0].syndrome_batch(None, len(lower))
        rows, sums = self.congruences[level]
        carries = np.asarray(rows @ lower.T) >> level & 1
        return np.ascontiguousarray((sums @ carries).T & 1, dtype=np.uint8)

    def encode(self, messages: ArrayLike, integers: ArrayLike | None = None) -> Ints:
        """The points c_0 + 2 c_1 + ... + 2^L u, where c_l is a word in a coset of C_l.

        Args:
            messages: k_0 + k_1 + ... bits a point, those of level 0 first.
            integers: u, the n whole numbers of the uncoded level; zero by default.
        """
        bits = bit_batch(messages, sum(self.k), "messages")
        parts = np.split(np.atleast_2d(bits), np.cumsum(self.k)[:-1], axis=1)
        points = np.zeros((len(parts[0]), self.n), dtype=np.int64)
        for level, (code, part) in enumerate(zip(self.codes, parts, strict=True)):
            points += code.encode(part, self.coset(level, points)) << level
        points = points.reshape(*bits.shape[:-1], self.n)
        if integers is not None:
            uncoded = self.coordinates(integers, "integers")
            if uncoded.shape != points.shape or (uncoded % 1).any():
                raise InputError(f"integers must be whole numbers of shape {points.shape}")
            points += uncoded.astype(np.int64) << self.levels
        return points

    def message(self, points: ArrayLike, check: bool = True) -> tuple[Bits, Ints]:
        """The inverse of `encode`: the message bits and the integers behind `points`.

        A frame that failed to decode may be no lattice point. With `check` false it is read like
        any other, and `contains` tells which they were.
        """
        if check and len(outside := np.flatnonzero(~self.contains(points))):
            raise InputError(
                f"vector {outside[0]} is not a point of the lattice; check=False reads it anyway"
            )
        whole = self.coordinates(points, "points").astype(np.int64)
        parts = [whole[..., c.information_bits] >> level & 1 for level, c in enumerate(self.codes)]
        return np.concatenate(parts, axis=-1).astype(np.uint8), whole >> self.levels

    def contains(self, points: ArrayLike) -> Flags:
        """Whether each of `points` is in the lattice."""
        vectors = self.coordinates(points, "points")
        whole = vectors.astype(np.int64)
        inside = (whole == vectors).all(axis=-1)
        for level, (rows, _) in enumerate(self.congruences):
            inside &= ~((rows @ whole.T) % (2 << level)).any(axis=0)
        return np.asarray(inside)

    def coordinates(self, vectors: ArrayLike, name: str) -> Any:
        """`vectors`, checked to be real and of length n. An error calls them `name`."""
        checked = real_batch(vectors, self.n, name)
        if checked.size and max(float(checked.max()), -float(checked.min())) > MAX_COORDINATE:
            raise InputError(f"{name} must be no larger than 2^40")
        return checked

    def generator_matrix(self) -> Ints:
        """An upper triangular basis, a vector a row, with powers of two on the diagonal."""
        if self.n > MAX_BASIS_LENGTH:
            raise InputError(
                f"a basis is dense: the limit is n={MAX_BASIS_LENGTH:,}, not {self.n:,}"
            )
        generators = encode_units(self.encode, sum(self.k), self.n)
        return hermite_form(generators, 1 << self.levels)

    def _check_nesting(self) -> None:
        for level, (below, above) in enumerate(pairwise(self.codes), start=1):
            if above.n != below.n:
                raise InputError(f"H{level} has {above.n} columns, but H{level - 1} has {below.n}")
            _, outside = RowBasis(_packed(below)).express(_packed(above))
            if len(outside):
                raise InputError(
                    f"the codes are not nested: row {outside[0]} of H{level} "
                    f"is not a sum of rows of H{level - 1}"
                )


class QCLattice(Lattice):
    """The lattice of a base matrix, whose upper levels are sums of its block rows.

    Args:
        base: The base matrix of level 0. Its punctured columns are hidden: the decoder uses them,
            but they are no coordinates. `bases[0]` has the checks without them.
        groups: For each further level, lists of block rows of the level below. The sum of each
            list is a block row of the level, so the codes are nested.
        staircase: Whether every level also has a parity check on each block of z bits.
        dense: Adds a last level of so many pseudo-random sums of the rows below, up to 128. It is
            decoded by ordered statistics.

    >>> base = BaseMatrix.from_table([[0, 0, 0, 0], [0, 1, 2, 3]], z=5)
    >>> QCLattice(base, [[0]]).k
    (8, 12)
    """

    def __init__(
        self, base: BaseMatrix, *groups: Groups, staircase: bool = True, dense: int = 0
    ) -> None:
        if base.rate_matching:
            raise InputError("a lattice sends every coordinate once, so it takes no rate matching")
        if base.punctured and staircase:
            raise InputError(
                "a lattice with punctured, hidden columns takes no staircase: give --no-staircase"
            )
        self.base, self.staircase, self.dense = base, staircase, dense
        bases = [without_hidden(base) if base.punctured else base]
        for level in groups:
            bases.append(bases[-1].sum_rows(level))
        self.bases = tuple(bases)
        self.groups = tuple(tuple(tuple(map(int, group)) for group in level) for level in groups)
        codes = [b.code.with_staircase() if staircase else b.code for b in bases]
        super().__init__([*codes, dense_code(codes[-1], dense)] if dense else codes)

    @property
    def graphs(self) -> tuple[Code, ...]:
        """The code that each level is decoded on: at level 0, with the hidden columns."""
        return (self.base.code, *self.codes[1:]) if self.base.punctured else self.codes

    def with_base(self, base: BaseMatrix) -> QCLattice:
        """The lattice of `base`, with these upper levels and this staircase."""
        return QCLattice(base, *self.groups, staircase=self.staircase, dense=self.dense)

    def _check_nesting(self) -> None:
        """Sums of block rows are nested by construction, and `sum_rows` has checked the groups."""

    def _identity(self) -> tuple[object, ...]:
        return self.base, self.groups, self.staircase, self.dense

    def __eq__(self, other: object) -> bool:
        return isinstance(other, QCLattice) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        return f"<QCLattice n={self.n}, z={self.base.z}, {self.levels} levels>"

    def _repr_html_(self) -> str:
        staircase = "with" if self.staircase else "without"
        about = f"n={self.n}, k={self.k}, groups {format_groups(self)}, {staircase} the staircase"
        return f"<p>Lattice of {about}</p>{self.base._repr_html_()}"


def format_groups(lattice: QCLattice) -> str:
    """The groups of `lattice` as `--groups` takes them. A dense level comes last, as dense:30."""
    levels = (",".join("+".join(map(str, group)) for group in level) for level in lattice.groups)
    return "/".join([*levels, *[f"dense:{lattice.dense}"] * bool(lattice.dense)]) or "none"


def _packed(code: Code) -> Packed:
    return pack(*code.ones, (code.m, code.n))
