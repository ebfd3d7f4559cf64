"""What `against_release.py` times. It reads a case's name a line, and answers with a line of JSON.

It runs under the release too, so it may use only what that has.
"""

import json
import sys
import time
from functools import cache, partial

import numpy as np

from qclattice.codes import load
from qclattice.evaluate import Decoder, simulate

FIXED_POINT = {"schedule": "layered", "bits": 6, "offset": 0.5}
BATCH_BITS = 2**21  # as many as a simulation decodes at once


def per_edge(name, z):
    """Frames of pure noise never converge, so each takes all 100 iterations."""
    code, decoder = load(name, z=z).code, Decoder(100, **FIXED_POINT)
    shape = BATCH_BITS // 8 // code.n // 32 * 32, code.n
    llrs = np.random.default_rng(0).normal(0, 3, shape).astype(np.float32)
    updates = int(decoder.decode(code, llrs).iterations.sum()) * len(code.graph.check_bits)
    return partial(decode, decoder, code, llrs), 1e9 / updates, "ns"


def early_stopping(name, z, ebn0_db, iterations):
    """Random codewords, which gain nothing from the decoder's short cuts for the zero word."""
    code, rng = load(name, z=z).code, np.random.default_rng(0)
    words = code.encode(rng.integers(2, size=(BATCH_BITS // code.n, code.k)))
    sigma = (2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5
    llrs = (rng.normal(1.0 - 2 * words, sigma) * 2 / sigma**2).astype(np.float32)
    decoder = Decoder(iterations, **FIXED_POINT)
    return partial(decode, decoder, code, llrs), 1e6 / len(llrs), "us a frame"


def decode(decoder, code, llrs):
    decoded = decoder.decode_unchecked(code, llrs)
    return [int(decoded.weights.sum()), int(decoded.iterations.sum())]


def whole_frames(name, z, ebn0_db, frames, **settings):
    design, decoder = load(name, z=z), Decoder(**settings)

    def run():
        limits = {"errors": 10**9, "frames": frames, "jobs": 1}
        [rate] = simulate(design, "ebn0", [ebn0_db], decoder=decoder, **limits)
        return [rate.errors, rate.bit_errors, rate.iterations]

    return run, 1e6 / frames, "us a frame"


WIMAX = "802.16e-1/2"
in_fixed_point = partial(whole_frames, iterations=20, **FIXED_POINT)
CASES = {
    "an edge and iteration, 802.16e, n=576": partial(per_edge, WIMAX, 24),
    "an edge and iteration, 802.16e, n=2304": partial(per_edge, WIMAX, 96),
    "early stopping, 802.16e, n=576": partial(early_stopping, WIMAX, 24, 2.5, 100),
    "early stopping, 802.16e, n=2304": partial(early_stopping, WIMAX, 96, 2.0, 20),
    "whole frames, 802.11n, n=648": partial(in_fixed_point, "802.11n-648-1/2", None, 2.5, 30_000),
    "whole frames, 802.11n, n=1944": partial(in_fixed_point, "802.11n-1944-1/2", None, 2.0, 10_000),
    "whole frames, 5G graph 1, z=384": partial(in_fixed_point, "5g-bg1", 384, 1.0, 500),
    "flooding sum-product, 802.16e, n=576": partial(whole_frames, WIMAX, 24, 2.5, 8000),
    "layered sum-product, 802.16e, n=2304": partial(
        whole_frames, WIMAX, 96, 2.0, 2000, iterations=20, schedule="layered"
    ),
}

if __name__ == "__main__":
    prepared = cache(lambda name: CASES[name]())
    for line in sys.stdin:
        task, scale, unit = prepared(line.strip())
        started = time.thread_time()
        counts = task()
        spent = time.thread_time() - started
        print(json.dumps({"time": spent * scale, "unit": unit, "counts": counts}), flush=True)
