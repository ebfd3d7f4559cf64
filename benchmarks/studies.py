"""Start-up, a worker's memory, and the pace of a long study."""

import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
from timing import QCLATTICE, best_times, output, peak_megabytes

from qclattice.search import Plan, run_study

TRIALS, WINDOW = 10_000, 100
WORKER = """
import sys
from qclattice.search import Plan, read_plan, run_study
values = read_plan("wimax-1152").settings.model_dump()
values["run"] |= {"confirm_frames": 50_000, "finalists": 1}
values["score"] |= {"frames": 50_000}
run_study(Plan.from_settings(values), sys.argv[1], trials=2, jobs=1)
"""
CHEAP = {
    "code": {"shape": [3, 4], "z": 101},
    "score": {"objectives": ["girth"]},
    "run": {"sampler": "random"},
}


def measure(options):
    commands = {
        "import numba": (sys.executable, "-c", "import numba"),
        "--help": (*QCLATTICE, "--help"),
        "inspect chen2018-1152": (*QCLATTICE, "inspect", "chen2018-1152"),
    }
    seconds = best_times(*(lambda c=command: output(*c) for command in commands.values()))
    for name, each in list(zip(commands, seconds, strict=True))[1:]:
        yield f"{name}: {each:.2f} s, {each / seconds[0]:.1f} x importing numba"
    with tempfile.TemporaryDirectory() as folder:
        megabytes = peak_megabytes(sys.executable, "-c", WORKER, Path(folder, "wimax"))
        yield f"a worker of wimax-1152: {megabytes:.0f} MB at most"
        yield pace(Path(folder, "long"))


def add_copies(path, last):
    """Copy one trial's rows in SQL: Optuna would take minutes over it."""
    with closing(sqlite3.connect(path)) as database, database:
        [source] = database.execute(
            "SELECT trial_id FROM trials WHERE number = ?", [last]
        ).fetchone()
        [count] = database.execute("SELECT count(*) FROM trials").fetchone()
        for table in "trials", "trial_values", "trial_params", "trial_user_attributes":
            rows = pd.read_sql(f"SELECT * FROM {table} WHERE trial_id = {source}", database)
            copies = rows.iloc[:, 1:].drop(columns=["trial_id", "number"], errors="ignore")
            numbers = pd.DataFrame({"number": range(count, TRIALS)})
            copies = numbers.merge(copies, how="cross").assign(trial_id=lambda t: t.number + 1)
            copies = copies if table == "trials" else copies.drop(columns="number")
            copies.to_sql(table, database, if_exists="append", index=False)


def pace(folder):
    """The middle of the study is filled with copies of a real trial, to save time."""
    plan = Plan.from_settings(CHEAP)
    early = run_study(plan, folder, trials=WINDOW, jobs=1)
    add_copies(folder / "study.db", early.complete[-1].number)
    late = run_study(plan, folder, trials=TRIALS + WINDOW, jobs=1)
    first, last = (
        np.median(
            [gap.total_seconds() for gap in np.diff([t.datetime_start for t in trials[-WINDOW:]])]
        )
        for trials in (early.all_trials, late.all_trials)
    )
    return (
        f"a trial: {first * 1e3:.0f} ms at first, {last / first:.2f} x that after {TRIALS:,} trials"
    )
