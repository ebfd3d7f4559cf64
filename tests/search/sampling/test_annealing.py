import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from qclattice.codes import BaseMatrix, load
from qclattice.evaluate import threshold_sigma
from qclattice.evaluate.graph.layered_evolution import LayeredProtograph
from qclattice.evaluate.scenarios.binary import BpskScenario
from qclattice.search import Plan
from qclattice.search.sampling.annealing import EdgeLimits, allows
from qclattice.search.sampling.draft import UNSET, Draft
from qclattice.search.sampling.mappings import annealed_mapping
from qclattice.search.sampling.screen import Screen
from qclattice.search.sampling.spaces import space_of

WIFI = load("802.11n-648-1/2")
LIKE_WIFI = {"z": 27, "n": 648, "rate": 0.5, "dual_diagonal": True, "column_weight": [3, 12]}


@dataclass(frozen=True)
class TwoLevels(BpskScenario):
    """The first half of the sent bits has four times the SNR of the second."""

    def llr_variances(self, rate, points):
        return super().llr_variances(rate, points) * [2, 0.5]


class MappingPlan(Plan):
    scenario, searches_mapping = TwoLevels(), True


def plan_of(protograph=LIKE_WIFI, kind=Plan, scenario=None, **score):
    score = {"objectives": ["ebn0"], "schedule": "layered", "iterations": 10} | score
    plan = kind.from_settings({"protograph": protograph, "score": score})
    if scenario:
        vars(plan)["scenario"] = scenario
    return plan


def with_objectives(plan, *objectives):
    score = plan.settings.score.model_copy(update={"objectives": list(objectives)})
    return replace(plan, settings=plan.settings.model_copy(update={"score": score}))


def plainly_allowed(counts, limits):
    weights = counts.sum(axis=0)
    searched = weights[limits.hidden : limits.searched]
    singles = counts[:, weights == 1].sum(axis=1)
    unknown = counts[:, : limits.hidden]
    while unknown.size and (learnt := unknown[unknown.sum(axis=1) == 1].any(axis=0)).any():
        unknown = unknown[:, ~learnt]
    return [
        limits.lightest <= searched.min() and searched.max() <= limits.heaviest,
        singles.max() <= 1 or limits.heaviest == 1,
        (weights[: limits.hidden] >= 3).all(),
        not unknown.size,
        (searched == 2).sum() <= limits.degree_two_share * (len(counts) - singles.sum()),
        (weights <= 2).sum() <= limits.most_light,
        counts.max() <= limits.most_in_cell,
        counts.sum(axis=1).min() >= 2,
        limits.fewest_edges <= counts.sum() <= limits.most_edges,
        (counts @ counts.T - np.diag(counts.sum(axis=1) - 1)).max() <= limits.most_shared,
        (counts[limits.grouped_rows].sum(axis=0) >= limits.cover).all(),
    ]


def test_each_limit_refuses_what_plain_numpy_refuses():
    rng, alone_refused = np.random.default_rng(0), set()
    for _ in range(4000):
        counts = rng.choice(4, size=(4, 6), p=[0.42, 0.45, 0.12, 0.01])
        hidden, cover = int(rng.integers(3)), rng.choice(2, size=6, p=[0.8, 0.2])
        shared, light, rows = int(rng.integers(4, 14)), int(rng.integers(4)), np.array([0, 2])
        limits = EdgeLimits(hidden, 6, 1, 5, 2, 13, 20, light, 0.5, shared, rows, cover)
        verdicts = plainly_allowed(counts, limits)
        assert allows(counts, limits) == all(verdicts)
        if verdicts.count(False) == 1:
            alone_refused.add(verdicts.index(False))
    assert alone_refused == set(range(11))


@given(arrays(np.int64, (2, 2, 3), elements=st.integers(0, 2)))
def test_other_counts_keep_the_shifts_of_what_stays(both):
    old, new = both
    edges = [(*cell, shift) for cell in np.argwhere(old)[::-1] for shift in range(old[*cell])]
    other = Draft((2, 3), 5, np.array(edges, dtype=np.int64).reshape(-1, 3)).with_protograph(new)
    assert (other.protograph == new).all()
    kept = [tuple(edge) for edge in other.edges.tolist() if edge[2] != UNSET]
    assert len(set(kept) & set(edges)) == len(kept) == np.minimum(old, new).sum()


@pytest.mark.parametrize("count", ["word", "message"])
def test_the_screen_is_the_layered_threshold_of_the_counted_bits(count):
    graph = LayeredProtograph.of(WIFI, np.arange(648 if count == "word" else 324))
    variance = graph.least_variance(np.arange(12), 4, 0.02)
    screen = Screen(plan_of(iterations=4, target_wer=0.002, scenario=BpskScenario(count)))
    assert screen(Draft.of(WIFI)) == pytest.approx(10 * math.log10(variance / 4), abs=0.006)


