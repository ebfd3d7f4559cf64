import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from qclattice.codes import Code, InputError, load
from qclattice.evaluate import (
    Decoder,
    estimate_floor,
    simulate,
    trapping_set_members,
    trapping_sets,
)
from qclattice.evaluate.floor.estimator import FloorEstimator
from qclattice.evaluate.floor.importance_sampling import BiasedNoise
from qclattice.evaluate.floor.known_sets import SetEstimate
from qclattice.evaluate.floor.rounds import RoundResult
from qclattice.evaluate.floor.set_search import candidate_sets
from qclattice.evaluate.floor.splitting import Splitter
from qclattice.evaluate.floor.summary import floor_point
from qclattice.evaluate.scenarios.registry import scenario_for

REPETITION = Code.from_matrix(np.eye(7, 8, dtype=int) + np.eye(7, 8, 1, dtype=int))
TANNER, QUICK = load("tanner-155"), Decoder(10, "layered", "min-sum")


def exact(db):
    return norm.sf((2 * 10 ** (db / 10)) ** 0.5)


def test_the_exact_rate_of_a_repetition_code_down_to_1e_12():
    floor = estimate_floor(REPETITION, "ebn0", [14, 10], rounds=8)
    for point in floor.points:
        assert point.wer == pytest.approx(exact(point.db), rel=0.15)
        assert point.settled
    word = floor.sets[0]
    assert (word.a, word.b, word.count, word.share) == (8, 0, 1, pytest.approx(1, abs=0.05))


# Each has one nonzero word, so its rate against Eb/N0 is that of uncoded BPSK.
UNEVENLY_SENT = {
    "punctured": replace(REPETITION, punctured=(0, 3, 4)),
    "repeated": replace(REPETITION, repeated=(*range(8), *range(8), 5)),
    "both": replace(REPETITION, punctured=(1, 2), repeated=(0, 0, 0, 7, 7)),
    "repeated unevenly in a block": replace(
        Code.from_matrix(np.eye(8, dtype=int) + np.roll(np.eye(8, dtype=int), 1, axis=1)),
        z=8,
        repeated=(0, 0, 0, 0, 1, 1, 5),
    ),
}


@pytest.mark.parametrize("name", UNEVENLY_SENT)
def test_a_word_weighs_as_often_as_its_bits_are_sent(name):
    code = UNEVENLY_SENT[name]
    floor = estimate_floor(code, "ebn0", [13], rounds=4)
    assert floor.points[0].wer == pytest.approx(exact(13), rel=0.2)
    assert floor.sets[0].strength == pytest.approx(1, abs=0.05)
    # Without splitting, only a bias on every copy of a bit reaches the word.
    [sampled] = FloorEstimator(
        code, scenario_for("ebn0"), [13], None, Decoder(), 0
    ).rates_of_known_sets(0)
    assert sampled == pytest.approx(exact(13), rel=0.3)
    link = scenario_for("ebn0").link(code, 13)
    rate, strength = candidate_sets(link, 0)[tuple(range(8))]
    assert rate == pytest.approx(norm.sf(strength * len(code.transmitted_bits) ** 0.5 / link.sigma))


@pytest.mark.parametrize(
    ("later", "settled", "doubt"),
    [
        (1.4, True, None),
        (1 / 1.4, True, None),
        (1.6, False, None),
        (1 / 1.6, False, None),
        (12, False, "still growing"),
        (1 / 12, False, "still falling"),
    ],
)
def test_an_estimate_that_grows_or_falls_is_not_settled(later, settled, doubt):
    rounds = [RoundResult(rate, rate, {}, {}, 1, 1) for rate in [1e-9] * 8 + [later * 1e-9] * 8]
    point = floor_point(5, 0.5, [rounds], None)
    assert point.settled == settled
    assert doubt in point.doubt if doubt else point.doubt is None


def test_splitting_alone_is_right_too():
    def link_at(db):
        return scenario_for("ebn0").link(REPETITION, db)

    splitter = Splitter(link_at, 2048, 4, np.random.default_rng(0))
    [population] = splitter.populations(4, [13])
    assert population.rate == pytest.approx(exact(13), rel=0.25)


@pytest.mark.parametrize("axis", ["ebn0", "snr"])
def test_the_density_ratios_are_those_of_the_biased_noise(axis):
    sets = {(0, 40, 77): SetEstimate(1, 0.55), (3,): SetEstimate(4, 0.85)}
    biased = BiasedNoise(scenario_for(axis).link(TANNER, 4), sets)
    noise = biased.draw(20_000, np.random.default_rng(0)).noise(0, 20_000)
    weights = 1 / biased.density_ratios(noise)
    assert weights.mean() == pytest.approx(1, abs=0.01)
    assert np.average(noise**2, axis=0, weights=weights).mean() == pytest.approx(1, abs=0.003)


@pytest.mark.parametrize(
    ("name", "axis", "db", "decoder"),
    [
        pytest.param(
            "tanner-155", "ebn0", 4.5, Decoder(10, "layered", bits=4), marks=pytest.mark.slow
        ),
        ("5g-128-64", "ebn0", 4.5, QUICK),
        ("ccsds-tc-128", "ebn0", 2.5, Decoder(10, "layered", "min-sum", rescue=True)),
        pytest.param("chen2018-170", "vnr", 4.0, QUICK, marks=pytest.mark.slow),
    ],
)
def test_it_agrees_with_plain_simulation(name, axis, db, decoder):
    [point] = estimate_floor(load(name), axis, [db], decoder=decoder, rounds=4).points
    [plain] = simulate(load(name), axis, [db], decoder=decoder, errors=100, frames=10**7)
    assert plain.wer < 3e-3
    assert 0.5 < point.wer / plain.wer < 2


def test_a_seed_repeats_it_on_any_cores_and_across_a_resume(tmp_path):
    def run(**options):
        return estimate_floor(TANNER, "ebn0", [5], decoder=QUICK, **options)

    run(rounds=3, checkpoint=tmp_path / "c.json", jobs=2)
    resumed, whole = run(rounds=5, checkpoint=tmp_path / "c.json", jobs=3), run(rounds=5, jobs=1)
    assert resumed == whole
    with pytest.raises(InputError, match="another seed"):
        run(rounds=5, checkpoint=tmp_path / "c.json", seed=1)
    for each in whole.sets[:10]:
        assert TANNER.code.syndrome(np.isin(range(155), each.bits)).sum() == each.b
    for name in "f.json", "f.csv", "f.svg":
        whole.write(tmp_path / name)
    assert json.loads((tmp_path / "f.json").read_text())["sets"][0]["count"] == 31


@pytest.mark.parametrize(("db", "options"), [(30, {"rounds": 2}), (5, {"rounds": 1})])
def test_a_reason_stands_in_place_of_a_number(db, options):
    floor = estimate_floor(REPETITION, "ebn0", [db], **options)
    assert floor.points[0].wer is None
    assert floor.points[0].doubt in str(floor)


def test_listed_trapping_sets_are_all_the_orbits():
    members = trapping_set_members(TANNER.code, 8, 2, most=100)
    assert {kind: 31 * len(sets) for kind, sets in members.items()} == trapping_sets(
        TANNER.code, 8, 2
    )
    for bits in members[8, 2]:
        assert TANNER.code.syndrome(np.isin(range(155), bits)).sum() == 2
