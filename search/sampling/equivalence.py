"""A key that equivalent designs share, so that none is scored twice.

Rotating a block row or column, or multiplying every shift by a unit, only renames checks and bits.
Rows that are summed into H1 must rotate together. Equal keys prove two designs equivalent; other
equivalences, such as permuted columns, go unnoticed.
"""

import hashlib

import networkx as nx
import numpy as np

from ...codes import Design
from .draft import Draft


def design_key(design: Design) -> str:
    draft = Draft.of(design)
    z, (rows, columns, shifts) = draft.z, draft.edges.T
    tied = nx.utils.UnionFind(range(draft.shape[0]))
    for group in draft.groups or []:
        tied.union(*group)
    leader = {row: min(members) for members in tied.to_sets() for row in members}
    ends = [(leader[i], -1 - j) for i, j in zip(rows.tolist(), columns.tolist(), strict=True)]
    # Rotate so that the shifts on a spanning forest are 0. A single-edge cell makes a surer anchor.
    forest: nx.Graph[int] = nx.Graph()
    joined: nx.utils.UnionFind[int] = nx.utils.UnionFind()
    for edge in np.argsort(draft.protograph[rows, columns], kind="stable").tolist():
        if joined[ends[edge][0]] != joined[ends[edge][1]]:
            joined.union(*ends[edge])
            forest.add_edge(*ends[edge], shift=int(shifts[edge]))
    offsets = dict.fromkeys(forest, 0)
    for near, far in nx.dfs_edges(forest):
        offsets[far] = forest.edges[near, far]["shift"] - offsets[near]
    reduced = shifts - [offsets[row] + offsets[column] for row, column in ends]
    cells = (rows * draft.shape[1] + columns) * z
    units = np.flatnonzero(np.gcd(np.arange(z), z) == 1)
    least = min(np.sort(cells + reduced * unit % z).tobytes() for unit in units)
    if draft.rate_matching:  # Single punctured or shortened bits do not follow a rotation.
        least = draft.edges.tobytes() + repr(draft.rate_matching).encode()
    structure = repr(
        (
            draft.shape,
            z,
            draft.groups,
            draft.staircase,
            draft.punctured,
            *[draft.dense] * bool(draft.dense),
            *[draft.mapping] * bool(draft.mapping),
        )
    )
    return hashlib.sha256(structure.encode() + least).hexdigest()[:24]
