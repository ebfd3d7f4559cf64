from itertools import product

import numpy as np
import pytest

from oracles import agree
from qclattice.codes import Code, InputError, load
from qclattice.evaluate import Decoder, simulate
from qclattice.evaluate.decoding.ordered_statistics import likeliest_near
from qclattice.evaluate.scenarios.channels import Bpsk

RESCUE = Decoder(rescue=True)


@pytest.mark.parametrize("seed", range(5))
def test_ordered_statistics_is_maximum_likelihood_with_three_free_bits(seed):
    rng = np.random.default_rng(seed)
    code = Code.from_matrix(np.hstack([np.eye(7, dtype=int), rng.integers(2, size=(7, 3))]))
    llrs = rng.normal(0, 2, (30, code.n)).astype(np.float32)
    syndromes = rng.integers(2, size=(30, code.m), dtype=np.uint8)
    words = np.array(list(product([0, 1], repeat=code.n)))
    for found, own, syndrome in zip(
        likeliest_near(code, llrs, llrs, syndromes), llrs, syndromes, strict=True
    ):
        coset = words[(code.syndrome(words) == syndrome).all(axis=1)]
        assert (found == coset[np.argmin(coset @ own)]).all()


@pytest.mark.parametrize(("name", "sigma"), [("ccsds-tc-128", 0.74), ("802.11n-648-1/2", 0.82)])
def test_most_failures_are_recovered_in_any_coset(name, sigma):
    code = load(name).code
    llrs = Bpsk(sigma).draw(1, range(2000), code.n)
    leaders = np.random.default_rng(0).integers(2, size=llrs.shape)
    plain = Decoder().decode(code, llrs)
    shifted = RESCUE.decode(code, llrs * (1 - 2 * leaders), code.syndrome(leaders))
    is_lost = (shifted.words != leaders).any(axis=1)
    assert np.count_nonzero(plain.weights) > max(10, 3 * is_lost.sum())
    assert (shifted.converged == ~code.syndrome(shifted.words ^ leaders).any(axis=1)).all()


def test_random_lattice_points_fare_as_the_origin_does():
    lattice, options = load("chen2018-170"), {"decoder": RESCUE, "errors": 300}
    [origin] = simulate(lattice, "vnr", [1.5], **options)
    [random] = simulate(lattice, "vnr", [1.5], seed=1, method="random-points", **options)
    [plain] = simulate(lattice, "vnr", [1.5], errors=300)
    assert agree(origin.errors, origin.frames, random.errors, random.frames)
    assert agree(origin.likelier, origin.frames, random.likelier, random.frames)
    assert plain.likelier < origin.likelier <= origin.undetected
    assert origin.wer_high < plain.wer_low


def test_a_failed_frame_need_not_spoil_a_batch_of_messages():
    lattice = load("chen2018-170")
    messages = np.random.default_rng(0).integers(2, size=(2, sum(lattice.k)))
    points = lattice.encode(messages)
    points[1, 0] += 1
    with pytest.raises(InputError, match="check=False"):
        lattice.message(points)
    assert (lattice.message(points, check=False)[0][0] == messages[0]).all()
