from qclattice.support.workers import job_count


def test_the_default_job_count_heeds_a_quota(monkeypatch):
    """joblib reads this variable where it reads a container's quota."""
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    assert job_count(None) == 1
