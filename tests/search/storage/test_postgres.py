"""Needs a server: QCLATTICE_TEST_POSTGRES is the URL, with a password, of a scratch database."""

import os
import signal
import socket
import time
import uuid

import pytest
from sqlalchemy import create_engine, make_url

from qclattice.codes import InputError
from qclattice.search import Objective, open_study, run_study
from samples import plan, qclattice, start, study_file, wait_for

URL = os.environ.get("QCLATTICE_TEST_POSTGRES", "")
pytestmark = pytest.mark.skipif(
    not URL, reason="QCLATTICE_TEST_POSTGRES names no PostgreSQL server"
)


@pytest.mark.slow
def test_hosts_share_a_study_and_take_over_from_a_dead_one(tmp_path):
    path = study_file(tmp_path, score={"errors": 4000}, run={"finalists": 8, "trials": 6})
    path = path.rename(path.with_stem(f"study-{uuid.uuid4().hex}"))
    command = "run", path, "--storage", URL, "--jobs", 1, "--out"
    doomed = start(*command, tmp_path / "a")
    wait_for((tmp_path / "a" / "study.json").exists)

    def scoring():
        trials = open_study(tmp_path / "a", URL).all_trials
        return [t for t in trials if not t.state.is_finished() and "design" in t.user_attrs]

    def caught_scoring():
        wait_for(scoring)
        doomed.send_signal(signal.SIGSTOP)
        return scoring() or doomed.send_signal(signal.SIGCONT)

    [lost] = wait_for(caught_scoring)
    doomed.kill()
    outputs = list(doomed.communicate())
    # As if it had run elsewhere: only its heartbeat can now tell that it is dead.
    storage = open_study(tmp_path / "a", URL).store.storage
    storage.set_trial_user_attr(lost._trial_id, "worker", [socket.gethostname(), 1])
    survivors = [start(*command, tmp_path / name) for name in "bc"]
    for survivor in survivors:
        outputs += survivor.communicate(timeout=200)
        assert survivor.returncode == 0, outputs[-1]
    results = open_study(tmp_path / "b", URL)
    keys = [trial.user_attrs["design"]["key"] for trial in results.complete + results.pruned]
    assert len(keys) == len(set(keys)) == 6
    assert results.all_trials[lost.number].state.name == "FAIL"
    assert lost.user_attrs["design"]["key"] in keys
    report = qclattice("report", tmp_path / "b", "--storage", URL)
    assert report.returncode == 0
    files = [file.read_bytes().decode("latin-1") for file in tmp_path.rglob("*") if file.is_file()]
    assert not any(make_url(URL).password in text for text in [*outputs, report.stderr, *files])


def test_a_wrong_password_is_not_repeated(tmp_path):
    url = make_url(URL).set(password="hunter2").render_as_string(hide_password=False)
    with pytest.raises(InputError, match="authentication failed") as error:
        run_study(plan(), tmp_path, storage=url)
    assert "hunter2" not in str(error.value)


@pytest.mark.slow
def test_more_workers_than_connections_wait_their_turn(tmp_path):
    role = f"role_{uuid.uuid4().hex}"
    admin = create_engine(make_url(URL).set(drivername="postgresql+psycopg"))
    with admin.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        connection.exec_driver_sql(f"CREATE ROLE {role} LOGIN PASSWORD 'x' CONNECTION LIMIT 2")
        connection.exec_driver_sql(f"CREATE DATABASE {role} OWNER {role}")
    url = make_url(URL).set(username=role, password="x", database=role)
    slow = Objective("slow", lambda design: time.sleep(1) or 0)
    results = run_study(
        plan(score={"objectives": ["slow"]}, constraints=None, run={"finalists": 1}),
        tmp_path,
        trials=9,
        jobs=3,
        storage=url.render_as_string(hide_password=False),
        objectives=[slow],
    )
    assert results.finished == 9
    assert len({trial.user_attrs["worker"][1] for trial in results.complete}) == 3
