"""The code under test, in a process of its own, where a crash or a hang is only a finding."""

import faulthandler
import json
import os
import re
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
from itertools import count
from multiprocessing.connection import Connection
from pickle import PicklingError
from time import monotonic
from typing import IO, Any, NamedTuple

from orchard_core import Network, OrchardError
from orchard_notions.vocabulary.user_code import describe_exception, is_fault, place_of
from orchard_properties.claims.outcomes import HANG, CannotRunError
from orchard_properties.sentences.calls import described
from orchard_search.running.workers import start_process

Subject = Callable[..., Any] | str
"""A Python function, or the command line of a program."""

Question = tuple[Any, ...]
"""The arguments of one call, as plain data."""
Read = Callable[[Any], Any]

MAX_LINE = 2**24
_MAX_CALLS = 20_000
"""To one process. All are kept, and may be stored with a failure."""
_REFUSAL = re.compile(r"""(?i)(\{")?error\b(?!;$)""")
_SAID_BYTES, _SAID_LINES = 2000, 8
_UNREADABLE = "an answer that cannot be read"
_MAX_FRAMES = 2**31 - 1
# Outlives us just long enough to kill a process group, however we end: its input closes then.
_WATCHDOG = "import os, sys; sys.stdin.read(); os.killpg(int(sys.argv[1]), 9)"


class Reply(NamedTuple):
    answer: Any = None
    fault: str = ""
    """What it did instead of answering."""
    symptom: str = ""
    """The kind of fault, without what depends on the question."""
    said: str = ""
    """The end of what it wrote to standard error."""
    is_refusal: bool = False
    """Whether it said, in an orderly way, that it has no answer."""
    has_ended: bool = False
    """Whether its process is gone. A program may refuse by exiting."""
    changed_argument: bool = False


class Process(ABC):
    """Started when it is first asked, and again after each crash or hang."""

    watched = False
    """Whether a change to its arguments is a fault."""

    def __init__(self, subject: Subject, read: Read, timeout: float) -> None:
        self.subject, self.read, self.timeout = subject, read, timeout
        self.history: list[Question] = []
        """What it has been asked since it started, on which its next answer may depend."""
        self._resources: ExitStack | None = None
        self._owner = os.getpid()
        self._start_up: float | None = None
        """The least time that a first answer has taken."""

    @property
    def title(self) -> str:
        """As Python would name it."""
        subject = self.subject
        return (
            repr(subject) if isinstance(subject, str) else getattr(subject, "__name__", "function")
        )

    def ask(self, arguments: Question, share: float = 1) -> Reply:
        """It waits for this share of the timeout, and for the usual start-up."""
        sys.audit("orchard.outside")  # see `provenance`
        if len(self.history) >= _MAX_CALLS:
            self.close()
        if self._resources is None or self._owner != os.getpid():  # a forked worker starts its own
            self._resources, self._owner, self.history = ExitStack(), os.getpid(), []
            self._start(self._resources)
        is_first, began = not self.history, monotonic()
        seconds = min(self.timeout, share * self.timeout + is_first * (self._start_up or 0))
        self.history.append(arguments)
        if not (reply := self._exchange(arguments, seconds)):
            reply = Reply(None, f"hung: it gave no answer within {self.timeout:g} s", HANG)
        elif is_first:
            self._start_up = min(monotonic() - began, self._start_up or seconds)
        if reply.has_ended or (reply.fault and not reply.is_refusal):
            self.close()
        return reply

    def close(self) -> None:
        resources, self._resources = self._resources, None
        if resources and self._owner == os.getpid():
            resources.close()

    def read_back(self, argument: dict[Any, Any] | str, kind: type[Network]) -> Network:
        """The network in an argument as it arrives, by the core's readers and not the gate's."""
        if isinstance(argument, str):
            return kind.from_newick(argument)
        return kind.from_networkx(_as_digraph(argument))

    @abstractmethod
    def _start(self, resources: ExitStack) -> None: ...

    @abstractmethod
    def _exchange(self, arguments: Question, seconds: float) -> Reply | None:
        """None if there is no answer in time."""


