"""A study's distances are those of the sent code, even if a release stored others."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oracles import dense
from qclattice.codes import BaseMatrix, QCLattice, load
from qclattice.codes.formats.design_json import design_to_json
from qclattice.codes.rate_matching import RateMatching
from qclattice.evaluate import minimum_distance
from qclattice.search import Plan, open_study, run_study
from qclattice.search.running import run
from qclattice.search.scoring.constraints import block_columns
from qclattice.search.scoring.sent_weights import WeighedScores
from release.test_promises import SECOND, unpacked


def sent_distance(design):
    """By trying every codeword."""
    code = design.code
    messages = (np.arange(1, 2**code.k)[:, None] >> np.arange(code.k)) & 1
    words = code.encode(messages)
    assert not (words @ dense(code).T % 2).any()
    return int(words[:, code.transmitted_bits].sum(axis=1).min())


@pytest.mark.parametrize(
    "sending", [{"punctured": [0]}, {"punctured_bits": "0-6", "shortened_bits": "7-8"}]
)
def test_constraints_objectives_and_the_verdict_are_about_the_sent_code(tmp_path, sending):
    start = [[0, 0, 0, 0, 0], [0, 1, 2, 3, 4], [0, 2, 4, 6, 1]]
    values = {
        "code": {"base": start, "z": 7, "cells": "shifts", **sending},
        "constraints": {"girth": 4, "distance": 5},
        "run": {"trials": 16, "sampler": "random", "finalists": 16},
    }
    results = run_study(Plan.from_settings(values), tmp_path, jobs=1)
    assert results.complete and results.pruned
    for trial in results.all_trials:
        distance = sent_distance(results.design(trial.number))
        assert trial.value == (distance if distance >= 5 else None)
    ours, theirs = sent_distance(results.best.design), sent_distance(results.start.design)
    assert f"distance is {ours} against {theirs}" in results.verdict()
    assert not open_study(tmp_path).summary()["outdated"]


def test_a_release_study_opens_with_its_distances_set_apart(tmp_path):
    results = open_study(unpacked(SECOND / "hidden", tmp_path))
    summary = results.summary()
    assert (summary["feasible"], summary["verdict"]) == (0, None)
    assert summary["outdated"] == len(results.complete) > 0
    for each in *results.finalists, results.start:
        assert each.status == "outdated"
        assert each.scores["distance"]["text"].endswith(") in the whole graph")
    assert "The next run scores those designs again" in results.verdict()


def test_a_run_scores_them_again_and_keeps_their_error_rates(tmp_path):
    folder = unpacked(SECOND / "hidden", tmp_path)
    before = open_study(folder)
    for after in run_study(folder, trials=before.finished, jobs=1), open_study(folder):
        assert (after.summary()["outdated"], after.finished) == (0, before.finished)
        assert after.summary()["verdict"] is not None
        hidden_weights = []
        for old in before.ranking.complete:
            new, distance = (
                after.ranking.trials[old.number],
                minimum_distance(old.design.code).lower,
            )
            hidden_weights.append(old.scores["distance"]["value"] - distance)
            assert new.is_feasible == (distance >= 4)
            assert list(new.values) == ([distance, old.values[1]] if distance >= 4 else [])
        assert 0 <= min(hidden_weights) < max(hidden_weights)
        for each in *after.finalists, after.start:
            assert each.status == "confirmed"
            assert each.scores["distance"]["value"] == minimum_distance(each.design.code).lower
        assert after.start.scores["wer"].items() >= before.start.scores["wer"].items()
    exported = json.loads((folder / "best" / "design.json").read_text())["scores"]["distance"]
    assert exported["value"] == minimum_distance(load(folder).code).lower


def test_those_that_time_leaves_outdated_are_not_ranked(tmp_path, monkeypatch):
    folder = unpacked(SECOND / "hidden", tmp_path)
    monkeypatch.setattr(run, "_RESCORING_SHARE", 0)
    results = run_study(folder, seconds=1e-6, jobs=1)
    outdated = {trial.number for trial in results.ranking.outdated}
    assert outdated and results.summary()["feasible"] == 1
    assert [each.status for each in results.finalists] == ["confirmed"]
    assert outdated.isdisjoint(results.summary()["pareto"])


HIDDEN = load("code-128-64")
REPEATED = HIDDEN.sent_as(rate_matching=RateMatching.of(repeated=[20]))


@pytest.mark.parametrize(
    ("design", "sections", "matters"),
    [
        (load("tanner-155"), {}, False),
        (load("tanner-155", shortened_bits="0-3"), {}, False),
        (load("tanner-155", punctured_bits="0-3"), {}, True),
        (REPEATED, {}, True),
        (HIDDEN, {"score": {"objectives": ["ebn0"]}}, False),
        (HIDDEN, {"score": {"objectives": ["ebn0"]}, "constraints": {"light_words": 0}}, True),
        (HIDDEN, {"score": {"objectives": ["floor"]}}, True),
        (HIDDEN, {"lattice": {}, "score": {"objectives": ["distance_0"]}}, False),
        (HIDDEN, {"lattice": {}, "score": {"objectives": ["distance"]}}, True),
    ],
)
def test_which_stored_scores_are_affected(design, sections, matters):
    settings = Plan.from_settings({"code": {"shape": [2, 3], "z": 5}, **sections}).settings
    assert WeighedScores(settings).matter_for(design_to_json(design)) == matters


@given(st.sets(st.integers(0, 24), max_size=6), st.integers(0, 18))
def test_a_light_word_is_traced_to_its_block_columns(shortened, bit):
    table = [[0, 0, 0, 0, 0], [-1, 1, 2, 3, 4]]
    base = BaseMatrix.from_table(table, 5).sent_as(rate_matching=RateMatching.of(shortened))
    kept = [each for each in range(25) if each not in shortened]
    assert block_columns(base, base.code, [bit]) == [kept[bit] // 5]
    lattice = QCLattice(BaseMatrix.from_table(table, 5, punctured=[0]), staircase=False)
    assert block_columns(lattice, lattice.codes[0], [bit]) == [bit // 5 + 1]
    assert block_columns(lattice, lattice.base.code, [bit]) == [bit // 5]
