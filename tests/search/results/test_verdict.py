import tomllib
from importlib.resources import files

import numpy as np
import pytest

from qclattice.codes import InputError, load
from qclattice.evaluate import Distance, clopper_pearson
from qclattice.search import Plan, bundled_studies, read_plan, run_study, write_study_file
from qclattice.search.results.verdict import compare_scores
from qclattice.search.scoring import evaluation
from qclattice.search.scoring.scorer import Scorer
from qclattice.search.study.scores import union_score
from qclattice.search.study.settings import SECTIONS

STUDIES = [name for name in bundled_studies() if "girth" not in name or name.endswith("x4")]


def rate(errors, frames):
    low, high = clopper_pearson(errors, frames)
    return {"value": errors / frames, "wer_low": low, "wer_high": high}


def standing(best, start, direction="minimize", choices=1):
    return compare_scores("wer", best, start, direction, choices).standing


def test_the_best_of_five_equal_designs_is_seldom_called_better():
    counts = np.random.default_rng(0).binomial(10_000, 0.02, size=(600, 6)).tolist()
    verdicts = [
        standing(rate(min(five), 10_000), rate(start, 10_000), choices=5) for start, *five in counts
    ]
    assert verdicts.count("better") <= 0.025 * len(verdicts)


def test_real_differences_and_open_bounds():
    assert standing(rate(100, 10_000), rate(200, 10_000), choices=5) == "better"
    assert standing(rate(30, 1000), rate(0, 1000)) == "worse"
    exact, open_ended = ({"value": 10, "lower": 10, "upper": upper} for upper in (10, 14))
    twelve = {"value": 12, "lower": 12, "upper": 12}
    assert standing(twelve, exact, "maximize") == "better"
    assert standing(twelve, open_ended, "maximize") == standing(exact, exact) == "indistinguishable"


def test_a_run_gives_its_verdict_and_shows_the_start_as_it_goes(tmp_path):
    poor = [[0, 0, 0, 0], [0, 0, 2, 2], [0, 1, 0, 1]]
    score = {"objectives": ["wer"], "ebn0_db": 3.0}
    values = {
        "code": {"base": poor, "z": 17, "cells": "shifts"},
        "score": score,
        "run": {"trials": 3},
    }
    said = []
    results = run_study(Plan.from_settings(values), tmp_path, jobs=1, progress=said.append)
    assert results.summary()["verdict"] == "better"
    assert "times lower" in results.verdict() and "Of 3 trials, " in results.verdict()
    assert any(
        str(status).startswith("searching") and "start wer" in str(status) for status in said
    )
    assert "<table>" in results._repr_html_() and len(repr(results) + repr(results.best)) < 100


@pytest.mark.parametrize("name", ["code", "lattice", "protograph", *STUDIES])
def test_a_new_study_file_is_the_study_that_it_came_from(name, tmp_path):
    write_study_file(path := tmp_path / "new.toml", name)
    settings = read_plan(path).settings
    assert name not in bundled_studies() or settings == read_plan(name).settings
    with pytest.raises(InputError, match="exists"):
        write_study_file(path, name)


def test_every_key_has_a_note_and_a_valid_example():
    notes = tomllib.loads((files("qclattice.studies") / "templates" / "keys.toml").read_text())
    for name, section in SECTIONS.items():
        assert set(notes[name]) == set(section.by_key())
        section(**{key: note[1] for key, note in notes[name].items() if note[1:]})


@pytest.mark.parametrize("is_released", [False, True])
def test_a_coding_gain_whose_proof_ran_out_of_time_decides_nothing(
    tmp_path, monkeypatch, is_released
):
    """The start has the squared distance 16, as has the best, but only 4 of it is proven."""
    start, prove, confirm = load("chen2018-170"), evaluation.minimum_distance, Scorer.confirm

    def timed_out(code, **goal):
        is_the_starts = code.fingerprint == start.codes[0].fingerprint
        return Distance(4) if is_the_starts else prove(code, **goal)

    def without_bounds(*arguments):
        score = confirm(*arguments)["coding_gain"]
        return {"coding_gain": {key: score[key] for key in ("value", "text", "squared_distance")}}

    monkeypatch.setattr(evaluation, "minimum_distance", timed_out)
    if is_released:
        monkeypatch.setattr(Scorer, "confirm", without_bounds)
    values = {
        "code": {"base": "chen2018-170"},
        "lattice": {"groups": [list(group) for group in start.groups[0]]},
        "score": {"objectives": ["coding_gain"]},
    }
    results = run_study(Plan.from_settings(values), tmp_path, trials=2, jobs=1)
    ours, theirs = (each.scores["coding_gain"] for each in (results.best, results.start))
    assert ours["value"] > theirs["value"] + 1
    assert theirs["text"] == f"{start.coding_gain_db(4):.4g} to {start.coding_gain_db(16):.4g} dB"
    assert results.summary()["verdict"] == "indistinguishable"
    assert "within what the bounds leave open" in results.verdict()


def test_a_union_estimate_from_an_unfinished_proof_decides_nothing():
    counted, open_ended = union_score(1e-6, True), union_score(1e-8, False)
    assert standing(open_ended, counted) == "indistinguishable"
    assert standing(union_score(1e-8, True), counted) == "better"
    assert standing(union_score(1e-4, False), counted) == "worse"
