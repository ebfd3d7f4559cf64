import os
import subprocess
import sys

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


def test_the_cache_notices_an_edit_to_a_callee_in_another_folder(tmp_path):
    for room in "upper", "lower":
        (tmp_path / "toy" / room).mkdir(parents=True)
    (tmp_path / "toy/upper/caller.py").write_text(CALLER)

    def answer_and_cache_hits(number):
        (tmp_path / "toy/lower/callee.py").write_text(CALLEE.format(number))
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = sys.executable, "-B", "-c", PROBE
        return subprocess.check_output(command, cwd=tmp_path, env=variables, text=True).split()

    assert [answer_and_cache_hits(n) for n in (1, 1, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]
