import json
import shutil

import pandas as pd
import pytest

from oracles import agree, dense
from qclattice.codes import InputError, base_of, export, load
from qclattice.evaluate import (
    girth,
    minimum_distance,
    simulate,
)
from qclattice.search import Objective, Plan, open_study, run_study
from samples import plan, settings, study_file


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    compared = plan(run={"trials": 30, "compare": "chen2018-170"})
    return run_study(compared, tmp_path_factory.mktemp("a ?#%41 folder"), jobs=2)


def test_every_finalist_meets_the_constraints_and_has_its_scores(results):
    assert results.finished == 30
    for finalist in results.finalists:
        lattice, wer = finalist.design, finalist.scores["wer"]
        assert girth(lattice.base.code) >= 6
        assert minimum_distance(lattice.codes[0]).lower >= 10
        assert minimum_distance(lattice.base.code).lower == finalist.scores["distance"]["value"]
        [again] = simulate(lattice, "vnr", [wer["db"]], errors=50, seed=wer["seed"])
        assert (again.errors, again.frames) == (wer["errors"], wer["frames"])
        in_search = results.all_trials[finalist.trial].user_attrs["scores"]["wer"]
        assert finalist.confirmed
        assert in_search["seed"] != wer["seed"]
        assert agree(in_search["errors"], in_search["frames"], again.errors, again.frames, 4.5)


def test_the_pareto_set_and_the_rule_for_best(results):
    assert {t.number for t in results.pareto} == {t.number for t in results.study.best_trials}
    order = [(-f.scores["distance"]["value"], f.scores["wer"]["value"]) for f in results.finalists]
    assert order == sorted(order)  # none is as good as the start, so the objectives decide


def test_the_exports(results):
    best = results.folder / "best"
    lattice = load(results.folder)
    assert lattice == results.best.design
    assert load(best / "base.txt") == load(best / "base.qc") == lattice.base
    for level, code in enumerate(lattice.codes):
        assert (dense(load(best / f"H{level}.alist").code) == dense(code)).all()
    saved = json.loads((best / "design.json").read_text())
    assert saved["scores"]["wer"]["seed"] == results.best.scores["wer"]["seed"]
    trials = pd.read_csv(results.folder / "trials.csv")
    assert trials.state.isin(["complete", "pruned"]).sum() == 30
    assert trials[trials.state == "pruned"].reason.notna().all()


def test_resuming_a_moved_study_without_its_files(tmp_path):
    source = tmp_path / "source"
    source.mkdir()
    export(load("tanner-155"), source / "base.txt", "txt")
    path = study_file(
        source, code={"base": "base.txt", "shape": None, "z": None, "search": [[0, 0], [1, 1]]}
    )
    first = run_study(path, tmp_path / "here", trials=4, jobs=1)
    shutil.rmtree(source)
    moved = shutil.move(tmp_path / "here", tmp_path / "there")
    assert open_study(moved).best == first.best
    second = run_study(moved, trials=7, jobs=1)
    assert second.finished == 7
    assert second.all_trials[:4] == first.all_trials


def test_a_changed_space_or_scoring_is_refused(tmp_path):
    run_study(plan(), tmp_path, trials=2, jobs=1)
    with pytest.raises(
        InputError, match=r"code\.z was 17, and is 19; score\.vnr_db was 3\.0, and is 2\.5"
    ):
        run_study(plan(code={"z": 19}, score={"vnr_db": 2.5}), tmp_path, jobs=1)
    assert (
        run_study(plan(run={"sampler": "random"}), tmp_path, trials=3, seed=5, jobs=1).finished == 3
    )


@pytest.mark.parametrize(
    "sampler",
    ["local", *(pytest.param(each, marks=pytest.mark.slow) for each in ("random", "tpe"))],
)
def test_a_seed_repeats_a_search_on_one_worker(tmp_path, sampler):
    quick = plan(score={"objectives": ["distance"]}, run={"sampler": sampler, "trials": 14})
    runs = [
        run_study(quick, tmp_path / str(i), jobs=1, seed=seed) for i, seed in enumerate([1, 1, 2])
    ]
    first, same, other = ([run.design(number) for number in range(14)] for run in runs)
    assert first == same != other
    assert all(girth(design.base.code) >= 6 for design in first)


