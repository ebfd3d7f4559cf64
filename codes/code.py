"""A binary linear code, held as the Tanner graph of its parity-check matrix."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..support.arrays import Bits, Ints, bit_batch
from ..support.errors import InputError
from .limits import check_size
from .tanner_graph import TannerGraph
from .triangulation import Triangulation

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# A cell takes a byte, and the longest 802.3ca and 5G codes fit.
_MOST_GENERATOR_CELLS = 300_000_000
_UNIT_BATCH = 256  # So many messages are encoded at once, which bounds the memory.


@dataclass(frozen=True, eq=False)
class Code:
    """A binary linear code: the words x with H x = 0 mod 2, for a sparse H of m rows and n columns.

    Get one from `BaseMatrix.code`, `code_at` or `from_matrix`.

    Attributes:
        graph: H as index arrays.
        z: Shifting every block of z bits cyclically permutes the rows of H.
        staircase: Whether the last n/z rows are the parities of those blocks.
        punctured: The blocks that are not transmitted.
        repeated: The bits that are sent again, once for each time that they are listed.
        is_dense: Whether it has few checks, too heavy for belief propagation. Every decoder then
            uses ordered statistics.
        layer_size: The number of checks in a block row, where that is not z: rate matching keeps
            the block rows, but leaves z=1.
        mapping: The blocks in the order in which they fill the bit levels of QAM, if that is not
            from left to right.
        shortened: The columns of the base matrix's expansion that rate matching has left out.

    >>> code = Code.from_matrix([[1, 1, 0], [0, 1, 1]])
    >>> code.encode([1]).tolist(), code.syndrome([1, 0, 0]).tolist()
    ([1, 1, 1], [1, 0])
    """

    graph: TannerGraph
    z: int = 1
    staircase: bool = False
    punctured: tuple[int, ...] = ()
    repeated: tuple[int, ...] = ()
    is_dense: bool = False
    layer_size: int | None = None
    mapping: tuple[int, ...] = ()
    shortened: tuple[int, ...] = ()

    @classmethod
    def from_matrix(cls, matrix: Any) -> Code:
        """The code whose H is `matrix`: dense or scipy-sparse, of zeros and ones."""
        from scipy.sparse import coo_array

        if np.ndim(matrix) != 2:
            raise InputError(f"H must have two dimensions, not {np.ndim(matrix)}")
        entries = coo_array(matrix)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        m, n = entries.shape
        check_size(m, n, 1, entries.nnz)
        if (entries.data != 1).any():
            raise InputError("H must hold only 0 and 1")
        return cls(TannerGraph.of(entries.row, entries.col, m, n))

    @property
    def n(self) -> int:
        """The number of columns of H, punctured ones included."""
        return len(self.graph.bit_start) - 1

    @property
    def m(self) -> int:
        """The number of rows of H, dependent ones included."""
        return len(self.graph.check_start) - 1

    @property
    def k(self) -> int:
        """The dimension: n less the rank of H."""
        return len(self.information_bits)

    @property
    def rate(self) -> float:
        """Information bits per transmitted bit."""
        return self.k / len(self.transmitted_bits)

    @cached_property
    def punctured_bits(self) -> Ints:
        """The bits of the punctured blocks."""
        blocks = np.array(self.punctured, dtype=np.int64)
        return (blocks[:, None] * self.z + np.arange(self.z)).ravel()

    @cached_property
    def transmitted_bits(self) -> Ints:
        """Where each symbol on the channel comes from: send `words[..., transmitted_bits]`."""
        once = np.delete(np.arange(self.n), self.punctured_bits)
        counts = np.bincount(np.array(self.repeated, dtype=np.int64), minlength=self.n)
        rounds = (np.flatnonzero(counts > done) for done in range(counts.max()))
        return np.concatenate([once, *rounds])

    @cached_property
    def mapped_bits(self) -> Ints:
        """The `transmitted_bits` in the order in which they enter the interleaver of QAM."""
        sent, places = self.transmitted_bits, np.zeros(self.n // self.z, dtype=np.int64)
        places[list(self.mapping)] = range(len(self.mapping))
        return sent[np.argsort(places[sent // self.z], kind="stable")]

    @cached_property
    def times_sent(self) -> Ints:
        """How often each bit is sent: 0 if it is punctured, and 2 or more if it is repeated."""
        return np.bincount(self.transmitted_bits, minlength=self.n)

    def sent_weight(self, bits: Iterable[int]) -> int:
        """The Hamming weight on the channel of the word whose ones are at `bits`."""
        return int(self.times_sent[list(bits)].sum())

    @property
    def whole_graph(self) -> Code:
        """The code with the same H that sends every bit exactly once."""
        is_matched = self.punctured or self.repeated
        return replace(self, punctured=(), repeated=(), mapping=()) if is_matched else self

    @property
    def column_weights(self) -> Ints:
        """The number of checks on each bit."""
        return np.diff(self.graph.bit_start).astype(np.int64)

    @property
    def row_weights(self) -> Ints:
        """The number of bits in each check."""
        return np.diff(self.graph.check_start).astype(np.int64)

    @property
    def ones(self) -> tuple[Ints, Ints]:
        """The rows and columns of the ones of H."""
        rows = np.repeat(np.arange(self.m), self.row_weights)
        return rows, self.graph.check_bits.astype(np.int64)

    @cached_property
    def matrix(self) -> csr_array[np.int64]:
        """H as a scipy sparse array."""
        from scipy.sparse import csr_array

        entries = np.ones(len(self.graph.check_bits), dtype=np.int64)
        return csr_array((entries, self.ones), shape=(self.m, self.n))

    @cached_property
    def fingerprint(self) -> str:
        """Tells a checkpoint of this code from that of another."""
        rows = self.graph.check_start.tobytes() + self.graph.check_bits.tobytes()
        sending = repr((self.n, self.z, self.punctured, *self.repeated)) + "dense" * self.is_dense
        sending += repr(self.mapping) * bool(self.mapping)
        return hashlib.sha256(rows + sending.encode()).hexdigest()

    @property
    def information_bits(self) -> Ints:
        """The positions at which `encode` puts the message."""
        return self._triangulation.information_bits

    @cached_property
    def message_bits(self) -> Ints:
        """Where bit errors are counted: the first k, or `information_bits` if H rules that out."""
        try:
            _ = self._parity_triangulation
        except InputError:
            return self.information_bits
        return np.arange(self.k)

    @property
    def has_message_first(self) -> bool:
        """Whether the `message_bits` are the first k, so that it can be encoded systematically."""
        return bool(np.array_equal(self.message_bits, np.arange(self.k)))

    def syndrome(self, words: ArrayLike) -> Bits:
        """H x mod 2 for `words`: one x, or a batch with one a row."""
        checks = self.matrix @ bit_batch(words, self.n, "words").T
        return np.asarray(np.asarray(checks).T & 1, dtype=np.uint8)

    def encode(
        self, messages: ArrayLike, syndromes: ArrayLike | None = None, *, systematic: bool = False
    ) -> Bits:
        """The words x that hold the messages at `information_bits`, in about linear time.

        Args:
            messages: k bits, or a batch with a message a row.
            syndromes: H x for each word, m bits; zero by default, which gives codewords.
            systematic: Put the message in the first k bits, as the standards do. That needs
                the other columns of H to be independent.
        """
        bits = bit_batch(messages, self.k, "messages")
        batch = np.atleast_2d(bits)
        targets = self.syndrome_batch(syndromes, len(batch))
        if systematic:
            words = np.pad(batch, [(0, 0), (0, self.n - self.k)])
            lacking = targets ^ self.syndrome(words)
            words[:, self.k :] = self._parity_triangulation.solve(batch[:, :0], lacking)
        else:
            words = self._triangulation.solve(batch, targets)
        return words.reshape(*bits.shape[:-1], self.n)

    def generator_matrix(self, systematic: bool = False) -> Bits:
        """The dense k x n matrix G for which `encode` gives u G mod 2, with that `systematic`."""
        if self.k * self.n > _MOST_GENERATOR_CELLS:
            raise InputError(f"a generator matrix is limited to {_MOST_GENERATOR_CELLS:,} cells")
        return encode_units(partial(self.encode, systematic=systematic), self.k, self.n)

    def syndrome_batch(self, syndromes: ArrayLike | None, frames: int) -> Bits:
        """`syndromes`, checked to be one for each of `frames` frames; None stands for zero."""
        if syndromes is None:
            return np.zeros((frames, self.m), dtype=np.uint8)
        batch = np.atleast_2d(bit_batch(syndromes, self.m, "syndromes"))
        if len(batch) != frames:
            raise InputError(f"there are {len(batch)} syndromes for {frames} frames")
        return batch

    def with_staircase(self) -> Code:
        """The subcode whose every block has even weight."""
        checks, bits = self.ones
        every_bit = np.arange(self.n)
        checks = np.concatenate([checks, self.m + every_bit // self.z])
        bits = np.concatenate([bits, every_bit])
        graph = TannerGraph.of(checks, bits, self.m + self.n // self.z, self.n)
        return Code(graph, self.z, True, self.punctured, self.repeated)

    @cached_property
    def _triangulation(self) -> Triangulation:
        return Triangulation(self.graph)

    @cached_property
    def _parity_triangulation(self) -> Triangulation:
        checks, bits = self.ones
        k, parities = self.k, self.n - self.k
        solver = Triangulation(
            TannerGraph.of(checks[bits >= k], bits[bits >= k] - k, self.m, parities)
        )
        if lacking := len(solver.information_bits):
            raise InputError(
                f"H does not allow a systematic encoding, with the message in the first {k} bits: "
                f"its last {parities} columns have rank {parities - lacking}"
            )
        return solver


def encode_units(encode: Callable[[Bits], ArrayLike], k: int, n: int) -> Bits:
    """The word of each message that has a single 1."""
    words = np.zeros((k, n), dtype=np.uint8)
    for first in range(0, k, _UNIT_BATCH):
        units = np.eye(min(_UNIT_BATCH, k - first), k, first, dtype=np.uint8)
        words[first : first + _UNIT_BATCH] = encode(units)
    return words
