"""The code under test, in a process of its own, where a crash or a hang is only a finding."""

import faulthandler
import json
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from copy import deepcopy
from functools import partial
from multiprocessing.connection import Connection
from typing import IO, Any, NamedTuple

from orchard_core import OrchardError
from orchard_notions.user_code import describe_exception, is_fault
from orchard_properties.claims.declaring import CannotRunError
from orchard_search.running.workers import start_process

Subject = Callable[..., Any] | str
"""A Python function, or the command line of a program."""

MAX_LINE = 2**24
# Outlives us just long enough to kill a process group, however we end: its input closes then.
_WATCHDOG = "import os, sys; sys.stdin.read(); os.killpg(int(sys.argv[1]), 9)"


class Reply(NamedTuple):
    answer: Any = None
    fault: str = ""
    """What it did instead of answering."""


class Process(ABC):
    """Started when it is first asked, and again after each crash or hang."""

    def __init__(self, read: Callable[[Any], Any], timeout: float) -> None:
        self.read, self.timeout = read, timeout
        self._resources: ExitStack | None = None
        self._owner = os.getpid()

    def ask(self, arguments: tuple[Any, ...]) -> Reply:
        sys.audit("orchard.outside")  # see `provenance`
        if self._resources is None or self._owner != os.getpid():  # a forked worker starts its own
            self._resources, self._owner = ExitStack(), os.getpid()
            self._start(self._resources)
        reply = self._exchange(arguments, self.timeout)
        reply = reply or Reply(fault=f"hung: it gave no answer within {self.timeout:g} s")
        if reply.fault and not reply.fault.startswith("raised"):
            self.close()
        return reply

    def close(self) -> None:
        resources, self._resources = self._resources, None
        if resources and self._owner == os.getpid():
            resources.close()

    @abstractmethod
    def _start(self, resources: ExitStack) -> None: ...

    @abstractmethod
    def _exchange(self, arguments: tuple[Any, ...], seconds: float) -> Reply | None:
        """None if there is no answer in time."""


class Program(Process):
    """One line in and one line out for each case."""

    def __init__(self, command: str, read: Callable[[Any], Any], timeout: float) -> None:
        super().__init__(read, timeout)
        self._is_known_to_start = False
        try:
            self.words = shlex.split(command)
        except ValueError as error:
            raise OrchardError(f"cannot read the command {command!r}: {error}") from None
        if not self.words:
            raise OrchardError("the command is empty")

    def _start(self, resources: ExitStack) -> None:
        self._errors: IO[bytes] = resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        try:
            self._child = subprocess.Popen(
                self.words,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                start_new_session=True,
            )
        except OSError as error:
            self._resources = None
            raise CannotRunError(f"cannot start {self.words[0]!r}: {error.strerror}") from None
        resources.enter_context(suppress(BrokenPipeError))
        resources.enter_context(self._child)
        resources.callback(self._child.kill)
        _guard_group(self._child.pid, resources)

    def _exchange(self, arguments: tuple[Any, ...], seconds: float) -> Reply | None:
        child, lines = self._child, []

        def talk() -> None:
            assert child.stdin
            assert child.stdout
            with suppress(OSError, ValueError):
                child.stdin.write(as_line(arguments).encode() + b"\n")
                child.stdin.flush()
                lines.append(child.stdout.readline(MAX_LINE))

        thread = threading.Thread(target=talk, daemon=True)
        thread.start()
        thread.join(seconds)
        if thread.is_alive():
            return None
        if not any(lines):
            fault = f"crashed: {self._ending()}"
            if not self._is_known_to_start:
                self._check_that_it_starts()
            return Reply(fault=fault)
        self._is_known_to_start = True
        return read_reply(lines[0].decode(errors="replace").strip(), self.read)

    def _ending(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(self.timeout)
        self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - 300))
        said = self._errors.read().decode(errors="replace").strip().splitlines()[-1:]
        return "; ".join([_status(self._child.returncode), *said])

    def _check_that_it_starts(self) -> None:
        """A program that fails with no input at all is broken, and no network is to blame."""
        self.close()
        with ExitStack() as resources:
            self._start(resources)
            assert self._child.stdin
            self._child.stdin.close()
            ending = self._ending()
            if self._child.returncode:
                raise CannotRunError(f"cannot start {shlex.join(self.words)!r}: {ending}")


