"""Running tasks on several cores, or on a cluster."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from .errors import InputError

Result = TypeVar("Result")
MAX_JOBS = 1024

_cluster_threads: ContextVar[int] = ContextVar("cluster_threads", default=0)


def job_count(jobs: int | None) -> int:
    """`jobs`, or by default every core of this machine or of the cluster in use."""
    if jobs is None:
        here = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return _cluster_threads.get() or here or 1
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"jobs must be between 1 and {MAX_JOBS}, not {jobs}")
    return jobs


def run_all(
    function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], jobs: int
) -> list[Result]:
    """Call `function` on each tuple of arguments. Kernels release the GIL, so threads will do."""
    if _cluster_threads.get():
        from joblib import Parallel, delayed

        pool = Parallel(n_jobs=max(2, jobs), batch_size=1)
        return list(pool(delayed(function)(*task) for task in tasks))
    if min(jobs, len(tasks)) == 1:
        return [function(*task) for task in tasks]
    with ThreadPoolExecutor(jobs) as threads:  # joblib would poll, and lose 10 ms a round
        return list(threads.map(lambda task: function(*task), tasks))


@contextmanager
def cluster(address: str | None) -> Iterator[None]:
    """Send the simulations and distance proofs in this block to the Dask scheduler at `address`."""
    if address is None:
        yield
        return
    from joblib import parallel_config

    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask: install qclattice's extra 'cluster'") from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        if not (threads := sum(client.nthreads().values())):
            raise InputError(f"the Dask scheduler at {address} has no workers")
        token = _cluster_threads.set(threads)
        try:
            with parallel_config(backend="dask"):
                yield
        finally:
            _cluster_threads.reset(token)
