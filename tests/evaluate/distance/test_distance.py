import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oracles import CCSDS_128, base_matrices, brute_spectrum, dense, lattices
from qclattice.codes import BaseMatrix, InputError, Lattice, code_at, load
from qclattice.evaluate import find_light_word, minimum_distance, spectrum, squared_distance
from qclattice.evaluate.distance import branching
from qclattice.evaluate.distance.partial_word import Layout
from qclattice.evaluate.distance.proof import light_codewords

KINDS = "codeword", "stopping set"


def is_codeword(code, bits):
    return (
        len(set(bits)) == len(bits) > 0 and not (code.matrix[:, list(bits)].sum(axis=1) % 2).any()
    )


def wimax(z, lifting):
    return load("802.16e-1/2", z=z, lifting=lifting).code


@pytest.mark.parametrize("kind", KINDS)
@given(base=base_matrices(max_rows=4), staircase=st.booleans(), jobs=st.integers(1, 2))
def test_distance_and_spectrum_equal_brute_force(kind, base, staircase, jobs):
    code = base.code.with_staircase() if staircase else base.code
    expected = brute_spectrum(dense(code), kind)
    assert spectrum(code, code.n, kind=kind, jobs=jobs) == expected
    found = minimum_distance(code, kind=kind, jobs=jobs)
    if not expected:
        assert found.lower > code.n
        assert found.upper is None
        return
    assert (found.lower, found.multiplicity) == next(iter(expected.items()))
    counts = dense(code)[:, list(found.witness)].sum(axis=1)
    assert found.is_exact
    assert not (counts % 2 if kind == "codeword" else counts == 1).any()


@given(base_matrices(max_rows=4), st.integers(1, 8))
def test_a_threshold_is_decided_rightly(base, threshold):
    distance = min(brute_spectrum(dense(base.code)), default=np.inf)
    found = minimum_distance(base.code, threshold=threshold)
    assert found.lower <= distance
    if distance < threshold:
        assert found.upper < threshold
    else:
        assert found.lower >= min(threshold, base.code.n + 1)


@given(base_matrices())
def test_light_codewords_are_listed_once(base):
    words = [word[word >= 0] for word in light_codewords(base.code, 4, most=10**6)]
    expected = sum(count for w, count in brute_spectrum(dense(base.code)).items() if w <= 4)
    assert len({frozenset(word) for word in words}) == len(words) == expected
    assert all(is_codeword(base.code, word) for word in words[:20])


