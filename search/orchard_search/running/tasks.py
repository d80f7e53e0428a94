"""Where tasks run: in this process, on local workers or on a cluster."""

from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from functools import partial
from math import inf

from orchard_core import OutOfTimeError
from orchard_core.errors import Deadline
from orchard_notions.user_code import ISOLATING, ExitAttempt, contained
from orchard_search.running.cluster import on_cluster
from orchard_search.running.workers import Lost, R, T, on_processes


def run_tasks(
    function: Callable[[T, Deadline], R],
    tasks: Sequence[T],
    jobs: int | None,
    scheduler: str | None,
    deadline: Deadline,
    *,
    trusted: bool = False,
) -> Generator[tuple[T, R | Lost]]:
    """Each task with its result, as they finish, until the deadline.

    They run on a Dask cluster or on local processes. With one job and no deadline they run in this
    one, unless `isolation` is asked for and they are not `trusted`.
    """
    with suppress(OutOfTimeError):
        if scheduler and tasks:
            yield from on_cluster(function, tasks, scheduler, deadline)
        elif jobs == 1 and deadline.left == inf and (trusted or not ISOLATING.get()):
            for task in tasks:
                yield task, _in_this_process(partial(function, task, deadline))
        else:
            yield from on_processes(lambda task: function(task, Deadline()), tasks, jobs, deadline)


def _in_this_process(work: Callable[[], R]) -> R | Lost:
    try:
        with contained():
            return work()
    except ExitAttempt as attempt:
        return Lost(str(attempt))
