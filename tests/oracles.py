"""Slow, plain implementations that share no code with the product, and test data."""

import itertools
import math
from collections import Counter

import networkx as nx
import numba
import numpy as np
from hypothesis import strategies as st

from qclattice.codes import BaseMatrix, QCLattice

CCSDS_128 = [
    [[0, 7], 2, 14, 6, -1, 0, 13, 0],
    [6, [0, 15], 0, 1, 0, -1, 0, 7],
    [4, 1, [0, 15], 14, 11, 0, -1, 3],
    [0, 1, 9, [0, 13], 14, 1, 0, -1],
]


@st.composite
def base_matrices(draw, max_n=16, max_rows=3, max_cell=2):
    """With zero blocks, multi-edge cells, and sizes that have short orbits."""
    z = draw(st.integers(1, min(8, max_n // 2)))
    columns, rows = draw(st.integers(2, min(8, max_n // z))), draw(st.integers(1, max_rows))
    cell = st.lists(st.integers(0, z - 1), max_size=max_cell, unique=True)
    row = st.lists(cell, min_size=columns, max_size=columns)
    return BaseMatrix.from_table(draw(st.lists(row, min_size=rows, max_size=rows)), z)


@st.composite
def lattices(draw, max_n=16):
    base = draw(base_matrices(max_n, max_rows=4))
    levels, rows = [], base.shape[0]
    for _ in range(draw(st.integers(0, 2))):
        group = st.lists(st.integers(0, rows - 1), min_size=1, unique=True)
        levels.append(draw(st.lists(group, min_size=1, max_size=3)))
        rows = len(levels[-1])
    return QCLattice(base, *levels, staircase=draw(st.booleans()))


def dense(code):
    return code.matrix.toarray()


def expand(table, z):
    def block(cell):
        shifts = [s for s in np.atleast_1d(cell) if s >= 0]
        return sum(
            (np.roll(np.eye(z, dtype=int), s, axis=1) for s in shifts), np.zeros((z, z), int)
        )

    return np.block([[block(cell) for cell in row] for row in table])


def gf2_rank(matrix):
    basis = []
    for row in matrix:
        value = int("".join(str(int(x) % 2) for x in row), 2)
        for vector in basis:
            value = min(value, value ^ vector)
        if value:
            basis.append(value)
    return len(basis)


def every_subset(n):
    return (np.arange(1, 2**n)[:, None] >> np.arange(n)) & 1


def brute_spectrum(matrix, kind="codeword"):
    sets = every_subset(matrix.shape[1])
    counts = sets @ matrix.T
    closed = (counts % 2 == 0 if kind == "codeword" else counts != 1).all(axis=1)
    return dict(sorted(Counter(sets[closed].sum(axis=1).tolist()).items()))


def tanner_graph(matrix):
    return nx.Graph([(("check", i), ("bit", j)) for i, j in np.argwhere(matrix).tolist()])


def brute_ace_spectrum(matrix, longest):
    graph, found = tanner_graph(matrix), {}
    for cycle in nx.simple_cycles(graph, length_bound=longest):
        ace = sum(graph.degree[node] - 2 for node in cycle if node[0] == "bit")
        found.setdefault(len(cycle), Counter())[ace] += 1
    return found


def brute_trapping_sets(matrix, max_size, max_odd):
    found, touching = Counter(), matrix.T @ matrix
    for size in range(1, max_size + 1):
        for bits in itertools.combinations(range(matrix.shape[1]), size):
            counts = matrix[:, bits].sum(axis=1)
            odd = int((counts == 1).sum())
            if counts.max() <= 2 and odd <= max_odd:
                found[size, odd] += nx.is_connected(nx.Graph(touching[np.ix_(bits, bits)]))
    return +found


def exact_mod2_llrs(received, sigma):
    from scipy.special import logsumexp

    offsets = np.mod(received, 2)[..., None] - np.arange(-12, 14)
    logs = -(offsets**2) / (2 * sigma**2)
    return logsumexp(logs[..., ::2], axis=-1) - logsumexp(logs[..., 1::2], axis=-1)


def float64_decode(code, llrs, layered=False, min_sum=0.0, iterations=100):
    """The textbook decoder in the LLR domain, a frame at a time."""
    matrix = code.matrix
    llrs = np.asarray(llrs, dtype=np.float64)
    return _textbook(matrix.indptr, matrix.indices, llrs, layered, min_sum, iterations)


@numba.njit
def _textbook(start, bits, llrs, layered, min_sum, iterations):
    words = np.zeros(llrs.shape, dtype=np.uint8)
    for frame in range(len(llrs)):
        messages, beliefs = np.zeros(len(bits)), llrs[frame].copy()
        for _ in range(iterations):
            source = beliefs if layered else beliefs.copy()
            for check in range(len(start) - 1):
                first, degree = start[check], start[check + 1] - start[check]
                inputs = np.empty(degree)
                for i in range(degree):
                    llr = source[bits[first + i]] - messages[first + i]
                    inputs[i] = llr if min_sum else math.tanh(llr / 2)
                for i in range(degree):
                    product, least = 1.0, 1e6
                    for j in range(degree):
                        if j != i:
                            product *= math.copysign(1.0, inputs[j]) if min_sum else inputs[j]
                            least = min(least, abs(inputs[j]))
                    if min_sum:
                        new = min_sum * product * least
                    else:
                        new = 2 * math.atanh(max(-1 + 2.0**-52, min(1 - 2.0**-52, product)))
                    beliefs[bits[first + i]] += new - messages[first + i]
                    messages[first + i] = new
            broken = 0
            for check in range(len(start) - 1):
                parity = 0
                for edge in range(start[check], start[check + 1]):
                    parity ^= beliefs[bits[edge]] <= 0
                broken += parity
            if not broken:
                break
        for bit in range(len(beliefs)):
            words[frame, bit] = beliefs[bit] <= 0
    return words


def agree(errors, frames, other_errors, other_frames, deviations=3.5):
    """Whether two counts can come from one rate."""
    pooled = (errors + other_errors) / (frames + other_frames)
    spread = math.sqrt(pooled * (1 - pooled) * (1 / frames + 1 / other_frames))
    return abs(errors / frames - other_errors / other_frames) <= deviations * spread


def integer_min_sum(
    code, llrs, layered, iterations, bits, step, sixteenths, offset, wide, syndrome=None
):
    """One frame, as docs/decoders.md states it. Returns its word, iterations and posteriors."""
    syndrome = np.zeros(code.m, dtype=int) if syndrome is None else np.asarray(syndrome, dtype=int)
    most, most_posterior = 2 ** (bits - 1) - 1, 2 ** (wide - 1) - 1
    llrs = np.asarray(llrs, dtype=np.float32)
    channel = np.rint(llrs * np.float32(1 / step)).clip(-most, most).astype(int)
    checks = [np.flatnonzero(row) for row in code.matrix.toarray()]
    posterior, messages = channel.copy(), [np.zeros(len(check), dtype=int) for check in checks]
    for iteration in range(1, iterations + 1):
        sums = channel.copy()
        for check, message, parity in zip(checks, messages, syndrome, strict=True):
            inputs = posterior[check] - message
            for i in range(len(check)):
                others = np.delete(inputs, i)
                least = np.abs(others).min(initial=2046)
                size = min(most, max((least * sixteenths + 8) // 16 - offset, 0))
                message[i] = -size if ((others < 0).sum() + parity) % 2 else size
            sums[check] += message
            if layered:
                posterior[check] = (inputs + message).clip(-most_posterior, most_posterior)
        if not layered:
            posterior = sums.clip(-most_posterior, most_posterior)
        word = np.where(posterior == 0, llrs <= 0, posterior < 0)
        if [word[check].sum() % 2 for check in checks] == syndrome.tolist():
            return word, iteration, posterior
    return word, iterations, posterior
