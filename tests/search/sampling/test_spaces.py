import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oracles import base_matrices, brute_spectrum, dense
from qclattice.codes import BaseMatrix, InputError, QCLattice, load, rank
from qclattice.evaluate import girth
from qclattice.search import Plan, read_plan, run_study
from qclattice.search.sampling.draft import UNSET, Draft
from qclattice.search.sampling.equivalence import design_key
from qclattice.search.sampling.floor_guard import FloorGuard
from qclattice.search.sampling.shifts import chooser_for
from qclattice.search.sampling.spaces import space_of
from samples import plan


def test_the_sampler_allows_exactly_the_shifts_that_close_no_new_four_cycle():
    """The forbidden values, with the other three at the paper's, come from the lifted graph."""
    forbidden = {
        (1, 12): {7, 11, 23, 29, 30, 36, 41},
        (4, 15): {0, 16, 40},
        (8, 18): {9, 20, 32, 37},
        (10, 19): {2, 8, 12, 30, 35},
    }
    draft, rng = Draft.of(load("chen2018-1152")), np.random.default_rng(0)
    chooser = chooser_for(draft, space_of(read_plan("wimax-1152")).searched(draft), 6)
    for cell, values in forbidden.items():
        shifts = np.where(draft.in_cell(*cell), UNSET, draft.edges[:, 2])
        drawn = {
            chooser.choose(shifts, rng, None, 0)[draft.in_cell(*cell)].item() for _ in range(600)
        }
        assert drawn == set(range(48)) - values


PUBLISHED = {8: {4: 9, 5: 13, 6: 18, 7: 21, 8: 25, 9: 30}, 10: {4: 37, 5: 61, 6: 91}}


@pytest.mark.parametrize(
    ("target", "columns"),
    [
        pytest.param(g, c, marks=[pytest.mark.slow] * (c > 5))
        for g in PUBLISHED
        for c in PUBLISHED[g]
    ],
)
def test_girth_studies_reach_the_smallest_published_z(tmp_path, target, columns):
    best = run_study(f"girth{target}-3x{columns}", tmp_path, jobs=1).best.design
    assert (best.z, best.protograph.tolist()) == (PUBLISHED[target][columns], [[1] * columns] * 3)
    assert girth(best.code) >= target


@pytest.mark.parametrize(("target", "z"), [(8, 60), (12, 200)])
def test_girth_with_multi_edge_cells(target, z):
    cells = (
        [(0, 0), (0, 0), (0, 1), (1, 1), (1, 2), (1, 2)] if target == 8 else list(np.ndindex(3, 4))
    )
    draft = Draft((3, 4), z, np.array([(*cell, UNSET) for cell in cells]))
    chooser = chooser_for(draft, np.ones(len(cells), dtype=bool), target)
    for seed in range(5):
        shifts = chooser.choose(np.full(len(cells), UNSET), np.random.default_rng(seed), 0.1, 1e9)
        draft.edges[:, 2] = shifts
        assert girth(draft.build().code) >= target


@given(base_matrices(max_n=48, max_cell=1), st.integers(0, 999))
def test_equivalent_designs_share_a_key(base, seed):
    rng, z = np.random.default_rng(seed), base.z
    unit = rng.choice([u for u in range(1, z + 1) if math.gcd(u, z) == 1])
    rows, columns = (rng.integers(z, size=size) for size in base.shape)
    i, j, shifts = base.edges.T
    other = BaseMatrix(
        base.shape, z, np.column_stack([i, j, (unit * shifts + rows[i] + columns[j]) % z])
    )
    assert design_key(other) == design_key(base)


def test_designs_that_share_a_key_have_the_same_codes():
    rng, seen = np.random.default_rng(0), {}
    for _ in range(300):
        lattice = QCLattice(BaseMatrix.from_table(rng.integers(4, size=(2, 3)), 4), [[0, 1]])
        spectra = [brute_spectrum(dense(code)) for code in lattice.codes]
        assert seen.setdefault(design_key(lattice), spectra) == spectra
    assert 10 < len(seen) <= 4**3


def walk(space, steps=60):
    rng = np.random.default_rng(1)
    for step in range(steps):
        if step % 15 == 0:
            draft = space.draw(rng, guided=step % 30 == 0)
        draft = space.vary(draft, rng)
        draft.edges[:, 2] = chooser_for(draft, space.searched(draft), 4).choose(
            draft.edges[:, 2], rng, None, 0
        )
        yield draft


@pytest.mark.parametrize("staircase", [True, False])
def test_searched_groups_cover_every_column_and_keep_the_base(staircase):
    base = load("802.11n-648-1/2")
    lattice = {"groups": "search", "staircase": staircase, "group_size": [1, 5], "max_removed": 2}
    space = space_of(
        plan(code={"base": "802.11n-648-1/2", "shape": None, "z": None}, lattice=lattice)
    )
    original = set(map(tuple, base.edges.tolist()))
    uncovered = 0
    for draft in walk(space):
        uncovered += draft.build().codes[1].column_weights.min() < 2
        assert all(1 <= len(group) <= 5 for group in draft.groups)
        assert len(original - set(map(tuple, draft.edges.tolist()))) <= 2
    assert uncovered < 20  # only where a random new shift happens to cancel another


