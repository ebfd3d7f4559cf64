"""The LDPC codes of 5G NR, and their rate matching, after 3GPP TS 38.212."""

import numpy as np

from ..support.arrays import Ints
from ..support.errors import InputError
from .base_matrix import BaseMatrix
from .limits import MAX_LENGTH
from .rate_matching import RateMatching

_SETS = (2, 3, 5, 7, 9, 11, 13, 15)  # each set of lifting sizes is one of these times 2^j
LARGEST_Z = 384
SET_OF_SIZE = {a << j: i for i, a in enumerate(_SETS) for j in range(8) if a << j <= LARGEST_Z}
_HIDDEN_COLUMNS = 0, 1
_CORE_ROWS = 4  # every code has these; each further row adds one parity column of its own


def base_graph(table: Ints, z: int) -> BaseMatrix:
    """`table` has a row an edge: its row, its column, and its value in each lifting set."""
    edges = np.column_stack([table[:, :2], table[:, 2 + SET_OF_SIZE[z]] % z])
    return BaseMatrix(tuple(table[:, :2].max(axis=0) + 1), z, edges, _HIDDEN_COLUMNS)


def code_for(tables: dict[str, Ints], sent: int, k: int) -> BaseMatrix:
    """The code for a block of `k` bits in `sent`, at redundancy version 0."""
    if not 1 <= k <= sent <= MAX_LENGTH:
        raise InputError(f"5g-N-K needs 1 <= K <= N <= {MAX_LENGTH:,}, not N={sent:,} and K={k:,}")
    graph, columns = _graph_and_message_columns(sent, k)
    if k > columns * LARGEST_Z:
        raise InputError(
            f"at this rate 5G takes base graph {graph[-1]}, and splits a message of more than "
            f"{columns * LARGEST_Z} bits into blocks: give N and K of one block"
        )
    mother = base_graph(tables[graph], min(z for z in SET_OF_SIZE if columns * z >= k))
    z, message_columns = mother.z, mother.shape[1] - mother.shape[0]
    fillers = np.arange(k, message_columns * z)
    buffer = np.setdiff1d(np.arange(len(_HIDDEN_COLUMNS) * z, mother.shape[1] * z), fillers)
    transmitted = np.resize(buffer, sent)  # the buffer is circular
    # A parity bit that is never sent tells nothing, so its row goes with it.
    rows = max(_CORE_ROWS, int(transmitted.max()) // z + 1 - message_columns)
    unsent = buffer[sent:][buffer[sent:] < (message_columns + rows) * z]
    return BaseMatrix(
        (rows, message_columns + rows),
        z,
        mother.edges[mother.edges[:, 0] < rows],
        _HIDDEN_COLUMNS,
        RateMatching.of(fillers, unsent, transmitted[len(buffer) :]),
    )


def _graph_and_message_columns(sent: int, k: int) -> tuple[str, int]:
    """The thresholds are those of sections 7.2.2 and 5.2.2."""
    rate = k / sent
    if not (k <= 292 or (k <= 3824 and rate <= 0.67) or rate <= 0.25):
        return "bg1", 22
    return "bg2", 10 if k > 640 else 9 if k > 560 else 8 if k > 192 else 6
