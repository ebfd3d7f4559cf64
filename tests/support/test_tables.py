from hypothesis import given
from hypothesis import strategies as st

from qclattice.support.tables import fitted


@given(st.integers(1, 200))
def test_a_name_of_any_length_leaves_the_values_whole(length):
    rows = [["design", "dB", "gain"], ["x" * length, "1.250 [1.200, 1.300]", None]]
    assert "1.250 [1.200, 1.300]" in fitted(rows)