@pytest.mark.parametrize(
    ("name", "level", "distance", "words"),
    [
        ("chen2018-170", "qc", 16, 136),
        ("chen2018-170", 0, 16, 34),
        ("chen2018-170", 1, 4, 34 * 33 // 2 * 10),
        ("chen2018-1152", "qc", 23, 48),
        ("chen2018-1152", 1, 4, 93_888),
        ("tanner-155", "qc", 20, 1023),
    ],
)
def test_known_distances(name, level, distance, words):
    code = code_at(load(name), level)
    found = minimum_distance(code)
    assert (found.lower, found.upper, found.multiplicity) == (distance, distance, words)
    assert is_codeword(code, found.witness)


def test_wimax_spectra():
    """At z=24 from Rosnes, Ytrehus, Ambroze and Tomlinson (2012); at z=48 from a plain C search."""
    assert spectrum(wimax(24, "floor"), 16) == {13: 24, 16: 24}
    assert minimum_distance(wimax(24, "floor"), kind="stopping set").lower == 13
    assert spectrum(wimax(24, "modulo"), 19) == {16: 192, 18: 72, 19: 216}
    assert spectrum(wimax(24, "modulo"), 16, kind="stopping set") == {15: 8, 16: 288}
    assert spectrum(wimax(48, "modulo"), 16) == {16: 48}
    assert spectrum(wimax(48, "floor"), 19) == {19: 48}


@pytest.mark.slow
def test_published_tanner_and_ccsds_spectra():
    tanner = load("tanner-155").code
    assert spectrum(tanner, 22) == {20: 1023, 22: 6200}
    assert spectrum(tanner, 19, kind="stopping set") == {18: 465, 19: 2015}
    assert spectrum(BaseMatrix.from_table(CCSDS_128, 16).code, 14) == {14: 16}


def test_a_time_limit_gives_bounds():
    code = load("chen2018-1152").codes[0]
    found = minimum_distance(code, seconds=0.3)
    assert 2 <= found.lower < found.upper
    assert found.multiplicity is None
    assert is_codeword(code, found.witness)


def test_pausing_anywhere_loses_and_repeats_nothing():
    layout = Layout.of(wimax(24, "modulo"), "codeword")
    whole = branching.explore(layout, branching.whole_tree(layout), 19, seconds=np.inf)
    pending, pieces = branching.whole_tree(layout), []
    while pending:
        words, pending, _ = branching.explore(layout, pending[::-1], 19, seconds=0)
        pieces += words.tolist()
    assert sorted(map(sorted, pieces)) == sorted(map(sorted, whole.words.tolist()))


def test_a_proof_resumes_from_its_checkpoint(tmp_path):
    code, path = load("tanner-155").code, tmp_path / "proof.json"
    mid_pass = 0
    while (found := minimum_distance(code, seconds=0.15, checkpoint=path)).multiplicity is None:
        mid_pass += json.loads(path.read_text())["state"]["search"] is not None
    assert mid_pass
    assert (found.lower, found.multiplicity) == (20, 1023)
    with pytest.raises(InputError, match="another code"):
        minimum_distance(wimax(24, "floor"), checkpoint=path)


@pytest.mark.parametrize(
    ("name", "z", "level", "weight"),
    [
        ("chen2018-1152", 48, "qc", 23),
        ("chen2018-1152", 48, 0, 32),
        ("802.16e-1/2", 96, "qc", 31),
        ("5g-bg1", 384, "qc", 80),
        ("5g-bg2", 96, "qc", 60),
    ],
)
def test_light_words_are_found_and_are_codewords(name, z, level, weight):
    code = code_at(load(name, z=z), level)
    word = find_light_word(code, seconds=60, target=weight)
    assert code.sent_weight(word) <= weight
    assert is_codeword(code, word)


def shortest_norm(lattice):
    from fpylll import GSO, LLL, Enumeration, IntegerMatrix

    basis = LLL.reduction(IntegerMatrix.from_matrix(lattice.generator_matrix().tolist()))
    gso = GSO.Mat(basis)
    gso.update_gso()
    [(norm, _)] = Enumeration(gso).enumerate(0, lattice.n, gso.get_r(0, 0) + 0.5, 0)
    return round(norm)


@given(lattices(max_n=20))
def test_squared_distance_agrees_with_fpylll(lattice):
    found = squared_distance(lattice, seconds=600)
    assert found.lower == found.upper == shortest_norm(lattice)
    assert lattice.contains(found.witness)


def test_a_light_word_need_not_lift_to_a_short_point():
    """C0 has the word 111 of weight 3, but no signs make its checks vanish mod 4."""
    checks = [[1, 1, 0, 0], [0, 1, 1, 0], [1, 0, 1, 1], [0, 0, 0, 1]]
    lattice = Lattice([checks, checks[:3]])
    found = squared_distance(lattice)
    assert found.levels[0].lower == 3
    assert found.lower == found.upper == shortest_norm(lattice) > 3


@pytest.mark.parametrize(("name", "balanced"), [("chen2018-170", True), ("chen2018-1152", False)])
def test_the_balanced_distances_rule(name, balanced):
    found = squared_distance(load(name))
    assert (found.lower, found.upper, found.balanced) == (16, 16, balanced)


@pytest.mark.parametrize("kind", KINDS)
@given(base=base_matrices(max_rows=4), threshold=st.integers(1, 8))
def test_a_proof_that_goes_on_from_another_ends_as_a_fresh_one(kind, base, threshold):
    known = minimum_distance(base.code, kind=kind, threshold=threshold, jobs=1)
    fresh, resumed = (
        minimum_distance(base.code, kind=kind, known=k, jobs=1) for k in (None, known)
    )
    assert (resumed.lower, resumed.upper) == (fresh.lower, fresh.upper)
    assert resumed.multiplicity == fresh.multiplicity


def test_what_is_known_is_not_proven_again():
    code, passes = wimax(24, "floor"), []
    known = minimum_distance(code, threshold=13)
    found = minimum_distance(code, known=known, count=False, progress=lambda *p: passes.append(p))
    assert (found.lower, passes) == (13, [])
