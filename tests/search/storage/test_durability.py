"""Real processes, really killed. Only processes that these tests start are ever signalled."""

import contextlib
import json
import os
import random
import resource
import signal
import sqlite3
import threading
import time

import psutil
import pytest
from sqlalchemy import Engine, event

from qclattice.codes import load
from qclattice.search import Objective, open_study, run_study
from samples import answer, qclattice, start, study_file, wait_for

QUICK = {"score": {"errors": 60}, "run": {"finalists": 1}}


def finished(folder):
    if not (folder / "study.json").exists():
        return {}
    with contextlib.closing(sqlite3.connect(folder / "study.db", timeout=60)) as database:
        query = "SELECT number, datetime_complete FROM trials WHERE state IN ('COMPLETE', 'PRUNED')"
        return dict(database.execute(query))


def is_being_made(folder, old_drafts):
    return len(list(folder.glob(".*.part"))) > old_drafts or (folder / "study.db").exists()


def workers_of(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        children = psutil.Process(process.pid).children()
        return [child for child in children if "popen_loky" in " ".join(child.cmdline())]
    return []


def check_whole(results, total):
    scored = [trial.user_attrs["design"]["key"] for trial in results.complete + results.pruned]
    assert len(scored) == len(set(scored)) == total
    assert all(trial.state.is_finished() for trial in results.all_trials)
    started = {
        t.user_attrs["design"]["key"] for t in results.all_trials if "design" in t.user_attrs
    }
    assert started == set(scored)


@pytest.mark.slow
def test_twenty_kills_lose_and_repeat_nothing(tmp_path):
    folder, rng, seen = tmp_path / "out", random.Random(0), {}
    command = "run", study_file(tmp_path, **QUICK), "--out", folder

    def a_moment_into_the_work():
        count = len(finished(folder))
        wait_for(lambda: len(finished(folder)) > count)
        time.sleep(rng.uniform(0, 0.15))

    for turn in range(16):  # every run is killed, and in four of them a worker first
        has_workers = turn % 4 == 3
        process = start(
            *command, "--jobs", 1 + has_workers, "--trials", 10_000, start_new_session=True
        )
        if turn < 3:  # while the study is being made
            wait_for(lambda drafts=turn: is_being_made(folder, drafts))
            time.sleep(0.03 * turn)
        else:
            a_moment_into_the_work()
        if has_workers:
            rng.choice(workers_of(process)).kill()
            a_moment_into_the_work()
        if turn % 8 == 3:
            os.killpg(process.pid, signal.SIGKILL)
        else:
            process.kill()  # its workers must follow, or the pipes below never close
        process.communicate(timeout=60)
        assert seen.items() <= finished(folder).items()
        seen = finished(folder)
    total = len(seen) + 10
    assert answer(*command, "--jobs", 1, "--trials", total)["trials"] == total
    results = open_study(folder)
    check_whole(results, total)
    assert seen.items() <= finished(folder).items()
    assert (
        sum("design" in trial.user_attrs for trial in results.all_trials) > total
    )  # some were retried


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.slow
def test_ctrl_c_exports_the_best_so_far(tmp_path, jobs):
    folder = tmp_path / "out"
    arguments = "--out", folder, "--jobs", jobs, "--trials", 10_000, "--json"
    process = start("run", study_file(tmp_path, **QUICK), *arguments, start_new_session=True)
    wait_for(lambda: len(finished(folder)) > 5)
    os.killpg(process.pid, signal.SIGINT)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, "Traceback" in err) == (130, False), err
    assert json.loads(out)["best"]["shifts"] == load(folder).base.table()
    assert all(t.state.is_finished() for t in open_study(folder).all_trials if t.user_attrs)


@pytest.mark.usefixtures("python_handles_ctrl_c")
@pytest.mark.parametrize("moment", ["begin", "after_cursor_execute", "commit", "reset"])
def test_ctrl_c_waits_for_the_end_of_a_transaction(tmp_path, moment):
    folder, fired, ended = tmp_path / "out", [], []

    def interrupt(*_):
        is_main = threading.current_thread() is threading.main_thread()
        if is_main and len(scored) == 3 and not fired:
            fired.append(moment)
            signal.raise_signal(signal.SIGINT)
            ended.append(moment)

    def order(design):
        scored.append(design)
        return len(scored)

    scored, objective = [], Objective("order", order, "maximize")
    study = study_file(tmp_path, score={"objectives": ["order"]}, run={"finalists": 1})
    handler = signal.getsignal(signal.SIGINT)
    event.listen(Engine, moment, interrupt)
    try:
        results = run_study(study, folder, trials=200, jobs=1, objectives=[objective])
    finally:
        event.remove(Engine, moment, interrupt)
    assert (ended, results.ending) == ([moment], "interrupted")
    assert results.finished >= 2
    assert all(trial.state.is_finished() for trial in results.all_trials if trial.user_attrs)
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.slow
def test_two_runs_on_one_folder_cooperate(tmp_path):
    command = (
        "run",
        study_file(tmp_path, **QUICK),
        "--out",
        tmp_path / "out",
        "--jobs",
        1,
        "--trials",
        40,
    )
    runs = [start(*command), start(*command)]
    assert [(run.communicate(timeout=200)[0] != "", run.returncode) for run in runs] == [
        (True, 0)
    ] * 2
    results = open_study(tmp_path / "out")
    check_whole(results, 40)
    assert {trial.user_attrs["worker"][1] for trial in results.complete} == {
        run.pid for run in runs
    }


@pytest.mark.slow
def test_a_full_disk_leaves_the_study_whole(tmp_path):
    folder = tmp_path / "out"
    command = "run", study_file(tmp_path, **QUICK), "--out", folder, "--jobs", 1
    answer(*command, "--trials", 4)
    before, room = finished(folder), (folder / "study.db").stat().st_size + 20_000

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    full = qclattice(*command, "--trials", 500, preexec_fn=limit_file_size)
    assert (full.returncode, "is the disk full" in full.stderr) == (2, True)
    assert before.items() <= finished(folder).items()
    total = len(finished(folder)) + 2
    answer(*command, "--trials", total)
    check_whole(open_study(folder), total)


def test_a_folder_that_cannot_be_made(tmp_path):
    path = study_file(tmp_path)
    result = qclattice("run", path, "--out", path / "out")
    assert (result.returncode, "Not a directory" in result.stderr) == (2, True)