class Program(Process):
    """One line in and one line out for each case."""

    def __init__(self, command: str, read: Read, timeout: float) -> None:
        super().__init__(command, read, timeout)
        self._is_known_to_start = False
        try:
            self.words = shlex.split(command)
        except ValueError as error:
            raise OrchardError(f"cannot read the command {command!r}: {error}") from None
        if not self.words:
            raise OrchardError("the command is empty")

    def read_back(self, argument: dict[Any, Any] | str, kind: type[Network]) -> Network:
        line = as_line((argument,))
        return super().read_back(line if isinstance(argument, str) else json.loads(line), kind)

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

    def _exchange(self, arguments: Question, seconds: float) -> Reply | None:
        child, lines = self._child, []
        start = os.fstat(self._errors.fileno()).st_size if len(self.history) > 1 else 0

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
        if any(lines):
            self._is_known_to_start = True
            line = lines[0].decode(errors="replace").strip()
            if _REFUSAL.match(line):
                fault = f"refused: {line:.300}"
                return Reply(None, fault, "refused", self._said(start), is_refusal=True)
            reply = read_reply(line, self.read)
            # Any other message in place of an answer is a refusal too. A wrong network is none.
            is_message = bool(reply.fault) and not line.startswith(("(", "[", "{"))
            return reply._replace(said=self._said(start), is_refusal=is_message or line == "null")
        fault = f"crashed: {self._ending()}"
        is_refusal = (child.returncode or 0) > 0
        reply = Reply(None, fault, fault, self._said(start), is_refusal, has_ended=True)
        if not self._is_known_to_start:
            self._check_that_it_starts()
        return reply

    def _ending(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(self.timeout)
        return _status(self._child.returncode)

    def _said(self, start: int) -> str:
        # Without seeking, as the program writes at the same position.
        end = os.fstat(self._errors.fileno()).st_size
        tail = os.pread(self._errors.fileno(), _SAID_BYTES, max(start, end - _SAID_BYTES))
        return "\n".join(tail.decode(errors="replace").strip().splitlines()[-_SAID_LINES:])

    def _check_that_it_starts(self) -> None:
        """A program that fails with no input at all is broken, and no network is to blame."""
        self.close()
        with ExitStack() as resources:
            self._start(resources)
            assert self._child.stdin
            self._child.stdin.close()
            ending = "\n".join([self._ending(), self._said(0)]).strip()
            if self._child.returncode:
                raise CannotRunError(f"cannot start {shlex.join(self.words)!r}: {ending}")


class Function(Process):
    def __init__(
        self, function: Callable[..., Any], read: Read, timeout: float, watched: bool = False
    ) -> None:
        super().__init__(function, read, timeout)
        self.watched, self.call = watched, partial(_call, function, read, watched)
        self._frames = sys.getrecursionlimit()  # now, as Hypothesis raises it while it draws

    def _start(self, resources: ExitStack) -> None:
        self._pipe, self._child = start_process(partial(_serve, self.call, self._frames))
        resources.callback(self._child.join)
        resources.callback(self._child.kill)
        resources.callback(self._pipe.close)
        try:
            self._pipe.recv()  # by now it leads a process group
        except EOFError:
            raise CannotRunError("cannot start a process for the function") from None
        _guard_group(self._child.pid or 0, resources)

    def _exchange(self, arguments: Question, seconds: float) -> Reply | None:
        try:
            self._pipe.send(arguments)
            return self._pipe.recv() if self._pipe.poll(seconds) else None
        except (EOFError, OSError):
            self._child.join(seconds)
            fault = f"crashed: {_status(self._child.exitcode)}"
            return Reply(None, fault, fault)


class InProcess(Function):
    """With no guard, so that a fuzzer can follow it."""

    def _start(self, resources: ExitStack) -> None:
        pass

    def _exchange(self, arguments: Question, seconds: float) -> Reply:
        return self.call(arguments)


def _serve(call: Callable[[Question], Reply], frames: int, pipe: Connection) -> None:
    if hasattr(os, "setsid"):
        os.setsid()
    os.dup2(2, 1)  # what the function prints must not spoil the results
    faulthandler.disable()
    _leave_room_for(frames)
    with suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            reply = call(pipe.recv())
            try:
                pipe.send(reply)
            except (PicklingError, TypeError, AttributeError, RecursionError):
                fault = f"answered {described(reply.answer)}, which is no plain value"
                pipe.send(Reply(None, fault, _UNREADABLE))


def _leave_room_for(frames: int) -> None:
    """Let calls from here go this deep, however many frames the process has inherited.

    Otherwise whether a function hits the recursion limit would depend on which stage started it.
    """
    for depth in count(1):
        with suppress(RecursionError):  # Python refuses a limit that it is already past
            sys.setrecursionlimit(depth)
            sys.setrecursionlimit(min(depth + frames, _MAX_FRAMES))
            return


def _call(function: Callable[..., Any], read: Read, watched: bool, arguments: Question) -> Reply:
    values = [_as_digraph(x) if isinstance(x, dict) else deepcopy(x) for x in arguments]
    before = deepcopy(list(map(_state, values))) if watched else []
    try:
        answer = function(*values)
        if isinstance(answer, Iterator):
            answer = list(answer)
    except BaseException as error:
        if not is_fault(error):
            raise
        orderly = not isinstance(error, RecursionError | MemoryError)
        # Stack and memory run out at any line.
        symptom = type(error).__name__ + place_of(error) * orderly
        return Reply(None, f"raised {describe_exception(error)}", symptom, is_refusal=orderly)
    for number, (state, value) in enumerate(zip(before, values, strict=False), 1):
        if state != _state(value):
            fault = f"changed its argument number {number}"
            return Reply(None, fault, fault, changed_argument=True)
    return read_reply(answer, read)._replace(is_refusal=answer is None)


def _state(value: Any) -> Any:
    """All that a caller can see of an argument, order included."""
    if not hasattr(value, "edges"):
        return value
    return value.graph, list(value.nodes(data=True)), list(value.edges(data=True))


def read_reply(answer: Any, read: Read) -> Reply:
    try:
        return Reply(read(answer))
    except Exception as error:  # any object at all may have come back
        fault = f"answered {described(answer)}, which cannot be right: {error}"
        return Reply(None, fault, _UNREADABLE)


def as_line(arguments: Question) -> str:
    """Arguments between tabs: text as it is, and anything else as JSON."""

    def field(value: Any) -> str:
        if isinstance(value, dict):
            name = _names_as_text(value)
            value = {
                name[u]: {name[v]: below[v] for v in below}
                if isinstance(below, dict)
                else [name[v] for v in below]
                for u, below in value.items()
            }
        elif isinstance(value, list | tuple) and isinstance(graph := arguments[0], dict):
            name = _names_as_text(graph)
            value = [name.get(v, v) for v in value]  # an arc, or some leaves
        return value if isinstance(value, str) else json.dumps(value)

    return "\t".join(map(field, arguments))


def _names_as_text(graph: dict[Any, Any]) -> dict[Any, str]:
    """JSON's keys are text, so an inner vertex 3 gives way to a leaf "3"."""
    names = {v: str(v) for u in graph for v in (u, *graph[u]) if not graph.get(v)}
    taken = set(names.values())
    for vertex in filter(graph.get, graph):
        name = str(vertex)
        while name in taken:
            name += "_"
        names[vertex] = name
        taken.add(name)
    return names


def _as_digraph(children: dict[Any, Any]) -> Any:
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
