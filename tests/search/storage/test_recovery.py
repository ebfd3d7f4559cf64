"""Objectives that raise, crash or hold the GIL, and hosts that look alike."""

import os
import signal
import socket
import subprocess
import sys

import pandas as pd
import pytest
from optuna.trial import TrialState

from qclattice.codes import InputWarning, load
from qclattice.search import Objective, open_study, run_study
from qclattice.search.sampling.history import MOST_ATTEMPTS
from qclattice.search.storage.database import GRACE_SECONDS
from qclattice.search.storage.record import TrialRecord, TrialWriter, Worker
from qclattice.search.storage.recovery import StaleTrialMonitor, run_token
from samples import plan, wait_for

OWN = {"constraints": None, "score": {"objectives": ["own"]}}
STUDY = plan(**OWN, run={"finalists": 1, "sampler": "random"})


def run(folder, score, trials=6, jobs=1, study=STUDY):
    return run_study(study, folder, trials=trials, jobs=jobs, objectives=[Objective("own", score)])


def failing_on_one_design(folder, fail):
    """An objective that fails on the second design that any process shows it."""

    def score(design):
        text = str(design.base.table())
        for name in "first", "poison":
            try:
                with (folder / name).open("x") as file:
                    file.write(text)
            except FileExistsError:
                pass
            if (folder / name).read_text() == text:
                return fail() if name == "poison" else 0
        return 1

    return score


def faults(results):
    return [trial for trial in results.ranking.trials if trial.is_fault]


def test_a_design_that_raises_is_recorded_and_in_the_end_set_aside(tmp_path):
    score = failing_on_one_design(tmp_path, lambda: 1 / 0)
    for turn in range(1, MOST_ATTEMPTS + 2):
        results = run(tmp_path / "out", score, trials=2 + turn)
        assert (results.finished, len(faults(results))) == (2 + turn, min(turn, MOST_ATTEMPTS))
    assert load(tmp_path / "out") == results.best.design
    assert "ZeroDivisionError" in results.verdict()
    reasons = pd.read_csv(tmp_path / "out" / "trials.csv").query("stage == 'error'").reason
    assert set(reasons) == {"ZeroDivisionError: division by zero"}


@pytest.mark.slow
def test_a_design_that_kills_its_worker_takes_no_other_with_it(tmp_path):
    score = failing_on_one_design(tmp_path, lambda: os.kill(os.getpid(), signal.SIGKILL))
    results = run(tmp_path / "out", score, jobs=2)
    assert (results.finished, results.best.confirmed) == (6, True)
    assert [fault.key for fault in faults(results)] == [faults(results)[0].key] * MOST_ATTEMPTS
    assert "its worker died with SIGKILL" in results.verdict()


ONE_JOB = """
import os, sys, ctypes
from pathlib import Path
from qclattice.search import Objective, run_study
from samples import plan
study = plan(constraints=None, score={{"objectives": ["own"]}}, run={{"finalists": 1}})
def score(design):
    return {}
run_study(study, sys.argv[1], trials={}, jobs=1, objectives=[Objective("own", score)])
"""


def start_script(folder, expression, trials):
    variables = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    script = ONE_JOB.format(expression, trials)
    return subprocess.Popen([sys.executable, "-c", script, folder], env=variables)


@pytest.mark.slow
def test_a_design_that_kills_a_run_of_one_job_is_then_scored_apart(tmp_path):
    poison = run(tmp_path / "preview", lambda design: 0, trials=1, study=plan(**OWN)).best.design
    expression = f"design.base.table() == {poison.base.table()} and os._exit(9)"
    assert [start_script(tmp_path / "out", expression, 3).wait(120) for _ in range(3)] == [9, 9, 0]
    assert open_study(tmp_path / "out").finished == 3


def test_an_objective_that_always_fails_stops_the_run_and_uses_up_no_trial(tmp_path):
    with pytest.raises(KeyError, match="typo"):
        run(tmp_path, lambda design: {}["typo"], trials=1000)
    assert len(run(tmp_path, lambda design: 0).complete) == 6


def test_a_start_that_cannot_be_scored_does_not_stop_the_export(tmp_path):
    compared = plan(**OWN, run={"compare": "chen2018-170"})
    with pytest.warns(InputWarning, match="start could not be confirmed"):
        results = run(tmp_path, lambda design: 1 / (design.n - 170), trials=2, study=compared)
    assert (results.best.confirmed, results.start.confirmed) == (True, False)


@pytest.mark.slow
def test_a_trial_that_holds_the_gil_stays_alive(tmp_path):
    """PyDLL keeps the GIL for the length of a call. The marker spares the confirmation that."""
    marker = f"Path({str(tmp_path / 'held')!r})"
    hold = f"{marker}.touch() or ctypes.PyDLL(None).sleep({GRACE_SECONDS + 4})"
    process = start_script(tmp_path / "out", f"{marker}.exists() or {hold}", 1)
    wait_for((tmp_path / "held").exists)
    results = run(tmp_path / "out", lambda design: 5, trials=1)
    assert process.wait(120) == 0
    assert [trial.state for trial in results.all_trials] == [TrialState.COMPLETE]


@pytest.mark.filterwarnings("ignore:Heartbeat")
def test_only_a_freed_lock_tells_of_a_death_at_once(tmp_path):
    study = run(tmp_path, lambda design: 0, trials=1).study
    (tmp_path / ".run-ended.lock").touch()
    with run_token(tmp_path) as live:
        no_such_process = socket.gethostname(), 2**22 + 1
        for token in "elsewhere", "", live, "ended":
            TrialWriter(study.ask()).set_worker(Worker(*no_such_process, token))
        StaleTrialMonitor(study, tmp_path).fail_stale(
            [TrialRecord.of(trial) for trial in study.trials[1:]]
        )
    assert [trial.state.name for trial in study.trials[1:]] == ["RUNNING"] * 3 + ["FAIL"]
