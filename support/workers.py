"""Running tasks on several cores, or on a cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, NamedTuple, TypeVar

from .errors import InputError
from .time_limit import under_this_limit

Result = TypeVar("Result")
MAX_JOBS = 1024
_CONNECT_SECONDS = 10  # Dask would wait 30 seconds on a mistyped address.


class _Cluster(NamedTuple):
    client: Any
    threads: int


_cluster: ContextVar[_Cluster | None] = ContextVar("cluster", default=None)


def job_count(jobs: int | None) -> int:
    """`jobs`, or by default every core of the cluster in use, or that this process may use."""
    if jobs is None:
        from joblib import cpu_count  # joblib knows of the affinity, and of a container's quota.

        return in_use.threads if (in_use := _cluster.get()) else int(cpu_count())
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"jobs must be between 1 and {MAX_JOBS}, not {jobs}")
    return jobs


def run_all(
    function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], jobs: int
) -> list[Result]:
    """Call `function` on each tuple of arguments. Kernels release the GIL, so threads will do."""
    function = under_this_limit(function)
    if in_use := _cluster.get():
        return _run_on(in_use.client, [partial(function, *task) for task in tasks])
    if min(jobs, len(tasks)) == 1:
        return [function(*task) for task in tasks]
    with ThreadPoolExecutor(jobs) as threads:
        return list(threads.map(lambda task: function(*task), tasks))


@contextmanager
def cluster(address: str | None) -> Iterator[None]:
    """Send the simulations and distance proofs in this block to the Dask scheduler at `address`.

    The results are those of one machine. With None, the work stays here.
    """
    if address is None:
        yield
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask: install qclattice's extra 'cluster'") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        if not (threads := sum(client.nthreads().values())):
            raise InputError(f"the Dask scheduler at {address} has no workers")
        token = _cluster.set(_Cluster(client, threads))
        try:
            yield
        finally:
            _cluster.reset(token)


def _run_on(client: Any, calls: list[partial[Result]]) -> list[Result]:
    """A call carries its own data. Dask can repeat it, but not data scattered to a dead worker."""
    from distributed import KilledWorker

    try:
        return list(client.gather([client.submit(call, pure=False) for call in calls]))
    except KilledWorker:
        raise InputError("the cluster's workers keep dying: are they out of memory?") from None
