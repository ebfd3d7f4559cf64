"""The fast decoder against a plain float64 one, on the same frames in the error floor."""

import numba
import numpy as np

from qclattice.codes import load
from qclattice.evaluate import Decoder
from qclattice.evaluate.decoding.llrs import mod2_llrs
from qclattice.evaluate.simulation.noise import gaussian_noise

SIGMA, SEED, FRAMES, BATCH = 0.28724, 1, 5_000_000, 2000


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
            if satisfied(start, bits, beliefs):
                break
        wrong[frame] = beliefs.max() >= 1
    return wrong


@numba.njit
def satisfied(start, bits, beliefs):
    for check in range(len(start) - 1):
        odd = False
        for edge in range(start[check], start[check + 1]):
            odd ^= beliefs[bits[edge]] >= 1
        if odd:
            return False
    return True


def measure(options):
    code = load("chen2018-1152").codes[0]
    graph = code.graph.check_start.astype(np.int64), code.graph.check_bits
    lost = {schedule: (set(), set()) for schedule in ("flooding", "layered")}
    for first in range(0, FRAMES, BATCH):
        llrs = mod2_llrs(gaussian_noise(SEED, first, BATCH, code.n), SIGMA, gain=SIGMA)
        likelihoods = np.exp(-llrs.astype(np.float64))
        for schedule, (fast, exact) in lost.items():
            decoded = Decoder(schedule=schedule).decode_unchecked(code, llrs)
            fast.update(first + np.flatnonzero(decoded.weights))
            exact.update(
                first + np.flatnonzero(float64_errors(*graph, likelihoods, schedule == "layered"))
            )
    for schedule, (fast, exact) in lost.items():
        yield (
            f"{schedule}, {FRAMES:,} frames at sigma {SIGMA}, seed {SEED}: {len(fast)} errors, "
            f"float64 {len(exact)}; {len(fast & exact)} are the same frames"
        )
