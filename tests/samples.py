"""Small studies, and the command line, run in this process or in a new one."""

import copy
import io
import json
import subprocess
import sys
import time
import warnings
from contextlib import chdir, redirect_stderr, redirect_stdout
from unittest.mock import patch

from qclattice.cli.app import run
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


def qclattice(*arguments, cwd=".", **process_options):
    """Run a command, and return its exit code and output.

    It runs in this process, which saves seconds of importing and loading kernels. Options that
    only `Popen` can honour, such as `env`, give it a process of its own.
    """
    if process_options:
        return in_new_process(*arguments, cwd=cwd, **process_options)
    out, err, exit_code = io.StringIO(), io.StringIO(), 0
    with (
        patch.object(sys, "argv", ["qclattice", *map(str, arguments)]),
        # Whether a kernel has to be compiled depends on the tests that ran before.
        patch("qclattice.support.compiling.on_first_compile"),
        chdir(cwd),
        redirect_stdout(out),
        redirect_stderr(err),
        warnings.catch_warnings(action="default"),
    ):
        for hidden_from_users in DeprecationWarning, PendingDeprecationWarning, ResourceWarning:
            warnings.simplefilter("ignore", hidden_from_users)
        try:
            run()
        except SystemExit as ending:
            exit_code = ending.code or 0
    return subprocess.CompletedProcess(arguments, exit_code, out.getvalue(), err.getvalue())


def in_new_process(*arguments, **options):
    """`qclattice`, for a test of signals, limits, imports or anything else about the process."""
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
