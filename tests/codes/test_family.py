import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qclattice.codes import InputError, load
from qclattice.codes.family import core_rows, has_orthogonal_extension

SMALL = load("5g-bg2", z=4)


@pytest.mark.parametrize(
    ("sent", "rows", "edges"), [(2496, 6, 87), (3168, 13, 144), (4224, 24, 210)]
)
def test_a_member_of_5g_is_a_corner_with_the_same_z(sent, rows, edges):
    whole, member = load("5g-bg1", z=96), load("5g-bg1", z=96, sent=sent)
    assert (member.z, member.code.z, member.code.k, len(member.edges)) == (96, 96, 2112, edges)
    assert member.table() == [row[: 22 + rows] for row in whole.table()[:rows]]
    assert len(member.code.transmitted_bits) == sent


@given(st.integers(40, 200), st.integers(0, 99))
def test_a_member_sends_the_first_bits_of_the_whole_word(sent, seed):
    message, code = np.random.default_rng(seed).integers(2, size=40), load(SMALL, sent=sent).code
    word = code.encode(message, systematic=True)
    assert (word[:40] == message).all()
    whole = SMALL.code.encode(message, systematic=True)
    assert word[code.transmitted_bits].tolist() == whole[8 : 8 + sent].tolist()


@given(st.integers(100, 300), st.integers(140, 300))
def test_a_member_of_a_member_keeps_the_filler_bits(first, second):
    fewer, more = sorted([first, second])
    assert load(f"5g-bg2-{more}-100", sent=fewer) == load(f"5g-bg2-{fewer}-100")


def test_a_member_keeps_its_part_of_a_mapping():
    mapped = load(SMALL, sent=60).mapped_as(range(16, 1, -1))
    assert load(mapped, sent=52).mapping == tuple(range(14, 1, -1))


def test_the_core_and_the_orthogonal_rows_of_5g():
    whole = load("5g-bg1")
    assert [core_rows(load(name).protograph) for name in ("5g-bg1", "802.11n-648-1/2")] == [4, 12]
    assert not has_orthogonal_extension(whole)
    assert has_orthogonal_extension(load(whole, sent=25 * 384))


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (SMALL, {"sent": 39}, "sends 40 to 200 bits, not 39"),
        (SMALL, {"sent": 201}, "sends 40 to 200 bits, not 201"),
        ("802.11n-648-1/2", {"sent": 600}, "needs a family"),
        ("chen2018-170", {"sent": 100}, "this is a lattice"),
        (SMALL, {"sent": 100, "cells": "edges"}, "no shifts yet"),
    ],
)
def test_what_has_no_such_member_is_refused(source, options, cause):
    with pytest.raises(InputError, match=cause):
        load(source, **options)