@pytest.mark.parametrize("dual_diagonal", [False, True])
def test_protographs_stay_within_their_limits(dual_diagonal):
    limits = {
        "z": [15, 25],
        "n": [280, 300],
        "rate": [0.4, 0.6],
        "column_weight": [2, 5],
        "max_edges": 60,
    }
    protograph = limits | {"dual_diagonal": dual_diagonal, "max_cell": 2}
    space = space_of(
        plan(code=None, protograph=protograph, lattice={"groups": "search", "staircase": "search"})
    )
    structures = set()
    for draft in walk(space):
        (rows, columns), cells = draft.shape, draft.protograph
        structures.add((draft.z, cells.tobytes()))
        assert 280 <= draft.z * columns <= 300
        assert 0.4 <= 1 - rows / columns <= 0.6
        assert 2 <= cells.sum(axis=0).min() <= cells.sum(axis=0).max() <= 5
        assert cells.sum() <= 60
        assert cells[draft.grouped_rows].sum(axis=0).all()
        if dual_diagonal:
            parity = BaseMatrix((rows, columns), draft.z, draft.edges).code.matrix[
                :, -rows * draft.z :
            ]
            assert rank(parity.toarray()) == rows * draft.z
            assert (
                cells[:, 1 - rows :] == np.eye(rows, rows - 1) + np.eye(rows, rows - 1, -1)
            ).all()
    assert len(structures) > 15


AR4JA = {"base": [[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], "cells": "edges"}


def searched_codes(folder, code, least_girth=6):
    values = {"code": code, "constraints": {"girth": least_girth}, "score": {"objectives": ["ace"]}}
    results = run_study(Plan.from_settings(values), folder, trials=12, jobs=1)
    return [results.design(trial.number) for trial in results.complete]


@pytest.mark.parametrize(("prelift", "least_girth"), [(1, 6), (4, 8)])
def test_a_protograph_is_lifted_in_one_step_or_two(tmp_path, prelift, least_girth):
    code = AR4JA | {"punctured": [4], "z": 48, "prelift": prelift}
    designs = searched_codes(tmp_path, code, least_girth)
    assert len(designs) > 8
    for design in designs:
        blocks = design.protograph.reshape(3, prelift, 5, prelift)
        assert (blocks.sum(axis=3) == np.array(AR4JA["base"])[:, None]).all()
        assert (blocks.sum(axis=1) == np.array(AR4JA["base"])[:, :, None]).all()
        assert design.punctured == tuple(range(4 * prelift, 5 * prelift))
        assert girth(design.code) >= least_girth
        assert rank(design.protograph) == 3 * prelift


@pytest.mark.parametrize(
    ("counts", "least_girth", "cause"),
    [
        (AR4JA["base"], 8, r"cell \(1, 4\) has weight 3, which caps the girth at 6"),
        ([[2, 2, 1]], 10, "weight 2 in one row, which caps the girth at 8"),
        ([[2, 1, 0], [1, 1, 1]], 12, "caps the girth at 10"),
    ],
)
def test_a_pattern_that_caps_the_girth_is_named(tmp_path, counts, least_girth, cause):
    with pytest.raises(InputError, match=cause):
        searched_codes(tmp_path, {"base": counts, "cells": "edges", "z": 500}, least_girth)


@pytest.mark.parametrize("code", [{"base": "802.11n-648-1/2"}, {"shape": [4, 8], "z": 31}])
def test_a_dual_diagonal_is_kept_and_the_rest_searched(tmp_path, code):
    first, *others = searched_codes(tmp_path, code | {"dual_diagonal": True})
    parity = first.edges[:, 1] >= first.shape[1] - first.shape[0]
    assert parity.sum() == 2 * first.shape[0] + 1
    assert all((other.edges[parity] == first.edges[parity]).all() for other in others)
    varied = np.any([other.edges[:, 2] != first.edges[:, 2] for other in others], axis=0)
    assert (varied == ~parity).all()
    assert first.code.generator_matrix(systematic=True).shape == (first.code.n // 2, first.code.n)


def test_a_study_keeps_the_rate_matching_of_its_base(tmp_path):
    designs = searched_codes(tmp_path, {"base": "5g-128-64", "keep": list(range(8, 14))}, 4)
    assert {design.rate_matching for design in designs} == {load("5g-128-64").rate_matching}


def test_a_climb_retreats_from_a_light_word_that_no_shift_removes():
    """Three columns of weight 2 on the same two rows make words of weight 6."""
    values = {"protograph": {"n": 2048, "z": 256, "rate": 0.5}, "score": {"objectives": ["ebn0"]}}

    def draft(protograph):
        return Draft((4, 8), 256, np.array([(*cell, UNSET) for cell in np.argwhere(protograph)]))

    sound, flawed = 1 - np.tile(np.eye(4), 2), 1 - np.tile(np.eye(4), 2)
    flawed[:, :3] = np.array([[1, 1, 0, 0]]).T
    first, rng = draft(sound), np.random.default_rng(0)
    guard = FloorGuard(Plan.from_settings(values), first, 1.0, rng)
    assert guard.step(draft(flawed), 0.9)[0] is first
    assert guard.step(draft(sound), 0.9)[1] == 0.9


def test_a_harmful_column_gains_a_circulant_and_the_rest_stays():
    space = space_of(Plan.from_settings({"protograph": {"n": 256, "z": 16, "rate": 0.5}}))
    rng = np.random.default_rng(0)
    draft = space.draw(rng, guided=False)
    harm = np.eye(16)[draft.protograph.sum(axis=0).argmin()]
    stronger = space.reinforce(draft, harm, rng)
    assert (stronger.edges[:-1] == draft.edges).all()
    assert ((stronger.protograph - draft.protograph).sum(axis=0) == harm).all()
