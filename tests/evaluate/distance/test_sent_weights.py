"""Distances and spectra weigh each bit by how often it is sent."""

import json
import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oracles import base_matrices, dense, every_subset
from qclattice.codes import BaseMatrix, Code, InputError, RateMatching, code_at, export, load
from qclattice.evaluate import find_light_word, minimum_distance, spectrum
from qclattice.evaluate.distance import branching
from qclattice.support.errors import InputWarning
from samples import answer, qclattice

KINDS = "codeword", "stopping set"
OLD_CHECKPOINT = Path(__file__).parents[2] / "release" / "a98e3de" / "punctured-distance.json"


@st.composite
def sent_codes(draw):
    """With punctured blocks or bits, and with repeats that keep the symmetry or break it."""
    code = draw(base_matrices(max_n=14, max_rows=5)).code
    if draw(st.booleans()):
        code = code.with_staircase() if draw(st.booleans()) else Code(code.graph)
    blocks = code.n // code.z
    punctured = draw(st.sets(st.integers(0, blocks - 1), max_size=(blocks + 1) // 2))
    sent = [bit for bit in range(code.n) if bit // code.z not in punctured]
    repeated = sent * draw(st.sampled_from([0, 0, 1, 2])) + draw(
        st.just([]) | st.lists(st.sampled_from(sent), max_size=5)
    )
    return replace(code, punctured=tuple(sorted(punctured)), repeated=tuple(sorted(repeated)))


def weight_on_channel(code, sets):
    """By sending each set as a word, and counting the ones."""
    return sets[..., code.transmitted_bits].sum(axis=-1)


def are_solutions(code, sets, kind):
    counts = sets @ dense(code).T
    return (counts % 2 == 0 if kind == "codeword" else counts != 1).all(axis=-1)


def brute_sent_spectrum(code, kind):
    sets = every_subset(code.n)
    weights = weight_on_channel(code, sets[are_solutions(code, sets, kind)])
    return dict(sorted(Counter(weights.tolist()).items()))


def as_set(code, bits):
    return np.isin(np.arange(code.n), bits).astype(int)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=150)
@given(code=sent_codes(), jobs=st.integers(1, 2), limit=st.integers(1, 12))
def test_distance_and_spectrum_equal_brute_force(kind, code, jobs, limit):
    expected = brute_sent_spectrum(code, kind)
    light = {weight: count for weight, count in expected.items() if weight <= limit}
    assert spectrum(code, limit, kind=kind, jobs=jobs) == light
    found = minimum_distance(code, kind=kind, jobs=jobs)
    if not expected:
        assert found.lower > max(code.n, len(code.transmitted_bits))
        assert found.upper is None
        return
    distance, count = next(iter(expected.items()))
    assert (found.lower, found.upper) == (distance, distance)
    assert found.multiplicity == (None if (kind, distance) == ("stopping set", 0) else count)
    assert found.witness
    assert are_solutions(code, as_set(code, found.witness), kind)
    assert weight_on_channel(code, as_set(code, found.witness)) == distance


@pytest.mark.parametrize("kind", KINDS)
@given(code=sent_codes(), threshold=st.integers(1, 10))
def test_a_threshold_is_decided_rightly_and_a_later_proof_goes_on_from_it(kind, code, threshold):
    distance = min(brute_sent_spectrum(code, kind), default=np.inf)
    found = minimum_distance(code, kind=kind, threshold=threshold, jobs=1)
    assert found.lower <= distance <= (np.inf if found.upper is None else found.upper)
    if distance < threshold:
        assert found.upper < threshold
    else:
        assert found.lower >= min(threshold, code.n + 1)
    resumed, fresh = (minimum_distance(code, kind=kind, known=k, jobs=1) for k in (found, None))
    assert (str(resumed), resumed.multiplicity) == (str(fresh), fresh.multiplicity)


@pytest.mark.parametrize("kind", KINDS)
@given(code=sent_codes(), limit=st.integers(1, 5))
def test_a_search_that_pauses_at_every_node_counts_the_same(kind, code, limit):
    expected = {w: count for w, count in brute_sent_spectrum(code, kind).items() if w <= limit}
    with pytest.MonkeyPatch.context() as patch:
        for name in "_FEWEST_CHUNKS", "_MOST_CHUNKS", "_SPARE_DEPTH", "_MOST_SPLITS":
            patch.setattr(branching, name, 1)
        assert spectrum(code, limit, kind=kind, jobs=1) == expected


def test_a_word_with_hundreds_of_punctured_bits():
    """A repetition code of which only the two ends are sent."""
    chain = np.eye(399, 400, dtype=int) + np.eye(399, 400, 1, dtype=int)
    code = replace(Code.from_matrix(chain), punctured=tuple(range(1, 399)))
    assert spectrum(code, 3) == {2: 1}


def test_too_many_words_of_weight_0_for_a_spectrum():
    code = BaseMatrix.from_table([[0, 0, 0]], 20, punctured=[0, 1]).code
    found = minimum_distance(code)
    assert (found.lower, found.upper, found.multiplicity) == (0, 0, 2**20 - 1)
    with pytest.raises(InputError, match="weight 0"):
        spectrum(code, 2)


@pytest.mark.parametrize(
    ("name", "distance", "whole_graph"),
    [("5g-100-64", 6, 9), ("5g-128-64", 11, 12), ("code-128-64", 11, 11)],
)
def test_known_distances(name, distance, whole_graph):
    code = load(name).code
    found = answer("distance", name)
    assert (found["lower"], found["upper"]) == (distance, distance)
    assert not code.syndrome(as_set(code, found["witness"])).any()
    assert weight_on_channel(code, as_set(code, found["witness"])) == distance
    assert answer("spectrum", name, "--up-to", distance)["spectrum"] == {
        str(distance): found["multiplicity"]
    }
    assert answer("distance", name, "--punctured", "none")["lower"] == whole_graph
    assert code.sent_weight(find_light_word(code, seconds=60, target=distance)) == distance


@pytest.mark.parametrize("name", ["5g-60-16", "5g-30-18", "5g-400-14", "5g-bg1-50-16"])
def test_a_small_5g_code_against_all_of_its_words(name):
    code = load(name).code
    generator = code.generator_matrix()[:, code.transmitted_bits].astype(np.float32)
    weights = ((every_subset(code.k).astype(np.float32) @ generator) % 2).sum(axis=1).astype(int)
    found, counts = minimum_distance(code), np.bincount(weights)
    assert (found.lower, found.multiplicity) == (weights.min(), counts[weights.min()])


def test_punctured_none_undoes_the_repeats_too_but_not_the_bits_that_are_named(tmp_path):
    repetition = BaseMatrix.from_table([[0, 0, -1], [-1, 0, 0]], z=1)
    matched = repetition.sent_as(rate_matching=RateMatching.of(punctured=[0], repeated=[1, 1, 2]))
    export(matched, path := tmp_path / "matched.json")
    assert answer("distance", path)["lower"] == 5
    assert answer("distance", path, "--punctured", "none")["lower"] == 3
    assert answer("spectrum", path, "--punctured", "none")["spectrum"] == {"3": 1}
    options = "--punctured", "none", "--punctured-bits", "0"
    assert answer("distance", path, *options)["lower"] == 5


def test_the_table_says_which_bits_of_the_witness_are_not_sent():
    rows = qclattice("distance", "5g-100-64").stdout.splitlines()
    witness, unsent = ([int(word) for word in row.split() if word.isdigit()] for row in rows[2:])
    assert len(set(witness) - set(unsent)) == 6


def test_a_lattices_graph_with_its_hidden_columns_has_the_spectrum_of_level_0():
    lattice = load("lattice-128")
    assert spectrum(code_at(lattice, "qc"), 16) == spectrum(code_at(lattice, 0), 16) != {}


def test_a_proof_resumes_with_the_sent_weights(tmp_path):
    code, path = load("5g-128-64").code, tmp_path / "proof.json"
    while (found := minimum_distance(code, seconds=0.03, checkpoint=path)).multiplicity is None:
        assert found.lower <= 11 <= found.upper
    assert (found.lower, found.multiplicity) == (11, minimum_distance(code).multiplicity)


def test_a_released_proof_for_the_whole_graph_is_kept_but_not_believed(tmp_path):
    code, path = load("5g-100-64").code, Path(shutil.copy(OLD_CHECKPOINT, tmp_path))
    old = json.loads(path.read_text())["state"]
    assert old["lower"] == 9
    with pytest.warns(InputWarning, match="starts afresh"):
        found = minimum_distance(code, checkpoint=path)
    assert (found.lower, found.upper, found.multiplicity) == (6, 6, 2)
    assert minimum_distance(code, checkpoint=path) == found
    assert json.loads(path.read_text())["state"]["whole graph"] == old
