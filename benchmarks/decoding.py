"""Noise plus decoding, against the product-sum decoder of the `ldpc` package."""

import numpy as np
from llvmlite.binding import get_host_cpu_features
from scipy.sparse import csr_matrix
from timing import AVX2, QCLATTICE, answer, best_times, peak_megabytes

from qclattice.codes import load
from qclattice.evaluate import Decoder, simulate
from qclattice.evaluate.scenarios.channels import Bpsk

EBN0, FRAMES, PEER_FRAMES = 2.5, 50_000, 500
SIGMA = 10 ** (-EBN0 / 20)
POINT = "simulate", "802.16e-1/2", "--z", 24, "--ebn0", EBN0, "--errors", 10**9, "--jobs", 1


def ours(z=24, frames=FRAMES, jobs=1, **decoder):
    base = load("802.16e-1/2", z=z)
    limits = {"errors": 10**9, "frames": frames, "jobs": jobs}
    return lambda: simulate(base, "ebn0", [EBN0], decoder=Decoder(**decoder), **limits)


def peer():
    """Its noise is made beforehand, off the clock."""
    from ldpc import BpDecoder

    code = load("802.16e-1/2", z=24).code
    decoder = BpDecoder(
        csr_matrix(code.matrix, dtype=np.uint8),
        error_rate=0.1,
        max_iter=100,
        bp_method="product_sum",
        schedule="parallel",
        input_vector_type="received_vector",
    )
    llrs = Bpsk(SIGMA).draw(0, range(PEER_FRAMES), code.n).astype(float)
    frames = list(zip(1 / (1 + np.exp(np.abs(llrs))), (llrs < 0).astype(np.uint8), strict=True))

    def decode_all():
        for probabilities, decisions in frames:
            decoder.update_channel_probs(probabilities)
            decoder.decode(decisions)

    return decode_all


def edge_updates(z, frames):
    code = load("802.16e-1/2", z=z).code
    llrs = Bpsk(SIGMA).draw(0, range(frames // 10), code.n)
    return Decoder().decode(code, llrs).iterations.mean() * frames * len(code.graph.check_bits)


def measure(options):
    variants = {
        "flooding sum-product": ours(),
        "layered sum-product": ours(schedule="layered"),
        "flooding min-sum": ours(algorithm="min-sum"),
    }
    peer_seconds, *seconds = best_times(peer(), *variants.values(), repeats=10)
    peer_rate = PEER_FRAMES / peer_seconds
    yield f"ldpc package: {peer_rate:,.0f} frames/s"
    for name, each in zip(variants, seconds, strict=True):
        yield f"{name}: {FRAMES / each:,.0f} frames/s, {FRAMES / each / peer_rate:.0f} x ldpc"
    if get_host_cpu_features().get("avx512f"):
        fastest = min(
            answer(*POINT, "--frames", FRAMES, **AVX2)["points"][0]["seconds"] for _ in range(3)
        )
        yield f"flooding sum-product, AVX2 only: {FRAMES / fastest / peer_rate:.0f} x ldpc"
    one, two = best_times(ours(frames=12 * FRAMES), ours(frames=12 * FRAMES, jobs=2), repeats=3)
    yield f"two cores: {one / two:.2f} x one"
    sizes = {48: 40_000, 480: 2000}
    seconds = best_times(*(ours(*size) for size in sizes.items()), repeats=3)
    short, long = (
        s / edge_updates(*size) * 1e9 for s, size in zip(seconds, sizes.items(), strict=True)
    )
    yield f"per edge and iteration: {short:.2f} ns at n=1152, {long / short:.2f} x that at n=11,520"
    few, many = (peak_megabytes(*QCLATTICE, *POINT, "--frames", n) for n in (20_000, 2_000_000))
    yield f"memory: {few:.0f} MB for 20,000 frames, {many / few:.2f} x that for 2,000,000"
    long_code = "simulate", "802.16e-1/2", "--z", 480, "--ebn0", 1.5, "--frames", 2000, "--jobs", 1
    yield f"memory at n=11,520: {peak_megabytes(*QCLATTICE, *long_code):.0f} MB"
    largest = "simulate", "5g-bg1", "--z", 384, "--ebn0", 1.0, "--frames", 2000, "--jobs", 1
    fixed_point = "--bits", 6, "--offset", 0.5, "--schedule", "layered", "--iterations", 20
    yield f"memory, 5G graph 1: {peak_megabytes(*QCLATTICE, *largest, *fixed_point):.0f} MB"
