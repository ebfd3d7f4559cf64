import os
import resource
import subprocess
import sys

from qclattice.support.compiling import watching_compiles
from samples import wait_for

CALLEE = """
from qclattice.support.kernel import inline

@inline
def number():
    return {}
"""
CALLER = """
from qclattice.support.kernel import kernel
from ..lower.callee import number

@kernel
def answer():
    return number()
"""
PROBE = "from toy.upper.caller import answer; print(answer(), len(answer.stats.cache_hits))"


def answer_and_cache_hits(install, number):
    """Write a package with one kernel into the folder `install`, and call the kernel."""
    for room in "upper", "lower":
        (install / "toy" / room).mkdir(parents=True, exist_ok=True)
    (install / "toy/upper/caller.py").write_text(CALLER)
    (install / "toy/lower/callee.py").write_text(CALLEE.format(number))
    variables = os.environ | {"NUMBA_CACHE_DIR": str(install.parent / "cache")}
    command = sys.executable, "-B", "-c", PROBE
    return subprocess.check_output(command, cwd=install, env=variables, text=True).split()


def test_the_cache_serves_a_second_install_and_notices_an_edit_to_a_callee(tmp_path):
    assert answer_and_cache_hits(tmp_path / "first", 1) == ["1", "0"]
    assert answer_and_cache_hits(tmp_path / "second", 1) == ["1", "1"]
    assert answer_and_cache_hits(tmp_path / "second", 2) == ["2", "0"]


def test_a_full_disk_or_a_damaged_cache_stops_nothing(tmp_path):
    def run(room=resource.RLIM_INFINITY):
        probe = "from qclattice.codes import rank; print(rank([[1, 1], [1, 0]]))"
        return subprocess.check_output(
            [sys.executable, "-c", probe],
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        )

    assert run(room=4000) == b"2\n"
    [index] = tmp_path.rglob("*.nbi")
    assert not list(tmp_path.rglob("*.nbc"))
    index.write_bytes(index.read_bytes()[:40])
    assert run() == b"2\n"


SLOW_TO_COMPILE = """
import time
from numba.extending import overload
from qclattice.support.kernel import kernel

def pause(): ...

@overload(pause)
def compile_pause():
    print("compiling", flush=True)
    time.sleep(1.5)
    return lambda: 1

@kernel
def answer():
    return pause()
"""


def test_a_kernel_is_compiled_by_only_one_of_two_processes_and_their_parent_sees_it(tmp_path):
    (tmp_path / "qclattice_toy.py").write_text(SLOW_TO_COMPILE)
    command = sys.executable, "-B", "-c", "from qclattice_toy import answer; print(answer())"
    with watching_compiles() as is_compiling:
        options = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}}
        assert not is_compiling()
        pair = [subprocess.Popen(command, stdout=subprocess.PIPE, **options) for _ in range(2)]
        wait_for(is_compiling)
        outputs = [each.communicate()[0].split() for each in pair]
        assert not is_compiling()
    assert sorted(outputs) == [[b"1"], [b"compiling", b"1"]]
