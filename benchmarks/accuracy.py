"""The fast decoder against a plain float64 one, on the same frames in the error floor."""

from itertools import product

import numba
import numpy as np

from qclattice.codes import load
from qclattice.evaluate import Decoder
from qclattice.evaluate.decoding.llrs import mod2_llrs
from qclattice.evaluate.scenarios.noise import gaussian_noise

SIGMA, SEED, FRAMES, BATCH = 0.28724, 1, 2_000_000, 2000


@numba.njit(error_model="numpy")
def float64_errors(start, bits, likelihoods, layered):
    """The tanh rule, on likelihood ratios r = P(1) / P(0): tanh(LLR / 2) is (1 - r) / (1 + r)."""
    wrong = np.zeros(len(likelihoods), dtype=np.bool_)
    inputs, before, sure = np.empty(len(bits)), np.empty(len(bits)), 1 - 2.0**-52
    for frame in range(len(likelihoods)):
        messages, beliefs = np.ones(len(bits)), likelihoods[frame].copy()
        for _ in range(100):
            source = beliefs if layered else beliefs.copy()
            for check in range(len(start) - 1):
                product = 1.0
                for edge in range(start[check], start[check + 1]):
                    belief = source[bits[edge]]
                    inputs[edge] = (messages[edge] - belief) / (messages[edge] + belief)
                    before[edge] = product
                    product *= inputs[edge]
                product = sure
                for edge in range(start[check + 1] - 1, start[check] - 1, -1):
                    others = before[edge] * product
                    product *= inputs[edge]
                    new = (1 - others) / (1 + others)
                    beliefs[bits[edge]] *= new / messages[edge]
                    messages[edge] = new
            if satisfied(start, bits, beliefs >= 1):
                break
        wrong[frame] = beliefs.max() >= 1
    return wrong


@numba.njit
def float64_min_sum_errors(start, bits, llrs, layered):
    wrong, inputs = np.zeros(len(llrs), dtype=np.bool_), np.empty(len(bits))
    for frame in range(len(llrs)):
        messages, beliefs = np.zeros(len(bits)), llrs[frame].copy()
        for _ in range(100):
            source = beliefs if layered else beliefs.copy()
            for check in range(len(start) - 1):
                least, second, sign = 1e6, 1e6, 0.75
                for edge in range(start[check], start[check + 1]):
                    inputs[edge] = source[bits[edge]] - messages[edge]
                    second = min(second, max(least, abs(inputs[edge])))
                    least = min(least, abs(inputs[edge]))
                    sign *= np.copysign(1.0, inputs[edge])
                for edge in range(start[check], start[check + 1]):
                    size = second if abs(inputs[edge]) == least else least
                    new = sign * np.copysign(size, inputs[edge])
                    beliefs[bits[edge]] += new - messages[edge]
                    messages[edge] = new
            if satisfied(start, bits, beliefs <= 0):
                break
        wrong[frame] = beliefs.min() <= 0
    return wrong


@numba.njit
def satisfied(start, bits, word):
    for check in range(len(start) - 1):
        odd = False
        for edge in range(start[check], start[check + 1]):
            odd ^= word[bits[edge]]
        if odd:
            return False
    return True


def lost_frames(code, decoder, frames):
    """The frames that the fast decoder loses, and those that the float64 one does."""
    graph = code.graph.check_start.astype(np.int64), code.graph.check_bits
    fast, exact, layered = set(), set(), decoder.schedule == "layered"
    for first in range(0, frames, BATCH):
        llrs = mod2_llrs(gaussian_noise(SEED, first, BATCH, code.n), SIGMA, gain=SIGMA)
        fast.update(first + np.flatnonzero(decoder.decode_unchecked(code, llrs).weights))
        if decoder.algorithm == "min-sum":
            wrong = float64_min_sum_errors(*graph, llrs.astype(np.float64), layered)
        else:
            wrong = float64_errors(*graph, np.exp(-llrs.astype(np.float64)), layered)
        exact.update(first + np.flatnonzero(wrong))
    return fast, exact


def measure(options):
    code = load("chen2018-1152").codes[0]
    for algorithm, schedule in product(("sum-product", "min-sum"), ("flooding", "layered")):
        decoder = Decoder(schedule=schedule, algorithm=algorithm)
        fast, exact = lost_frames(code, decoder, FRAMES)
        yield (
            f"{decoder}, {FRAMES:,} frames at sigma {SIGMA}, seed {SEED}: {len(fast)} errors, "
            f"float64 {len(exact)}; {len(fast & exact)} are the same frames"
        )
