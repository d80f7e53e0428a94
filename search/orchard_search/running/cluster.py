"""Running tasks on a Dask cluster. Users' code goes in the function, and tasks are plain data."""

from collections.abc import Callable, Generator, Sequence
from functools import partial
from itertools import islice
from time import monotonic, sleep
from typing import Any

from orchard_core import OrchardError
from orchard_core.errors import Deadline, time_limit
from orchard_search.running.workers import Lost, R, T

PATIENCE = 30
"""Seconds to wait on a cluster that has no worker."""


class ClusterLostError(OrchardError):
    """A cluster has gone in the middle of a run. What it finished still stands."""


def on_cluster(
    function: Callable[[T, Deadline], R], tasks: Sequence[T], address: str, deadline: Deadline
) -> Generator[tuple[T, R | Lost]]:
    """See `run_tasks`. The scheduler itself retries the tasks of a worker that dies."""
    from asyncio import CancelledError

    from orchard_search.running.shipping import pack

    distributed = _distributed()
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OrchardError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    work = partial(_run, pack(function))
    waiting = iter(tasks)
    running: dict[Any, T] = {}
    staffed = monotonic()
    with client:
        while deadline.left:
            finished = [future for future in running if future.done()]
            for future in finished:
                try:
                    result = future.result(timeout=PATIENCE)
                except OrchardError:
                    raise
                except (Exception, CancelledError) as error:
                    result = Lost(f"{type(error).__name__}: {error}")
                yield running.pop(future), result
            try:
                if client.status != "running":
                    raise OSError("the connection is closed")
                threads = sum(client.nthreads().values())
                # Only a few tasks are queued at a time, so that they finish roughly in order.
                for task in islice(waiting, max(0, 2 * threads + 1 - len(running))):
                    running[client.submit(partial(work, task, deadline.left), pure=False)] = task
            except (OSError, CancelledError, distributed.client.ClosedClientError) as error:
                raise ClusterLostError(f"lost the Dask scheduler at {address}: {error}") from None
            if not running:
                return
            if threads:
                staffed = monotonic()
            elif monotonic() - staffed > PATIENCE:
                raise ClusterLostError(f"the cluster had no worker for {PATIENCE} s")
            if not finished:
                sleep(0.02)


def _run(function: Any, task: object, seconds: float) -> Any:
    from orchard_search.running.shipping import unpack

    # A cluster cannot kill a running task, so each is told when to give up.
    deadline = Deadline(seconds)
    with time_limit(deadline):
        return unpack(function)(task, deadline)


def _distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise OrchardError(
            "--scheduler needs Dask: install this package's 'cluster' extra"
        ) from None
    return distributed
