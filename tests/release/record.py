"""Record a release in a new folder. With that release installed, run from tests/:

python -m release.record release/COMMIT
"""

import json
import re
import shutil
import socket
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from qclattice.codes import catalogue, export, load
from qclattice.evaluate import minimum_distance, simulate
from qclattice.search import Plan, run_study
from release import surface
from samples import settings

STUDIES = {
    "shifts": settings(run={"trials": 5, "finalists": 2, "compare": "chen2018-170"}),
    "protograph": {
        "protograph": {"z": [8, 10], "n": [72, 80], "rate": [0.45, 0.55], "column_weight": [2, 4]},
        "constraints": {"distance": 7},
        "score": {"objectives": ["ebn0"], "target_wer": 1e-2, "errors": 20, "frames": 5000},
        "run": {"trials": 4, "finalists": 1, "confirm_errors": 30},
    },
}


def write_json(path, value):
    """An entry of the outer two levels a line, so that the file is short and still diffs."""
    sections = []
    for name, entries in value.items():
        lines = ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        sections.append(f" {json.dumps(name)}: {{\n{lines}\n }}")
    path.write_text("{\n" + ",\n".join(sections) + "\n}\n")


def record_study(name, target):
    """The database is kept as SQL, which is a fifth of the size and can be read."""
    with tempfile.TemporaryDirectory() as folder:
        results = run_study(Plan.from_settings(STUDIES[name], name), folder, jobs=1)
        (target / "best").mkdir(parents=True)
        for file in "study.json", "best/design.json":
            shutil.copy(Path(folder, file), target / file)
        with closing(sqlite3.connect(Path(folder, "study.db"))) as database:
            dump = "\n".join(database.iterdump()) + "\n"
        (target / "study.sql").write_text(dump.replace(f'"{socket.gethostname()}"', '"host"'))
        return results.summary() | {"folder": name}


def record_checkpoints(folder):
    simulate(load("chen2018-170"), "vnr", [2.5], errors=30, checkpoint=folder / "sweep.json")
    simulate(load("tanner-155"), "ebn0", [2.5], errors=30, checkpoint=folder / "code-sweep.json")
    proof = folder / "distance.json"
    while not proof.exists() or not re.search(r'"pending": \[\[', proof.read_text()):
        minimum_distance(load("chen2018-170").base.code, seconds=0.01, jobs=1, checkpoint=proof)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir()
    recorded = {
        "names": surface.public_names(),
        "flags": surface.flags(),
        "study keys": surface.study_keys(),
        "json keys": {command: surface.json_keys(command) for command in surface.COMMANDS},
        "catalogue": {name: surface.catalogue_digest(name) for name in catalogue()},
        "encoded": {name: surface.encoded_digest(name) for name in surface.ENCODED},
        "counts": {case: surface.counts(case) for case in surface.SIMULATIONS},
        "studies": {name: record_study(name, folder / name) for name in STUDIES},
    }
    write_json(folder / "surface.json", recorded)
    export(load("chen2018-170"), folder / "design.json", "json")
    record_checkpoints(folder)
