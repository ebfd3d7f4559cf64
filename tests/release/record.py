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
from qclattice.evaluate import estimate_floor, minimum_distance, simulate
from qclattice.search import Plan, run_study, write_report
from release import surface
from samples import qclattice, settings

STUDIES = {
    "shifts": settings(run={"trials": 5, "finalists": 2, "compare": "chen2018-170"}),
    "protograph": {
        "protograph": {"z": [8, 10], "n": [72, 80], "rate": [0.45, 0.55], "column_weight": [2, 4]},
        "constraints": {"distance": 7},
        "score": {"objectives": ["ebn0"], "target_wer": 1e-2, "errors": 20, "frames": 5000},
        "run": {"trials": 4, "finalists": 1, "confirm_errors": 30},
    },
    "hidden": {
        "protograph": {"z": 8, "n": 64, "rate": 0.5, "column_weight": [1, 5], "hidden": 1},
        "constraints": {"girth": 6, "distance": 4},
        "score": {"objectives": ["distance", "wer"], "ebn0_db": 3.0, "errors": 20},
        "run": {"trials": 4, "finalists": 2, "confirm_errors": 30, "compare": "5g-128-64"},
    },
    "dense": {
        "protograph": {"z": 8, "n": 64, "rate": 0.5, "column_weight": [1, 5], "hidden": 1},
        "lattice": {},
        "score": {"objectives": ["vnr"], "target_wer": 1e-2, "errors": 20, "frames": 5000},
        "run": {"trials": 3, "finalists": 1, "confirm_errors": 30},
    },
}
WITH_CURVES = "hidden", "dense"
DESIGNS = {"design": "chen2018-170", "version-2": "5g-1000-100", "version-3": "lattice-128"}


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
        if name in WITH_CURVES:
            write_report(results, jobs=1)
            shutil.copytree(Path(folder, "curves"), target / "curves")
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
    minimum_distance(load("5g-100-64").code, checkpoint=folder / "punctured-distance.json")


def record_floor(folder):
    floor = estimate_floor(
        load("tanner-155"), "ebn0", [5.0], rounds=2, checkpoint=folder / "floor.json"
    )
    return {"rounds": floor.rounds, "wer": floor.points[0].wer, "worst set": floor.sets[0].bits}


def record_saved_sweeps(folder):
    outputs = "-o", folder / "saved-sweep.json", "-o", folder / "saved-sweep.csv"
    options = "--ebn0", "1,2", "--errors", 20, "--bits", 6, "--schedule", "layered"
    qclattice("simulate", "tanner-155", *options, *outputs).check_returncode()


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
        "rate matched": {name: surface.sent_digest(name) for name in surface.RATE_MATCHED},
        "decoder counts": {
            case: surface.decoder_counts(case) for case in surface.DECODER_SIMULATIONS
        },
        "fixed point": {
            name: surface.fixed_point_digests(name) for name in surface.FIXED_POINT_CODES
        },
        "floor": record_floor(folder),
        "studies": {name: record_study(name, folder / name) for name in STUDIES},
    }
    write_json(folder / "surface.json", recorded)
    for file, name in DESIGNS.items():
        export(load(name), folder / f"{file}.json", "json")
    record_saved_sweeps(folder)
    record_checkpoints(folder)
