"""Small studies, and the command line as a real process."""

import copy
import json
import subprocess
import sys
import time

from qclattice.search import Plan

COMMAND = [sys.executable, "-m", "qclattice.cli"]
TINY = {
    "code": {"shape": [3, 5], "z": 17},
    "lattice": {"groups": [[0]]},
    "constraints": {"distance": 10},
    "score": {"objectives": ["distance", "wer"], "vnr_db": 3.0, "errors": 20},
    "run": {"trials": 12, "finalists": 3, "confirm_errors": 50},
}


def settings(**sections):
    """TINY with some keys changed. None drops a key or a section."""
    values = copy.deepcopy(TINY)
    for name, keys in sections.items():
        merged = values.pop(name, {}) | (keys or {})
        if keys is not None:
            values[name] = {key: value for key, value in merged.items() if value is not None}
    return values


def plan(**sections):
    return Plan.from_settings(settings(**sections), "tiny")


def study_file(folder, **sections):
    lines = []
    for name, keys in settings(**sections).items():
        lines += [f"[{name}]", *(f"{key} = {json.dumps(value)}" for key, value in keys.items())]
    (folder / "tiny.toml").write_text("\n".join(lines))
    return folder / "tiny.toml"


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes | options)


def qclattice(*arguments, **options):
    process = start(*arguments, **options)
    out, err = process.communicate(timeout=300)
    assert "Traceback" not in err, err
    return subprocess.CompletedProcess(arguments, process.returncode, out, err)


def answer(*arguments):
    result = qclattice(*arguments, "--json")
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def wait_for(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)
    return result