class Function(Process):
    def __init__(
        self, function: Callable[..., Any], read: Callable[[Any], Any], timeout: float
    ) -> None:
        super().__init__(read, timeout)
        self.function = function

    def _start(self, resources: ExitStack) -> None:
        self._pipe, self._child = start_process(partial(_serve, self.function, self.read))
        resources.callback(self._child.join)
        resources.callback(self._child.kill)
        resources.callback(self._pipe.close)
        try:
            self._pipe.recv()  # by now it leads a process group
        except EOFError:
            raise CannotRunError("cannot start a process for the function") from None
        _guard_group(self._child.pid or 0, resources)

    def _exchange(self, arguments: tuple[Any, ...], seconds: float) -> Reply | None:
        try:
            self._pipe.send(arguments)
            return self._pipe.recv() if self._pipe.poll(seconds) else None
        except (EOFError, OSError):
            self._child.join(seconds)
            return Reply(fault=f"crashed: {_status(self._child.exitcode)}")


def _serve(function: Callable[..., Any], read: Callable[[Any], Any], pipe: Connection) -> None:
    if hasattr(os, "setsid"):
        os.setsid()
    os.dup2(2, 1)  # what the function prints must not spoil the results
    faulthandler.disable()
    with suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            pipe.send(call(function, read, pipe.recv()))


def call(
    function: Callable[..., Any], read: Callable[[Any], Any], arguments: tuple[Any, ...]
) -> Reply:
    values = [
        _as_digraph(value) if isinstance(value, dict) else deepcopy(value) for value in arguments
    ]
    try:
        answer = function(*values)
        if isinstance(answer, Iterator):
            answer = list(answer)
    except BaseException as error:
        if not is_fault(error):
            raise
        return Reply(fault=f"raised {describe_exception(error)}")
    return read_reply(answer, read)


def read_reply(answer: Any, read: Callable[[Any], Any]) -> Reply:
    try:
        return Reply(read(answer))
    except Exception as error:  # any object at all may have come back
        return Reply(fault=f"answered {answer!r:.300}, which cannot be right: {error}")


def as_line(arguments: tuple[Any, ...]) -> str:
    """Arguments between tabs: text as it is, and anything else as JSON."""

    def field(value: Any) -> str:
        if isinstance(value, dict):
            value = {str(u): list(map(str, below)) for u, below in value.items()}
        return value if isinstance(value, str) else json.dumps(value)

    return "\t".join(map(field, arguments))


def _as_digraph(children: dict[Any, list[Any]]) -> Any:
    import networkx as nx

    graph: nx.DiGraph[Any] = nx.DiGraph(children)
    graph.add_nodes_from((v, {"label": v}) for v, below in children.items() if not below)
    return graph


def _status(code: int | None) -> str:
    if code is None:
        return "it closed its output"
    return (
        f"it exited with status {code}"
        if code >= 0
        else f"it was killed by signal {-code} ({signal.strsignal(-code)})"
    )


def _guard_group(group: int, resources: ExitStack) -> None:
    """See to it that this process group ends with `resources`, or with us."""
    if hasattr(os, "killpg"):
        command = [sys.executable, "-I", "-S", "-c", _WATCHDOG, str(group)]
        quiet = subprocess.DEVNULL
        watchdog = resources.enter_context(
            subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, start_new_session=True
            )
        )
        resources.callback(watchdog.kill)
        resources.callback(_kill_group, group)


def _kill_group(group: int) -> None:
    with suppress(OSError):
        os.killpg(group, signal.SIGKILL)
