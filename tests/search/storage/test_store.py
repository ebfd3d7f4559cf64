import socket
import sqlite3
from contextlib import closing

import optuna
import pytest

from qclattice.codes import InputError
from qclattice.search import run_study
from qclattice.search.storage.database import connect, one_transaction, sqlite_url
from samples import plan

QUICK = plan(constraints=None, score={"objectives": ["girth"]}, run={"trials": 2, "finalists": 1})


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "name", ["trials.csv", "best/base.txt", "finalists/trial-0.json", "report.html", "study.db"]
)
def test_a_users_own_files_are_not_replaced(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"would replace its {name.split('/')[0]}"):
        run_study(QUICK, tmp_path, jobs=1)
    assert contents(tmp_path) == {tmp_path / name: b"mine"}


def test_other_files_and_a_lost_manifest_do_no_harm(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    run_study(QUICK, tmp_path, jobs=1)
    (tmp_path / "study.json").unlink()
    assert len(run_study(QUICK, tmp_path, trials=3, jobs=1).all_trials) == 3
    assert not list(tmp_path.glob(".*"))


def test_a_manifest_without_its_study_is_an_error(tmp_path):
    run_study(QUICK, tmp_path, jobs=1)
    with closing(sqlite3.connect(tmp_path / "study.db")) as database, database:
        database.execute("UPDATE studies SET study_name = 'renamed'")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="no study 'tiny'; it has 'renamed'"):
        run_study(QUICK, tmp_path, jobs=1)
    assert contents(tmp_path) == before
    manifest = tmp_path / "study.json"
    manifest.write_text(manifest.read_text().replace("tiny", "renamed"))
    assert len(run_study(QUICK, tmp_path, trials=3, jobs=1).all_trials) == 3


@pytest.mark.parametrize(
    "address",
    [
        "me:p@localhost/word@127.0.0.1/db",
        "me:p@localhost?word@127.0.0.1/db",
        "me:p@localhost:1/word@127.0.0.1/db",
        "me:p@word@127.0.0.1/db",
        "127.0.0.1:1/db?password=word@localhost",
    ],
)
def test_an_unescaped_password_is_refused_before_connecting(tmp_path, monkeypatch, address):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: pytest.fail("a host was sought"))
    with pytest.raises(InputError, match="%40") as error:
        run_study(QUICK, tmp_path / "out", storage=f"postgresql://{address}")
    assert "localhost" not in str(error.value)
    assert not (tmp_path / "out").exists()


@pytest.mark.filterwarnings("ignore:Heartbeat")
def test_writes_in_one_transaction_are_seen_together_or_never(tmp_path):
    storage, observer = (connect(sqlite_url(tmp_path / "study.db")) for _ in range(2))
    trial = optuna.create_study(storage=storage).ask()

    def write(*names, then=None):
        with one_transaction(storage):
            for name in names:
                trial.set_user_attr(name, 1)
            assert not set(names) & set(observer.get_trial(trial._trial_id).user_attrs)
            if then:
                raise then

    with pytest.raises(KeyboardInterrupt):
        write("lost", then=KeyboardInterrupt)
    write("a", "b")
    trial.set_user_attr("c", 1)
    assert set(observer.get_trial(trial._trial_id).user_attrs) == {"a", "b", "c"}
