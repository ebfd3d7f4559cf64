"""Orders of the block rows that are worth simulating.

There are far too many orders to simulate, so density evolution searches them, and simulation
only chooses among its results and two rules of thumb.
"""

import numpy as np

from ...codes.base_matrix import BaseMatrix
from ...support.arrays import Ints
from ...support.time_limit import work_clock
from ..decoding.layers import Order
from ..graph.layered_evolution import LayeredProtograph
from ..scenarios.counting import Count

MAX_LAYERS = 128
# The search is done where density evolution expects so many wrong bits a frame. The first stands
# for a frame that is just about to converge, and the second for the last few bits.
_WRONG_BITS = 1.0, 0.01
_MOST_ITERATIONS = 20  # With more, the order hardly matters, and the search would only be slow.
_PATIENCE = 2  # It ends after this many times rows^2 moves without a gain.
_RESTARTS = 5  # It then starts again from a random order, since it often ends in a local optimum.


def by_hidden_columns_then_weight(base: BaseMatrix) -> Order:
    """The rows with the fewest punctured bits first, and of those the lightest.

    A check with two unknown bits tells nothing, so it is wasted early in the first iteration.
    """
    hidden = base.protograph[:, list(base.punctured)].sum(axis=1)
    return tuple(np.lexsort((base.protograph.sum(axis=1), hidden)).tolist())


def promising_orders(
    base: BaseMatrix, iterations: int, count: Count, seed: int, seconds: float
) -> list[Order]:
    """The order from the top, the rule of thumb, and the results of density evolution."""
    code, by_rule = base.code, by_hidden_columns_then_weight(base)
    counted_bits = code.message_bits if count == "message" else np.arange(code.n)
    graph, rng = LayeredProtograph.of(base, counted_bits), np.random.default_rng(seed)
    orders = [tuple(range(base.shape[0])), by_rule]
    analysed = min(iterations, _MOST_ITERATIONS)
    for wrong_bits in _WRONG_BITS:
        deadline = work_clock() + seconds / len(_WRONG_BITS)
        starts = [np.array(by_rule), *(rng.permutation(by_rule) for _ in range(_RESTARTS))]
        found = [_improved(graph, start, analysed, wrong_bits, rng, deadline) for start in starts]
        best = min(found, key=lambda order: graph.least_variance(order, analysed, wrong_bits))
        orders.append(tuple(best.tolist()))
    return list(dict.fromkeys(orders))


def _improved(
    graph: LayeredProtograph,
    order: Ints,
    iterations: int,
    wrong_bits: float,
    rng: np.random.Generator,
    deadline: float,
) -> Ints:
    """Move one row at a time to another place, and keep each move that leaves fewer wrong bits."""
    rows, moves_without_gain = len(order), 0
    variance = graph.least_variance(order, iterations, wrong_bits)
    fewest = graph.wrong_bits(order, iterations, variance)
    while moves_without_gain < _PATIENCE * rows**2 and work_clock() < deadline:
        moved = order.tolist()
        source, target = rng.integers(rows, size=2)
        moved.insert(target, moved.pop(source))
        wrong = graph.wrong_bits(np.array(moved), iterations, variance)
        moves_without_gain += 1
        if wrong < fewest:
            order, fewest, moves_without_gain = np.array(moved), wrong, 0
        if fewest < wrong_bits / 2 and not moves_without_gain:
            # The order has gained enough to decode in more noise, so it is judged there.
            variance = graph.least_variance(order, iterations, wrong_bits)
            fewest = graph.wrong_bits(order, iterations, variance)
    return order
