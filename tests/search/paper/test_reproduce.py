import pandas as pd
import pytest

from qclattice.codes import InputError
from qclattice.search import reproduce


@pytest.mark.slow
def test_reproduce(tmp_path):
    claims = {claim.quantity: claim for claim in reproduce(tmp_path, depth=1e-3)}
    for quantity in "k0", "k1", "d_qc", "d1", "squared distance":
        for n in 170, 1152:
            assert claims[f"n={n}: {quantity}"].ours == claims[f"n={n}: {quantity}"].paper
    assert claims["n=1152: d0"].ours == "26 to 32"
    assert claims["n=1152: 4-cycles of H_qc"].ours == "48"
    assert "7.04" in claims["n=170: coding gain, dB"].method
    assert len(pd.read_csv(tmp_path / "numbers.csv")) == len(claims)
    assert pd.read_csv(tmp_path / "chen2018-1152.csv").query("part == 'all'").wer.min() < 1.3e-3
    assert all((tmp_path / f"{name}.pdf").stat().st_size for name in ("components", "comparison"))


def test_a_users_own_files_are_not_replaced(tmp_path):
    (tmp_path / "comparison.png").write_text("mine")
    with pytest.raises(InputError, match=r"would replace comparison\.png"):
        reproduce(tmp_path)
