import os
import shlex
import signal
import subprocess
import sys
import time

import pytest

from qclattice.codes import load
from qclattice.search import Status
from samples import answer, qclattice, study_file


def test_help_does_not_load_the_library():
    probe = "import sys, qclattice.cli.app; print(*{'numpy', 'numba', 'optuna'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == ""
    assert "reproduce" in qclattice("--help").stdout


def test_inspect():
    facts = answer("inspect", "chen2018-1152")
    assert [facts[key] for key in ("n", "k", "z", "girth")] == [1152, 576, 48, 4]
    assert facts["cycles"]["4"] == 48
    assert facts["lattice"]["k"] == [564, 1034]
    assert facts["lattice"]["coding_gain_db"] == pytest.approx(8.352, abs=1e-3)
    assert "7.083 dB" in qclattice("inspect", "chen2018-170").stdout


def test_a_bare_table_becomes_a_lattice(tmp_path):
    (tmp_path / "h.txt").write_text("7 13 19 22 31\n1 11 3 2 19\n31 25 18 3 26\n")
    options = "--z", 34, "--groups", 0, "--format", "json", "-o", tmp_path / "h.json"
    assert qclattice("export", tmp_path / "h.txt", *options).returncode == 0
    assert load(tmp_path / "h.json") == load("chen2018-170")


def test_distance_spectrum_and_trapping_sets():
    found = answer("distance", "chen2018-170", "--level", 0)
    assert (found["lower"], found["upper"], len(found["witness"]), found["multiplicity"]) == (
        16,
        16,
        16,
        34,
    )
    assert answer("distance", "chen2018-1152", "--light", "--time", 2)["upper"] == 23
    wimax = "802.16e-1/2", "--z", 24, "--lifting", "modulo"
    assert answer("spectrum", *wimax, "--stopping", "--up-to", 16)["spectrum"] == {
        "15": 8,
        "16": 288,
    }
    assert {"a": 8, "b": 2, "count": 465} in answer("trapping-sets", "tanner-155")["sets"]


def test_simulate(tmp_path):
    options = "--ebn0", "1:1:3", "--errors", 50, "--frames", 3000, "-o", tmp_path / "sweep.csv"
    first, _, last = answer("simulate", "tanner-155", *options)["points"]
    assert (first["db"], first["errors"], last["frames"]) == (1, 50, 3000)
    assert first["wer_low"] < first["wer"] == 50 / first["frames"] < first["wer_high"]
    assert first["seconds"] > 0
    assert len((tmp_path / "sweep.csv").read_text().splitlines()) == 4


@pytest.mark.slow
def test_run_and_export_any_trial(tmp_path):
    summary = answer(
        "run", study_file(tmp_path), "--out", tmp_path / "out", "--trials", 5, "--jobs", 1
    )
    assert summary["trials"] == 5
    assert summary["best"]["shifts"] == load(tmp_path / "out").base.table()
    assert answer("distance", tmp_path / "out")["lower"] == summary["best"]["distance"]
    last = summary["finalists"][-1]
    qclattice(
        "export", tmp_path / "out", "--trial", last["trial"], "--format", "qc", "-o", tmp_path / "t"
    )
    assert load(tmp_path / "t").table() == last["shifts"]
    assert "(best)" in qclattice("run", tmp_path / "out").stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("inspect 802.16e-12", "did you mean '802.16e-1/2'"),
        ("inspect tanner-155 --groups 1-2", "written like 1+8"),
        ("distance tanner-155 --level 0", "needs a lattice"),
        ("distance tanner-155 --jobs 0", "jobs must be"),
        ("simulate tanner-155", "exactly one of"),
        ("simulate tanner-155 --vnr 1", "needs a lattice"),
        ("simulate tanner-155 --ebn0 1 --seed -1", "seed"),
        ("export tanner-155 --format alsit -o x", "did you mean 'alist'"),
        ("export tanner-155 --format txt -o no/such/x", "no/such/x: No such file"),
        ("run quickstrat", "did you mean 'quickstart'"),
        ("run quickstart --storage postgres:me:secret@@", "must look like"),
        ("report .", "not a study's folder"),
    ],
)
def test_a_mistake_gets_its_cause_and_exit_code_2(tmp_path, arguments, cause):
    result = qclattice(*arguments.split(), cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
    assert "secret" not in result.stderr


@pytest.mark.slow
def test_compiling_is_announced_once_and_needs_no_writable_cache(tmp_path):
    def announces(**variables):
        options = "tanner-155", "--format", "json", "-o", tmp_path / "x"
        result = qclattice("export", *options, env=os.environ | variables)
        assert result.returncode == 0
        return "Compiling" in result.stderr

    assert [announces(NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)] == [True, False]
    # With this locator alone numba finds no folder to write to, as in a read-only install.
    nowhere = str(tmp_path / "x" / "cache")
    assert announces(
        NUMBA_CACHE_DIR=nowhere, NUMBA_CACHE_LOCATOR_CLASSES="UserProvidedCacheLocator"
    )


@pytest.mark.parametrize("delay", [0.0, 0.02, 0.1, 0.3, 0.6])
def test_an_early_ctrl_c_prints_no_traceback(delay):
    """The delay counts from when the interpreter reaches our code."""
    probe = "from qclattice.cli import main; print(flush=True); main()"
    command = sys.executable, "-c", probe, "spectrum", "chen2018-1152", "--up-to", "40"
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    process.stdout.readline()
    time.sleep(0.01 + delay)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 130


def test_inspect_takes_a_protograph_and_says_what_it_leaves_out(tmp_path):
    (tmp_path / "p").write_text("0 0 1 0 2\n1 1 0 1 3\n1 2 0 2 1\n")
    options = tmp_path / "p", "--cells", "edges", "--punctured", 4
    facts = answer("inspect", *options)
    assert (facts["rate"], facts["threshold_db"]) == (0.5, pytest.approx(0.628, abs=0.01))
    assert "has no shifts" in qclattice("distance", *options).stderr
    shown = qclattice("inspect", "5g-3000-2100").stdout
    assert "--threshold computes it" in shown
    assert "--cycles" in shown


@pytest.mark.parametrize(
    ("arguments", "heading", "entry"),
    [((), "Measure error rates", "floor"), (("simulate",), "Decoder", "--bits")],
)
def test_help_is_grouped_by_topic(arguments, heading, entry):
    sections = qclattice(*arguments, "--help").stdout.split("\n\n")
    assert [each.partition(":")[0] for each in sections if f"\n  {entry} " in each] == [heading]


def test_the_commands_that_a_run_names_next_all_work(tmp_path):
    folder = tmp_path / "my study"
    printed = qclattice("run", study_file(tmp_path), "--out", folder, "--jobs", 1).stdout
    commands = [
        shlex.split(line, comments=True) for line in printed.split("Next:\n")[1].splitlines()
    ]
    shorter = {"compare": ["--target", 0.02], "run": ["--time", 0.1, "--jobs", 1], "export": []}
    assert [words[1] for words in commands] == ["dashboard", "compare", "export", "run"]
    for _, command, *options in commands[1:]:
        assert qclattice(command, *options, *shorter[command], cwd=tmp_path).returncode == 0


def test_the_status_of_a_search_fits_beside_its_bar():
    status = Status("searching", 463, 0.3, "ebn0 13.21", "ebn0 13.24", 452, 838)
    assert str(status) == "searching, 13:58 left; 463 trials; best ebn0 13.21, start 13.24"
    assert len(f"0:00:00 ====== {status}") <= 80
