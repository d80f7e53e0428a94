"""Saved work counts only for the code that did it.

A record is tied to three things: the `fingerprint` of the code in memory, the files of every
module that was loaded when the work ended, and every other file or folder that it read.
"""

import hashlib
import json
import os
import re
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from importlib.util import source_from_cache
from pathlib import Path
from time import time_ns
from typing import Any, Generic, NamedTuple, TypeVar
from uuid import uuid4

from orchard_core.errors import Deadline
from orchard_notions.user_code import is_installed, locations
from orchard_search.running.checkpoints import Checkpoint

T = TypeVar("T")
R = TypeVar("R")

_OUTSIDE = "subprocess.Popen os.system os.exec os.spawn os.posix_spawn os.fork socket.connect"
_OUTSIDE_EVENTS = {*_OUTSIDE.split(), "orchard.outside"}
_NOT_THE_TASKS = __name__.partition(".")[0] + ".kernel", "distributed.gc"
"""Loading the kernel reads its cache, and Dask measures memory in any thread that collects."""


class Sources(NamedTuple):
    """What some work rested on, in terms that mean the same on another machine."""

    modules: tuple[tuple[str, str, tuple[str, ...]], ...]
    """Each top-level module: its name, where it was, and its loaded files from there."""
    files: tuple[str, ...]
    outside: bool
    """Whether it asked another process, whose code cannot be seen."""


@dataclass
class _Seen:
    files: set[str] = field(default_factory=set)
    outside: bool = False


_watching: ContextVar[_Seen | None] = ContextVar("watching", default=None)
_seen_in_run: dict[str, _Seen] = {}


@dataclass(frozen=True)
class Watched(Generic[T, R]):
    """A task's function, which then also gives its `Sources`."""

    function: Callable[[T, Deadline], R]
    run: str
    """A worker's tasks of one run share what was seen, as the first may read a file for all."""

    def __call__(self, task: T, deadline: Deadline) -> tuple[R, Sources | None]:
        if not self.run:
            return self.function(task, deadline), None
        if not _seen_in_run:
            sys.addaudithook(_audit)
        seen = _seen_in_run.setdefault(self.run, _Seen())
        token = _watching.set(seen)
        try:
            result = self.function(task, deadline)
        finally:
            _watching.reset(token)
        return result, _sources(seen)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    reads = event in ("open", "sqlite3.connect", "ctypes.dlopen", "os.listdir", "os.scandir")
    if not (reads or event in _OUTSIDE_EVENTS) or not (seen := _watching.get()):
        return
    frame: Any = sys._getframe(1)
    if event == "os.listdir" and "importlib" in frame.f_code.co_filename:
        return  # what an import finds is among the modules
    while frame:
        if str(frame.f_globals.get("__name__")).startswith(_NOT_THE_TASKS):
            return
        frame = frame.f_back
    if not reads:
        seen.outside = True
    elif isinstance(arguments[0], str | bytes | os.PathLike) and not (
        event == "open" and arguments[2] & os.O_WRONLY
    ):
        path = os.fsdecode(arguments[0])
        with suppress(ValueError):
            path = source_from_cache(path)
        seen.files.add(path)


def _sources(seen: _Seen) -> Sources:
    loaded: dict[str, set[str]] = {}
    for name, module in list(sys.modules.items()):
        top, file = name.partition(".")[0], getattr(module, "__dict__", {}).get("__file__")
        # What a task uses of the main script is in its fingerprint.
        if isinstance(file, str) and top not in ("__main__", "__mp_main__"):
            loaded.setdefault(top, set()).add(os.path.abspath(file))
    modules = []
    for top, files in sorted(loaded.items()):
        place = next(iter(locations(top)), "/")
        if not (top in sys.stdlib_module_names and is_installed(place)):
            modules.append((top, place, tuple(sorted(os.path.relpath(f, place) for f in files))))
    imported = set().union(*loaded.values())
    read = (f for f in seen.files if not is_installed(f) and os.path.abspath(f) not in imported)
    return Sources(tuple(modules), tuple(sorted(read)), seen.outside)


class Ledger:
    """The records of a checkpoint that are tied to their code. Others stay in it, unused."""

    def __init__(self, checkpoint: Checkpoint) -> None:
        self.checkpoint = checkpoint
        self.run = uuid4().hex
        self._started = time_ns()
        self._digests: dict[str, str] = {}

    def get(self, key: list[Any], code: str | None) -> Any:
        """The record made by code with this fingerprint and by today's files, or else None."""
        found = (self.checkpoint.records.get(json.dumps([*key, code, s])) for s in self._current)
        return next(filter(None, found), None)

    def note_on(self, key: list[Any]) -> list[str]:
        """What to say of work that `get` did not find."""
        stale = json.dumps(key) in self._keys
        return ["work in the checkpoint is not tied to today's code, and is done again"] * stale

    def record(self, key: list[Any], code: str | None, sources: Sources, value: Any) -> list[str]:
        """Save a value. Gives a note if no later run will be able to use it."""
        if obstacle := self._obstacle(code, sources):
            return [f"the checkpoint cannot spare this work next time: {obstacle}"]
        name = self._name(sources.modules, sources.files)
        if f"sources {name}" not in self.checkpoint.records:
            self.checkpoint.record(f"sources {name}", [sources.modules, sources.files])
        self.checkpoint.record(json.dumps([*key, code, name]), value)
        return []

    def _obstacle(self, code: str | None, sources: Sources) -> str:
        if code is None:
            return "its code holds a value that cannot be compared from run to run"
        if sources.outside:
            return "it calls on another process, whose code could change unseen"
        paths = _paths(sources.modules, sources.files)
        if changed := next((p for p in paths if _changed_at(p) >= self._started), None):
            return f"{changed} has changed during the run"
        for top, place, _ in sources.modules:
            if not (locations(top) or os.path.exists(place)):
                return f"only the workers have the module {top}"
        return ""

    @cached_property
    def _current(self) -> list[str]:
        """The names of the stored sources whose files are as they were."""
        return [
            name
            for key, value in self.checkpoint.records.items()
            if key.startswith("sources ") and (name := key.split()[1]) == self._name(*value)
        ]

    @cached_property
    def _keys(self) -> set[str]:
        # Older files have a digest in place of null, and no code or sources at the end.
        texts = (re.sub(r'"[^"]* in files \w+"', "null", key) for key in self.checkpoint.records)
        keys = (json.loads(text) for text in texts if text.startswith("["))
        return {json.dumps(key[:-2] if isinstance(key[-1], str) else key) for key in keys}

    def _name(self, modules: Iterable[Any], files: Iterable[str]) -> str:
        paths = _paths(modules, files)
        for path in paths:
            if path not in self._digests:
                self._digests[path] = _digest(path)
        text = json.dumps([[top for top, *_ in modules], files, [self._digests[p] for p in paths]])
        return hashlib.sha256(text.encode()).hexdigest()[:16]


def _paths(modules: Iterable[Any], files: Iterable[str]) -> list[str]:
    """Modules are looked up by name, as an import would be, and failing that where they were."""
    paths = list(files)
    for top, place, loaded in modules:
        here = next(iter(locations(top)), place)
        paths += [os.path.normpath(os.path.join(here, file)) for file in loaded]
    return paths


def _changed_at(path: str) -> int:
    try:
        return os.stat(path).st_ctime_ns
    except OSError:
        return 0


def _digest(path: str) -> str:
    with suppress(OSError):
        if Path(path).is_dir():
            return repr(sorted(os.listdir(path)))
        if Path(path).is_file():
            with open(path, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return "no file"
