"""`floor` keeps the whole of its link, and names cells of the base matrix."""

from qclattice.codes import load
from qclattice.evaluate.floor.failure_sets import circulants_of
from samples import qclattice


def test_a_figure_under_a_power_limit_simulates_the_same_link(tmp_path):
    options = "--qam", 4, "--esn0", 5, "--rounds", 2, "-o", tmp_path / "floor.png"
    assert qclattice("floor", "5g-64-32", *options).returncode == 0
    assert (tmp_path / "floor.png").exists()


def test_a_checkpoint_is_refused_at_another_rate(tmp_path):
    def at(rate):
        options = "--esn0", 22, "--rate", rate, "--rounds", 1, "--checkpoint", tmp_path / "saved"
        return qclattice("floor", "chen2018-170", *options)

    assert at(3).returncode == 0
    assert "for another rate" in at(3.25).stderr


def test_rate_matching_does_not_move_the_cells_of_a_trapping_set():
    whole, bits = load("tanner-155").code, (32, 36, 56, 82, 93, 117, 140)
    shortened = load("tanner-155", shortened_bits="1-20").code
    cells = circulants_of(whole, bits)
    assert cells and circulants_of(shortened, tuple(bit - 20 for bit in bits)) == cells
