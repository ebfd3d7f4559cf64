"""The LDPC codes of 5G NR, and their rate matching, after 3GPP TS 38.212."""

import numpy as np

from ..support.arrays import Ints
from ..support.errors import InputError
from .base_matrix import BaseMatrix
from .family import member_of, sendable_bits
from .limits import MAX_LENGTH
from .rate_matching import RateMatching

_SETS = (2, 3, 5, 7, 9, 11, 13, 15)  # Each set of lifting sizes is one of these times 2^j.
LARGEST_Z = 384
SET_OF_SIZE = {a << j: i for i, a in enumerate(_SETS) for j in range(8) if a << j <= LARGEST_Z}
_HIDDEN_COLUMNS = 0, 1
_LONGEST_WITH_SHORT_CRC = 3824  # A longer payload has a CRC of 24 bits in place of 16 (7.2.1).


def base_graph(table: Ints, z: int) -> BaseMatrix:
    """`table` has a row an edge: its row, its column, and its value in each lifting set."""
    edges = np.column_stack([table[:, :2], table[:, 2 + SET_OF_SIZE[z]] % z])
    return BaseMatrix(tuple(table[:, :2].max(axis=0) + 1), z, edges, _HIDDEN_COLUMNS)


def code_for(tables: dict[str, Ints], sent: int, k: int, graph: str | None = None) -> BaseMatrix:
    """The code that sends a block of `k` bits, CRC included, as `sent` bits (redundancy version 0).

    `graph` is "bg1" or "bg2". By default it is the one that the standard chooses.
    """
    if not 1 <= k <= sent <= MAX_LENGTH:
        raise InputError(f"5g-N-K needs 1 <= K <= N <= {MAX_LENGTH:,}, not N={sent:,} and K={k:,}")
    graph = graph or _chosen_graph(sent, k)
    columns = _columns_for_message(graph, k)
    if k > columns * LARGEST_Z:
        raise InputError(
            f"with base graph {graph[-1]}, 5G splits a message of more than "
            f"{columns * LARGEST_Z} bits into blocks: give N and K of one block"
        )
    mother = base_graph(tables[graph], min(z for z in SET_OF_SIZE if columns * z >= k))
    fillers = range(k, (mother.shape[1] - mother.shape[0]) * mother.z)
    mother = mother.sent_as(_HIDDEN_COLUMNS, RateMatching.of(fillers))
    if sent <= len(buffer := sendable_bits(mother)):
        return member_of(mother, sent)
    repeated = np.resize(buffer, sent)[len(buffer) :]  # The buffer is circular.
    return mother.sent_as(_HIDDEN_COLUMNS, RateMatching.of(fillers, (), repeated))


def _chosen_graph(sent: int, k: int) -> str:
    """Section 7.2.2 chooses by the size and the rate of the payload, which is `k` less the CRC."""
    has_short_crc = k - 16 <= _LONGEST_WITH_SHORT_CRC
    payload = k - (16 if has_short_crc else 24)
    rate = payload / sent
    return "bg2" if payload <= 292 or (has_short_crc and rate <= 0.67) or rate <= 0.25 else "bg1"


def _columns_for_message(graph: str, k: int) -> int:
    """Kb of section 5.2.2, whose limits do count the CRC."""
    if graph == "bg1":
        return 22
    return 10 if k > 640 else 9 if k > 560 else 8 if k > 192 else 6
