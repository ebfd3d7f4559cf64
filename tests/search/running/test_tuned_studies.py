"""A study counts the errors that it is told to, and tunes the decoder on both sides."""

import json

import pytest

from qclattice.codes import InputError, load
from qclattice.evaluate import AsDesigned, Decoder, as_designed, simulate
from qclattice.search import Plan, open_study, run_study
from qclattice.search.scoring import decoders
from samples import answer

POOR = {"schedule": "layered", "iterations": 5, "bits": 5, "normalisation": 0.5}


def plan(run=(), **score):
    values = {
        "code": {"base": "tanner-155"},
        "score": {"objectives": ["wer"], "ebn0_db": 2.5, "errors": 30, **POOR, **score},
        "run": {
            "trials": 3,
            "finalists": 2,
            "confirm_errors": 100,
            "tune_seconds": 0.5,
            **dict(run),
        },
    }
    return Plan.from_settings(values)


@pytest.fixture(scope="module")
def tuned(tmp_path_factory):
    return run_study(plan(tune=True, count="message"), tmp_path_factory.mktemp("tuned"), jobs=1)


def test_each_confirmation_is_a_plain_count_with_the_designs_own_decoder(tuned):
    for each in [*tuned.finalists, tuned.start]:
        score = each.scores["wer"]
        options = {"errors": 100, "seed": score["seed"], "count": "message", "jobs": 1}
        [rate] = simulate(each.design, "ebn0", [2.5], decoder=each.decoder, **options)
        assert (score["frames"], score["count"]) == (rate.frames, "message")
        [untuned] = simulate(each.design, "ebn0", [2.5], decoder=Decoder(**POOR), **options)
        assert rate.wer_high < untuned.wer_low


def test_the_design_file_and_any_trial_keep_their_decoder(tuned):
    assert as_designed(tuned.folder) == AsDesigned(tuned.best.decoder, "message")
    second = tuned.finalists[1]
    options = "--trial", second.trial, "--as-designed", "--ebn0", 2, "--errors", 5
    sweep = answer("simulate", tuned.folder, *options)
    assert (Decoder(**sweep["decoder"]), sweep["count"]) == (second.decoder, "message")
    assert open_study(tuned.folder).start.decoder == tuned.start.decoder


def test_the_verdict_states_its_conditions(tuned, tmp_path):
    for words in "(tanner-155)", "Eb/N0 2.5 dB", "message errors", str(tuned.start.decoder):
        assert words in tuned.verdict()
    assert "not tuned" not in tuned.verdict()
    untuned = run_study(plan(objectives=["ebn0"], target_wer=0.01), tmp_path, jobs=1).verdict()
    for words in "error rate of 0.01", "errors in any bit", str(Decoder(**POOR)), "not tuned":
        assert words in untuned


def test_the_start_is_tuned_first_and_then_like_each_finalist(tmp_path, monkeypatch):
    calls = []

    def halves_the_step(design, scenario, point, decoder, *, seconds, **_):
        calls.append((design == load("tanner-155"), decoder.step, seconds))
        return decoder.varied(step=decoder.step / 2)

    monkeypatch.setattr(decoders, "tuned_decoder", halves_the_step)
    results = run_study(plan(tune=True, step=2.0), tmp_path, jobs=1)
    assert calls == [(True, 2, 0.5), (True, 1, 0.5), (False, 1, 0.5), (False, 1, 0.5)]
    assert all("step 1," in t.user_attrs["scores"]["wer"]["decoder"] for t in results.complete)
    again = run_study(tmp_path, jobs=1)
    assert (len(calls), again.best.decoder.step) == (4, 0.5)
    assert json.dumps(again.summary()["best"]) == json.dumps(results.summary()["best"])


def test_a_given_order_of_layers_is_used(tmp_path):
    results = run_study(plan(layers=[2, 0, 1]), tmp_path, jobs=1)
    assert results.best.scores["wer"]["decoder"].endswith("layers 2,0,1")


@pytest.mark.parametrize(
    ("score", "cause"),
    [
        ({"layers": [1, 0]}, "score.layers must list each of the code's 3 block rows"),
        ({"tune": True, "objectives": ["girth"]}, "no objective of this study depends"),
        ({"count": "bits"}, "score.count"),
    ],
)
def test_what_cannot_work_is_refused_before_a_study_is_made(tmp_path, score, cause):
    with pytest.raises(InputError, match=cause):
        run_study(plan(**score), tmp_path / "study", jobs=1)
    assert not (tmp_path / "study").exists()
