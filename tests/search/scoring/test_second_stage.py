"""Searching for a decoder with a second stage: without it, and with a limit on light words."""

import pytest
from scipy.stats import norm

from qclattice.codes import load
from qclattice.evaluate import as_designed, spectrum
from qclattice.search import run_study
from samples import plan

CODE = {"shape": None, "z": None, "base": "tanner-155"}


def test_only_the_confirmation_has_the_second_stage(tmp_path):
    score = {"objectives": ["wer"], "ebn0_db": 2.0, "errors": 100, "rescue_finalists": True}
    study = plan(
        code=CODE,
        lattice=None,
        constraints=None,
        score=score,
        run={"trials": 2, "confirm_errors": 30},
    )
    results = run_study(study, tmp_path, jobs=1)
    searched = results.ranking.trials[results.best.trial].scores["wer"]
    for confirmed in results.best.scores["wer"], results.start.scores["wer"]:
        assert "rescue" in confirmed["decoder"]
        assert confirmed["wer_high"] < searched["wer_low"]
    assert "rescue" not in searched["decoder"]
    assert as_designed(tmp_path).decoder.rescue


def test_the_word_floor_is_the_union_bound_of_the_lightest_words(tmp_path):
    """At so little noise the 16 words of weight 14 make nearly all of the bound."""
    score = {"objectives": ["word_floor"], "ebn0_db": 8.0}
    code = CODE | {"base": "ccsds-tc-128"}
    study = plan(code=code, lattice=None, constraints=None, score=score, run={"trials": 1})
    results = run_study(study, tmp_path, jobs=1)
    [(weight, words)] = spectrum(load("ccsds-tc-128").code, 14).items()
    expected = words * norm.sf((weight * 10**0.8) ** 0.5)
    assert results.start.scores["word_floor"]["value"] == pytest.approx(expected, rel=0.1)


def test_a_limit_on_the_word_floor_prunes(tmp_path):
    study = plan(constraints={"distance": None, "word_floor": 1e-30}, run={"trials": 2})
    assert run_study(study, tmp_path, jobs=1).ranking.rejections == {"word_floor": 2}
