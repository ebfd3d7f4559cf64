"""Against a real Dask cluster on loopback, one of whose workers is killed on the way."""

import os
import signal

import pytest

from qclattice.codes import load
from qclattice.evaluate import cluster, estimate_floor, minimum_distance, simulate
from samples import answer

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def shared_client():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(**options) as local, distributed.Client(local) as client:
        yield client


@pytest.fixture
def client(shared_client):
    """The one cluster, once it has replaced the worker that the last test killed."""
    shared_client.wait_for_workers(2, timeout=180)
    return shared_client


def killer(client):
    """A progress callback that kills one worker, and the list of its victims."""
    victims = []

    def kill_one(*_):
        if not victims:
            victims.append(min(client.run(os.getpid).values()))
            os.kill(victims[0], signal.SIGKILL)

    return kill_one, victims


@pytest.mark.slow
def test_counts_on_a_cluster_are_those_of_one_core(client):
    lattice, address = load("chen2018-170"), client.scheduler.address
    [alone] = simulate(lattice, "vnr", [3.5], errors=400, jobs=1)
    kill_one, victims = killer(client)
    with distributed.get_task_stream(client) as tasks, cluster(address):
        [shared] = simulate(lattice, "vnr", [3.5], errors=400, progress=kill_one)
    assert victims
    assert tasks.data
    assert (shared.frames, shared.level_errors) == (alone.frames, alone.level_errors)
    [point] = answer(
        "simulate", "chen2018-170", "--vnr", 3.5, "--errors", 400, "--cluster", address
    )["points"]
    assert point["frames"] == alone.frames


def test_a_proof_on_a_cluster(client):
    kill_one, victims = killer(client)
    with distributed.get_task_stream(client) as tasks, cluster(client.scheduler.address):
        found = minimum_distance(load("chen2018-1152").base.code, progress=kill_one)
    assert victims
    assert tasks.data
    assert (found.lower, found.multiplicity) == (23, 48)


@pytest.mark.slow
def test_importance_sampling_outlives_a_worker(client):
    def sample(**options):
        lattice = load("chen2018-1152")
        return simulate(lattice, "vnr", [2.0], level=1, method="importance", **options)[0]

    kill_one, victims = killer(client)
    with cluster(client.scheduler.address):
        shared = sample(progress=kill_one)
    assert victims
    assert shared.wer == sample(jobs=1).wer


@pytest.mark.slow
def test_a_floor_on_a_cluster_is_that_of_one_core(client):
    def estimate(**options):
        floor = estimate_floor(load("ccsds-tc-128"), "ebn0", [5.0], rounds=4, **options)
        return floor.points[0].level_wers

    kill_one, victims = killer(client)
    with distributed.get_task_stream(client) as tasks, cluster(client.scheduler.address):
        shared = estimate(progress=kill_one)
    assert victims
    assert tasks.data
    assert shared == estimate(jobs=1)
