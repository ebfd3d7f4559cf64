"""No file makes the reader slow.

A text is built by repeating one piece, which is what makes a pattern backtrack or a loop go
quadratic. The clock is the processor time of this process, which other programs do not use up, and
the allowance is a multiple of what an ordinary table of the same size takes in the same run.
"""

import random
import re
import signal
import time
from contextlib import contextmanager, suppress

import pytest

from qclattice.codes import InputError

pytestmark = [
    pytest.mark.filterwarnings("ignore::qclattice.codes.InputWarning"),
    pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer of processor time"),
]
SIZE = 100_000  # At this size a quadratic step takes far longer than any linear one.
ALLOWED_FACTOR = 100
TABLE = "\n0 1 2 3\n0 2 4 1\n"
# Each leads the repeated pieces to another reader.
SETTINGS = [
    ("", ""),
    ("", TABLE),
    ("Base matrix:\n", TABLE),
    (TABLE + "1 2 3 ", "x\n"),
    ("0,1,2\n3,1", "x,4\n"),
    ("h:\n  - ", ""),
    ("h: [", "]"),
    ("int h[2][3] = {{1, 2, 3}, {4, 5, 6}};\n", ""),
    ("", " h = [1 2 3; 4 5 6];"),
    ("h := ((1, 2, 3), (4, 5, ", "));"),
    ("\\begin{array}{cc} 1 & 2 \\\\ 3 & ", "\\end{array}"),
    ('{"h": [', "1]}"),
    ('{"', '": {"a": [[1, 2], [3, 4]]}}'),
    ("%%MatrixMarket matrix coordinate integer general\n", ""),
    ("4 2\n2 3\n", ""),
]
PIECES = [
    *" \t\n#%-_=:;,.&/+*|'\"$\\^<[](){}0x1a\u0301",
    *(
        "# \n",
        "1 ",
        "1,",
        "1&",
        "1 +",
        "1.",
        "- ",
        "a:",
        "a: ",
        "a:\n",
        "a = 1\n",
        "a=",
        "z=1 ",
        "z=1;",
    ),
    *("n=2;", "A.z=1;", "[1,2,3]", "[[1,2],[3,4]]", "a=[1 2 3;4 5 6];z=1;", "a=[1 2 3];", "[1],"),
    *(
        "/*",
        "%{\n",
        "...",
        "--",
        "\\cline{",
        "\\\\",
        "\\begin{bmatrix}1&2\\end{bmatrix}",
        "(1,",
        "I(",
    ),
    *(
        "#define ",
        "#define a 1\n",
        "8'h",
        "0=>",
        "a::",
        "a[1]",
        "a_",
        "1x2 ",
        "(42,21) code ",
        "GF(8)",
    ),
    *("punctured: 1\n", "punctured = 1 ", "1 2 3\n4 5 6\n\n", "r1: 1 2\n", "X.", "1..1\n", "1 1\n"),
    *('{"a":1},', "ptr=[0 1 3];", "\u0316\u0301", "a 1 2\n"),
]


@contextmanager
def processor_time_limit(seconds, culprit):
    def stop(*_):
        pytest.fail(f"reading is slow for {culprit}", pytrace=False)

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


@pytest.fixture
def check_is_quick(read):
    rng = random.Random(0)
    table = "\n".join(" ".join(str(rng.randrange(31)) for _ in range(330)) for _ in range(100))
    read("h: [[0, 1, 2], [3, 4, 0]]", z=5)  # The imports are not timed.
    start = time.process_time()
    read(table, z=31)
    allowance = ALLOWED_FACTOR * max(time.process_time() - start, 0.1)

    def check(setting, piece, **options):
        text = setting[0] + piece * (SIZE // len(piece)) + setting[1]
        with processor_time_limit(allowance, (setting, piece, options)), suppress(InputError):
            read(text, **options)

    return check


@pytest.mark.parametrize(
    ("setting", "piece"),
    [
        (("Base matrix:\n", TABLE), "#"),
        (("h: ", ""), "["),
        (("0,1,2\n3,1", "x,4\n"), " "),
        (("", TABLE), "\u0316\u0301"),
        (("\\begin{array}{cc} 1 & 2 \\\\", "\\end{array}"), "\\cline{"),
        (("", ""), "a=[1 2 3];z=1;"),
    ],
    ids=repr,
)
def test_texts_that_invite_backtracking_are_read_quickly(check_is_quick, setting, piece):
    check_is_quick(setting, piece)


def fuzz(check_is_quick, seed, rounds):
    rng = random.Random(seed)
    for _ in range(rounds):
        piece = "".join(rng.choices(PIECES, k=rng.choice([1, 1, 2, 3])))
        options = rng.choice([{}, {}, {"z": 7}, {"shape": "2x4"}, {"cells": "checks"}])
        check_is_quick(rng.choice(SETTINGS), piece, **options)


@pytest.mark.slow
def test_random_repetitions_are_read_quickly(check_is_quick):
    fuzz(check_is_quick, seed=0, rounds=15)


@pytest.mark.slow
@pytest.mark.parametrize("setting", SETTINGS, ids=repr)
def test_every_repetition_is_read_quickly(check_is_quick, setting):
    for piece in PIECES:
        check_is_quick(setting, piece)


def test_the_limit_stops_a_slow_pattern():
    with pytest.raises(pytest.fail.Exception), processor_time_limit(0.05, "a pattern"):
        re.fullmatch("(#+)+x", "#" * 60)
