"""Running tasks on workers that may die, and that can be stopped at once."""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeVar

from orchard_core import OrchardError
from orchard_core.errors import Deadline

T = TypeVar("T")
R = TypeVar("R")

START_METHOD = "fork" if sys.platform == "linux" else "spawn"
ATTEMPTS = 3
"""A task whose worker dies this often is given up."""


@dataclass(frozen=True)
class Lost:
    """Stands in for the result of a task that could not be finished."""

    reason: str


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def on_processes(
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
        from orchard_search.running.shipping import pack, run_packed

        arguments = pack(target), theirs
        process = multiprocessing.get_context("spawn").Process(target=run_packed, args=arguments)
    process.start()
    theirs.close()
    return ours, process


def leave_with_parent() -> None:
    """In a child: leave Ctrl-C to the parent, and end when it does, however it ends."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
