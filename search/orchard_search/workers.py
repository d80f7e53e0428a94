"""Running tasks on workers that may die, and that can be stopped at once."""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from math import inf
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeVar

from orchard_core import OrchardError, OutOfTimeError
from orchard_core.errors import Deadline
from orchard_search.shipping import Parcel, pack, unpack
from orchard_search.user_code import ExitAttempt, contained

T = TypeVar("T")
R = TypeVar("R")

START_METHOD = "fork" if sys.platform == "linux" else "spawn"
ATTEMPTS = 3
"""A task whose worker dies this often is given up."""
_isolating = ContextVar("isolating", default=False)


@dataclass(frozen=True)
class Lost:
    """Stands in for the result of a task that could not be finished."""

    reason: str


class ClusterLostError(OrchardError):
    """A cluster has gone in the middle of a run. What it finished still stands."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


@contextmanager
def isolation() -> Iterator[None]:
    """Use a worker even for one job, so that no crash in users' code sets the exit status."""
    token = _isolating.set(True)
    try:
        yield
    finally:
        _isolating.reset(token)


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
            from orchard_search.cluster import on_cluster

            yield from on_cluster(function, tasks, scheduler, deadline)
        elif jobs == 1 and deadline.left == inf and (trusted or not _isolating.get()):
            for task in tasks:
                yield task, _in_this_process(partial(function, task, deadline))
        else:
            yield from _on_processes(lambda task: function(task, Deadline()), tasks, jobs, deadline)


def _in_this_process(work: Callable[[], R]) -> R | Lost:
    try:
        with contained():
            return work()
    except ExitAttempt as attempt:
        return Lost(str(attempt))


def _on_processes(
    function: Callable[[T], R], tasks: Sequence[T], jobs: int | None, deadline: Deadline
) -> Generator[tuple[T, R | Lost]]:
    """Closing the generator kills the workers. They leave by themselves if this process dies."""
    waiting = deque(range(len(tasks)))
    deaths: Counter[int] = Counter()
    workers: dict[Connection, BaseProcess] = {}
    busy: dict[Connection, int] = {}
    try:
        while (waiting or busy) and deadline.left:
            while waiting and len(busy) < (jobs or available_cores()):
                pipe = next((pipe for pipe in workers if pipe not in busy), None)
                if pipe is None:
                    pipe, worker = start_process(partial(_serve, function, tasks))
                    workers[pipe] = worker
                busy[pipe] = waiting.popleft()
                with suppress(OSError):  # a dead worker shows when its answer is read
                    pipe.send(busy[pipe])
            ready = wait(list(busy), min(deadline.left, 60))
            for pipe in [pipe for pipe in busy if pipe in ready]:
                number = busy.pop(pipe)
                try:
                    result = pipe.recv()
                except (EOFError, OSError):
                    status = _stop(pipe, workers.pop(pipe))
                    deaths[number] += 1
                    if deaths[number] < ATTEMPTS:
                        waiting.appendleft(number)
                        continue
                    result = Lost(f"its worker died {ATTEMPTS} times, last with status {status}")
                if isinstance(result, Exception):
                    raise result
                yield tasks[number], result
    finally:
        for pipe, process in workers.items():
            _stop(pipe, process)


def _stop(pipe: Connection, process: BaseProcess) -> int | None:
    process.kill()
    process.join()
    pipe.close()
    return process.exitcode


def _serve(function: Callable[[T], R], tasks: Sequence[T], pipe: Connection) -> None:
    leave_with_parent()
    os.dup2(2, 1)  # what a task or its children print must not spoil the results
    sys.stdout = sys.stderr
    with suppress(EOFError, OSError):
        while True:
            task = tasks[pipe.recv()]
            result: R | Exception
            try:
                result = function(task)
            except OrchardError as error:
                result = error
            except Exception:
                result = RuntimeError(f"a worker failed:\n{traceback.format_exc()}")
            sys.stdout.flush()
            pipe.send(result)


def start_process(target: Callable[[Connection], None]) -> tuple[Connection, BaseProcess]:
    """Run any function, closures too, in a child. It gets the other end of the pipe."""
    process: BaseProcess
    ours, theirs = multiprocessing.Pipe()
    if START_METHOD == "fork":
        process = multiprocessing.get_context("fork").Process(target=target, args=(theirs,))
    else:
        arguments = pack(target), theirs
        process = multiprocessing.get_context("spawn").Process(target=_run_packed, args=arguments)
    process.start()
    theirs.close()
    return ours, process


def _run_packed(target: Parcel, pipe: Connection) -> None:
    unpack(target)(pipe)


def leave_with_parent() -> None:
    """In a child: leave Ctrl-C to the parent, and end when it does, however it ends."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
