import json
import os
import subprocess
import sys
import time

QCLATTICE = [sys.executable, "-m", "qclattice.cli"]
AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma"}


def best_times(*tasks, repeats=5):
    """The least seconds of each task. They take turns, so that a noisy spell hits them alike."""
    best = [float("inf")] * len(tasks)
    for _ in range(repeats):
        for index, task in enumerate(tasks):
            started = time.perf_counter()
            task()
            best[index] = min(best[index], time.perf_counter() - started)
    return best


def output(*command, **variables):
    arguments = list(map(str, command))
    environment = os.environ | variables
    return subprocess.run(
        arguments, env=environment, capture_output=True, check=True, text=True
    ).stdout


def answer(*arguments, **variables):
    return json.loads(output(*QCLATTICE, *arguments, "--json", **variables))


def peak_megabytes(*command):
    """Of the largest process that the command runs."""
    probe = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True,"
        " check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return int(output(sys.executable, "-c", probe, *command)) / (
        2**20 if sys.platform == "darwin" else 1024
    )
