"""A search that starts from given designs."""

import numpy as np
import pytest

from qclattice.codes import InputError, InputWarning, base_of, export, load
from qclattice.search import Plan, open_study, read_plan, run_study
from qclattice.search.sampling.spaces import space_of
from qclattice.search.sampling.starts import starts_within
from qclattice.search.scoring.scorer import Scorer
from samples import answer, study_file

TANNER = load("tanner-155")
SHIFTS = {
    "code": {"shape": [3, 5], "z": 31},
    "score": {"objectives": ["cycles"], "cycle_length": 8},
}


def shared_circulants(a, b):
    return len({*map(tuple, base_of(a).edges.tolist())} & {*map(tuple, base_of(b).edges.tolist())})


def test_the_start_is_scored_first_and_then_varied(tmp_path):
    plan = Plan.from_settings(SHIFTS | {"run": {"from": "tanner-155"}})
    results = run_study(plan, tmp_path, trials=12, jobs=1)
    assert results.design(0) == results.start.design == TANNER
    assert "(tanner-155)" in results.verdict()
    assert np.median([shared_circulants(results.design(t), TANNER) for t in range(1, 12)]) >= 10
    assert run_study(tmp_path, trials=14, jobs=1).plan.starts == (TANNER,)


def test_a_protograph_search_varies_the_structure_of_its_start(tmp_path):
    start = load("802.16e-1/2", z=24)
    export(start, tmp_path / "own.json")
    space = {"z": 24, "n": 576, "rate": 0.5, "max_degree_two": 1.0}
    plan = Plan.from_settings({"protograph": space, "score": {"objectives": ["threshold"]}})
    results = run_study(plan, tmp_path / "s", trials=12, jobs=1, starts=[tmp_path / "own.json"])
    best = results.best.design
    assert not np.array_equal(best.protograph, start.protograph)
    assert shared_circulants(best, start) > 50


def test_the_best_is_never_confirmed_worse_than_a_start(tmp_path, monkeypatch):
    """The search's own noise happens to favour every other design, and confirming shows it."""

    def confirm(scorer, candidate, *_):
        return {"cycles": {"value": int(candidate.design != second), "text": ""}}

    second = load([[0, 0, 0, 0, 0], [0, 1, 2, 3, 4], [0, 2, 4, 6, 8]], z=31)
    export(second, tmp_path / "second.json")
    monkeypatch.setattr(Scorer, "confirm", confirm)
    plan = Plan.from_settings(SHIFTS | {"run": {"finalists": 1}})
    starts = ["tanner-155", tmp_path / "second.json"]
    results = run_study(plan, tmp_path / "study", trials=10, jobs=1, starts=starts)
    assert results.ranking.trials[1].values[0] > results.ranking.trials[0].values[0]
    assert load(results.folder) == second


def test_the_command_line_starts_from_another_studys_folder(tmp_path):
    first = answer("run", study_file(tmp_path), "--out", tmp_path / "a", "--jobs", 1, "--trials", 4)
    options = "--out", tmp_path / "b", "--jobs", 1, "--trials", 2, "--from", tmp_path / "a"
    second = answer("run", study_file(tmp_path), *options)
    assert second["start"]["shifts"] == first["best"]["shifts"]
    assert open_study(tmp_path / "b").design(0) == load(tmp_path / "a")


def test_a_start_outside_the_space_is_only_compared(tmp_path):
    with pytest.warns(InputWarning, match=r"ccsds-tc-128 lies outside .* 4 x 8 with z=16"):
        results = run_study(
            Plan.from_settings(SHIFTS), tmp_path, trials=2, jobs=1, starts=["ccsds-tc-128"]
        )
    assert results.start.design == load("ccsds-tc-128") != results.design(0)
    with pytest.raises(InputError, match=r"run\.from must be a lattice"):
        run_study("quickstart", tmp_path / "other", starts=["tanner-155"])


@pytest.mark.parametrize("name", ["lattice-1024", "lattice-128", "code-648-324", "record-1024"])
def test_a_record_lies_in_the_space_of_its_study(name):
    plan = read_plan(name).starting_from([name])
    assert starts_within(plan, space_of(plan)) == [load(name)]


def test_5g_keeps_its_parity_part_without_a_list_of_columns(tmp_path):
    values = {"code": {"base": "5g-200-120", "keep": "parity"}, "score": {"objectives": ["cycles"]}}
    results = run_study(Plan.from_settings(values), tmp_path, trials=1, jobs=1)
    ours, standard = results.best.design, load("5g-200-120")
    is_parity = standard.edges[:, 1] >= standard.shape[1] - standard.shape[0]
    assert np.array_equal(ours.edges[is_parity], standard.edges[is_parity])
    assert (ours != standard, ours.rate_matching) == (True, standard.rate_matching)
