"""Users' Python: loading a file or a function, and keeping it from spoiling the run."""

import hashlib
import importlib.util
import os
import site
import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from functools import cache, reduce
from pathlib import Path
from threading import Event
from types import ModuleType
from typing import Any, NoReturn

from orchard_core import OrchardError
from orchard_core.errors import TimeIsUp, unknown_name

PACKAGES = (
    "orchard_core",
    "orchard_notions",
    "orchard_strategies",
    "orchard_search",
    "orchard_properties",
    "orchard_reports",
    "orchard_cli",
)
ISOLATING = ContextVar("isolating", default=False)
USED = Event()
"""Whether this process has loaded any users' code."""


class ExitAttempt(BaseException):
    """Raised in place of `os._exit`, which would let the code under test set our exit status."""


@contextmanager
def contained() -> Iterator[None]:
    """Run users' code in this process, with what it prints on standard error, and no way out."""
    leave, process = os._exit, os.getpid()

    def refuse(status: int) -> NoReturn:
        if os.getpid() != process:  # a child, which may have kept this function
            leave(status)
        raise ExitAttempt(f"it called os._exit({status})")

    os._exit = refuse
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os._exit = leave


def is_fault(error: BaseException) -> bool:
    """Whether users' code is to blame. That includes `SystemExit` and pytest's outcomes."""
    return not isinstance(error, KeyboardInterrupt | ExitAttempt | TimeIsUp)


def load_file(path: Path) -> ModuleType:
    """Run a Python file as a module. As with a script, it can import the files beside it."""
    if not path.is_file():
        raise OrchardError(f"{path}: there is no such file")
    name = "orchard_user_" + hashlib.sha256(bytes(path.resolve())).hexdigest()[:12]
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    sys.path.append(str(path.resolve().parent))
    with _loading(f"cannot load {path}", str(path)):
        # From the source: Python's cache of bytecode misses an edit made within a second.
        exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    return module


def load_function(reference: str) -> Callable[..., Any]:
    """The function named by "file.py:name" or "package.module:name"."""
    place, _, name = reference.rpartition(":")
    if not place or not name:
        raise OrchardError(f"{reference!r} is not of the form file.py:name or module:name")
    if place.endswith(".py"):
        module = load_file(Path(place))
    else:
        sys.path.insert(0, "")  # as `python -m` does
        with _loading(f"cannot import {place}"):
            module = importlib.import_module(place)
    try:
        function: object = reduce(getattr, name.split("."), module)
    except AttributeError:
        public = [key for key, value in vars(module).items() if callable(value) and key[0] != "_"]
        raise OrchardError(f"{place}: {unknown_name('function', name, public)}") from None
    if not callable(function):
        raise OrchardError(f"{reference} is not a function")
    return function


@contextmanager
def _loading(failure: str, file: str | None = None) -> Iterator[None]:
    USED.set()
    try:
        with contained():
            yield
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        raise OrchardError(f"{failure}: {describe_exception(error, file)}") from None


def describe_exception(error: BaseException, file: str | None = None) -> str:
    """An exception in a line, with its place."""
    return f"{type(error).__name__}: {error}".rstrip(": ") + place_of(error, file)


def place_of(error: BaseException, file: str | None = None) -> str:
    """The last place that an exception passed: in `file`, if one is given."""
    passed = traceback.extract_tb(error.__traceback__)
    frames = [
        frame for frame in passed if file in (None, frame.filename) and frame.filename[0] != "<"
    ]
    return f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""


def is_users_module(name: str | None) -> bool:
    """Whether a module is neither Python's, nor ours, nor an installed package."""
    top = (name or "").partition(".")[0]
    if top in PACKAGES:
        return False
    places = locations(top)
    return not all(map(is_installed, places)) if places else top not in sys.stdlib_module_names


def locations(name: str) -> list[str]:
    """The file of a top-level module or the folders of a package, found without importing it."""
    if module := sys.modules.get(name):
        folders, file = vars(module).get("__path__"), vars(module).get("__file__")
    elif name.isidentifier() and (spec := importlib.util.find_spec(name)):
        folders, file = spec.submodule_search_locations, spec.has_location and spec.origin
    else:
        return []
    return [os.path.abspath(place) for place in folders or [file] if place]


def is_installed(path: str) -> bool:
    return os.path.abspath(path).startswith(_installed_folders())


@cache
def _installed_folders() -> tuple[str, ...]:
    folders = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]
    folders += [*site.getsitepackages(), site.getusersitepackages()]
    return tuple(os.path.join(folder, "") for folder in folders)


@contextmanager
def isolation() -> Iterator[None]:
    """Use a worker even for one job, so that no crash in users' code sets the exit status."""
    token = ISOLATING.set(True)
    try:
        yield
    finally:
        ISOLATING.reset(token)