def test_a_small_space_is_scored_once_and_runs_out(tmp_path):
    """Up to rotations and units, a 2 x 2 matrix at z=6 is its one 4-cycle sum: 1, 2 or 3."""
    tiny = plan(
        code={"shape": [2, 2], "z": 6},
        lattice=None,
        constraints=None,
        score={"objectives": ["girth"]},
    )
    results = run_study(tiny, tmp_path, jobs=1)
    assert results.ending == "exhausted"
    assert sorted(trial.value for trial in results.complete) == [8, 12, 24]


def test_without_a_feasible_candidate_the_constraint_is_named(tmp_path):
    results = run_study(plan(constraints={"distance": 30}), tmp_path, trials=3, jobs=1)
    assert results.best is None
    assert "No candidate is feasible. In the closest, distance needs weight 30" in results.verdict()


@pytest.mark.slow
def test_a_users_objective(tmp_path):
    name = "=<b>$x_$ sum"
    total = Objective(name, lambda design: int(base_of(design).edges[:, 2].sum()), "maximize")
    results = run_study(plan(score={"objectives": [name]}), tmp_path, jobs=2, objectives=[total])
    assert total.score(results.best.design) == open_study(tmp_path).trials[name].max()
    assert f"'{name}" in pd.read_csv(tmp_path / "trials.csv").columns


def test_any_base_comes_out_as_a_lattice(tmp_path):
    from qclattice.search import Plan, read_plan

    values = read_plan("wifi-648").settings.model_dump(exclude_unset=True)
    values["score"] |= {"errors": 10, "frames": 2000}
    values["run"] |= {"confirm_frames": 2000, "finalists": 1}
    lattice = run_study(Plan.from_settings(values), tmp_path, trials=4, jobs=1).best.design
    assert lattice.n == 648
    assert minimum_distance(lattice.codes[1]).lower == 4


def test_a_design_that_lost_the_race_is_feasible(tmp_path):
    racing = plan(score={"objectives": ["wer"], "errors": 200}, run={"finalists": 1})
    results = run_study(racing, tmp_path / "a", trials=15, jobs=1)
    designs = [results.design(number) for number in range(15)]
    feasible = sum(minimum_distance(design.codes[0]).lower >= 10 for design in designs)
    assert results.summary()["feasible"] == feasible > len(results.complete)


@pytest.mark.parametrize("confirm_errors", [50, 60])
def test_a_confirmed_design_stays_in_the_running(tmp_path, confirm_errors):
    seen = []

    def ever_luckier(design):
        """Each new design gets a better first score, and only the first deserves a good one."""
        if design in seen:
            return seen.index(design)
        seen.append(design)
        return -len(seen)

    def run(trials, errors):
        limits = {"finalists": 1, "confirm_errors": errors}
        study = plan(constraints=None, score={"objectives": ["luck"]}, run=limits)
        luck = Objective("luck", ever_luckier)
        return run_study(study, tmp_path, trials=trials, jobs=1, objectives=[luck])

    first, resumed = run(1, 50), run(4, confirm_errors)
    assert resumed.finalists == first.finalists == open_study(tmp_path).finalists
    assert load(tmp_path) == seen[0]


@pytest.mark.parametrize("jobs", [1, 2])
def test_no_second_trial_starts_after_the_deadline(tmp_path, jobs):
    study = plan(constraints=None, score={"objectives": ["girth"]})
    assert run_study(study, tmp_path, seconds=1e-6, jobs=jobs).finished == 1
    assert run_study(study, tmp_path, seconds=1e-6, jobs=1).finished == 1


def test_a_folder_of_an_earlier_version_of_a_bundled_study_goes_on_as_it_was(tmp_path):
    earlier = Plan.from_settings(settings(), "quickstart")
    run_study(earlier, tmp_path, trials=2, jobs=1)
    with pytest.warns(UserWarning, match="an earlier version of quickstart"):
        results = run_study("quickstart", tmp_path, trials=3, jobs=1)
    assert (results.finished, results.plan.differences(earlier)) == (3, [])


@pytest.mark.parametrize("seed", [0, 1])
def test_the_quickstart_beats_the_paper_on_a_few_trials(tmp_path, seed):
    results = run_study("quickstart", tmp_path, trials=5, seed=seed, jobs=1)
    assert results.summary()["verdict"] == "better"
