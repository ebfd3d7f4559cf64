import pytest

from qclattice.codes import base_of
from qclattice.evaluate import (
    count_cycles,
    girth,
    minimum_distance,
    simulate,
    spectrum,
    trapping_sets,
)
from qclattice.search import run_study
from qclattice.search.scoring.metrics import METRICS
from samples import plan


@pytest.mark.parametrize("is_lattice", [True, False])
@pytest.mark.slow
def test_every_objective_runs(tmp_path, is_lattice):
    kind = "lattice" if is_lattice else "code"
    names = [name for name, metric in METRICS.items() if metric.only_for in (None, kind)]
    names.remove("esn0")  # It needs a [link], which rules out the other axes.
    score = {
        "objectives": names,
        "ebn0_db": 3.0,
        "target_wer": 1e-3,
        "frames": 20_000,
        "cycle_length": 8,
    }
    sections = {} if is_lattice else {"lattice": None}
    best = run_study(
        plan(score=score, constraints=None, **sections), tmp_path, trials=1, jobs=1
    ).best
    code, values = base_of(best.design).code, {name: s["value"] for name, s in best.scores.items()}
    assert values["cycles"] == sum(count_cycles(code, 8).values())
    assert values["trapping_sets"] == sum(trapping_sets(code, 8, 2).values())
    assert values["stopping_sets"] == sum(spectrum(code, 12, kind="stopping set").values())
    assert values["stopping_distance"] <= values["distance"] == minimum_distance(code).lower
    axis = "vnr" if is_lattice else "ebn0"
    [rate] = simulate(best.design, axis, [values[axis]], errors=200)
    assert 0.5e-3 < rate.wer < 2e-3
    assert values["threshold"] < values[axis]


@pytest.mark.parametrize(
    ("name", "limit"),
    [("ace", 4), ("cycles", 0), ("trapping_sets", 0), ("light_words", 0), ("stopping_distance", 12),
     ("squared_distance", 14), ("distance_qc", 14)],
)  # fmt: skip
def test_each_constraint_rejects_and_admits(tmp_path, name, limit):
    limited = plan(
        code={"z": 21},
        constraints={"distance": None, name: limit},
        score={"objectives": ["girth"]},
        run={"sampler": "random", "trials": 12, "finalists": 1},
    )
    results = run_study(limited, tmp_path, jobs=1)
    holds = {
        "ace": lambda d: girth(d.base.code) >= 8,
        "cycles": lambda d: girth(d.base.code) >= 8,
        "trapping_sets": lambda d: not trapping_sets(d.base.code, 8, 2),
        "light_words": lambda d: minimum_distance(d.codes[0]).lower > 12,
        "stopping_distance": lambda d: (
            minimum_distance(d.base.code, kind="stopping set").lower >= 12
        ),
        "squared_distance": lambda d: minimum_distance(d.codes[0]).lower >= 14,
        "distance_qc": lambda d: minimum_distance(d.base.code).lower >= 14,
    }[name]
    assert results.pruned
    assert results.summary()["feasible"] == len(results.complete)
    for trial in results.all_trials:
        assert holds(results.design(trial.number)) == (trial in results.complete)