def test_the_flooding_screen_is_near_pexit_and_layers_halve_the_iterations():
    def db(**score):
        return Screen(plan_of(**score))(Draft.of(WIFI))

    pexit = -20 * math.log10(threshold_sigma(WIFI.protograph, iterations=30))
    assert db(schedule="flooding", iterations=100) == pytest.approx(pexit, abs=0.03)
    assert db(schedule="flooding", iterations=12) < db(iterations=5)
    assert db(iterations=5) < db(schedule="flooding", iterations=7)


def test_a_lattices_screen_is_its_vnr():
    regular = np.ones((3, 6), dtype=np.int64)
    values = {"protograph": {"n": 10**6, "z": 10**4}, "lattice": {}, "score": {"iterations": 500}}
    draft = Draft((3, 6), 10**5, np.array([(*cell, UNSET) for cell in np.argwhere(regular)]))
    vnr = 2 / (2 * math.pi * math.e * threshold_sigma(regular, mod2=True, iterations=500) ** 2)
    assert Screen(Plan.from_settings(values))(draft) == pytest.approx(
        10 * math.log10(vnr), abs=0.01
    )


def test_annealing_suits_the_protograph_to_the_iterations():
    plans = [plan_of(LIKE_WIFI | {"max_edges": 88}, iterations=count) for count in (3, 15)]
    rng = np.random.default_rng(0)
    drafts = [[space_of(plan).draw(rng, guided=True) for _ in range(3)] for plan in plans]
    for screen, own, others in zip(map(Screen, plans), drafts, drafts[::-1], strict=True):
        assert max(map(screen, own)) < min(map(screen, others))
        assert min(map(screen, own)) < screen(Draft.of(WIFI))


def test_a_column_that_straddles_two_levels_gets_their_mean():
    """Variances are proportional to the uses of a column, so repeating it stands for its level."""
    base = BaseMatrix.from_table([[0, 0, 0, 0, -1, 0], [0, 1, 2, -1, 0, 1], [0, 2, -1, 1, 1, 2]], 9)
    draft = replace(Draft.of(base), punctured=(0,), mapping=(4, 1, 3, 5, 2))
    uses = np.array([0, 2, 0.5, 1.25, 2, 0.5])
    graph = LayeredProtograph.of(base, np.arange(54))._replace(uses=uses)
    expected = 10 * math.log10(graph.least_variance(np.arange(3), 10, 0.01) / (8 * 3 / 5))
    assert Screen(plan_of(scenario=TwoLevels()))(draft) == pytest.approx(expected, abs=0.006)


def test_the_mapping_of_a_fixed_matrix_is_annealed():
    plan, rng = plan_of(kind=MappingPlan), np.random.default_rng(0)
    screen, mapped = Screen(plan), annealed_mapping(plan, Draft.of(WIFI), rng)
    assert sorted(mapped.mapping) == list(range(24))
    assert (mapped.edges == WIFI.edges).all()
    shuffled = [replace(mapped, mapping=tuple(rng.permutation(24))) for _ in range(50)]
    assert screen(mapped) < min(map(screen, [Draft.of(WIFI), *shuffled]))
    matched = Draft.of(load("5g-500-300"))
    assert sorted(annealed_mapping(plan, matched, rng).mapping) == [
        column for column in range(matched.shape[1]) if column not in matched.punctured
    ]


def test_a_mapping_is_searched_only_if_the_study_asks():
    rng = np.random.default_rng(0)
    assert space_of(plan_of(scenario=TwoLevels())).draw(rng, guided=True).mapping == ()
    space = space_of(plan_of(kind=MappingPlan))
    draft = space.draw(rng, guided=True)
    assert sorted(draft.mapping) == list(range(24)) != list(draft.mapping)
    assert len({space.vary(draft, rng).mapping for _ in range(30)}) > 1


@pytest.mark.parametrize("cost", ["circulants", "work"])
def test_a_cost_spreads_the_draws_and_the_children(cost):
    plan = with_objectives(plan_of(LIKE_WIFI | {"max_edges": 88}, iterations=3), "ebn0", cost)
    space, rng = space_of(plan), np.random.default_rng(0)
    drafts = sorted((space.draw(rng, guided=True) for _ in range(25)), key=lambda d: len(d.edges))
    sizes = [len(draft.edges) for draft in drafts]
    assert 25 + 3 * 12 <= sizes[0] < 66
    assert 82 < sizes[-1] <= 88
    assert len(set(sizes)) > 10
    steps = {len(space.vary(drafts[12], rng).edges) - sizes[12] for _ in range(80)}
    assert steps >= {-2, -1, 0, 1, 2}
