"""Compilation, and a cache of compiled code that does not need a writable install."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache

F = TypeVar("F", bound=Callable[..., Any])

# No kernel allocates, so arrays need no reference counts, which would cost time in every call.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}


def compiled(function: F) -> F:
    """A part of a kernel. It is cached within the kernels that call it."""
    return cast(F, numba.njit(function, forceinline=True, **_OPTIONS))


def kernel(function: F) -> F:
    """A compiled function that Python calls."""
    dispatcher: Any = numba.njit(function, **_OPTIONS)
    if folder := _cache_folder():
        config: Any = numba.config
        previous, config.CACHE_DIR = config.CACHE_DIR, folder
        try:
            dispatcher._cache = _Cache(function)  # type: ignore[no-untyped-call]
        finally:
            config.CACHE_DIR = previous
    return cast(F, dispatcher)


class _Cache(FunctionCache):
    """A cache that cannot be read or written only costs a compilation."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)  # type: ignore[no-untyped-call]
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()  # type: ignore[no-untyped-call]
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]


@cache
def _cache_folder() -> str:
    # Numba would miss a change to a function in another file, so the folder is named by them all.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    name = hashlib.sha256(sources).hexdigest()[:16]
    user = os.getuid() if hasattr(os, "getuid") else 0
    for base in (
        os.environ.get("NUMBA_CACHE_DIR"),
        os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"),
        tempfile.gettempdir(),
    ):
        if base and os.path.isabs(base):
            with suppress(OSError):
                folder = Path(base, f"orchard-harness-{user}")
                folder.mkdir(0o700, parents=True, exist_ok=True)
                if folder.stat().st_uid == user:  # cached code is run, so it must be the user's own
                    tempfile.TemporaryFile(dir=folder).close()
                    return str(folder / name)
    return ""


class _Announcer(event.Listener):
    said = False

    def on_start(self, event: object) -> None:
        if not _Announcer.said:
            _Announcer.said = True
            print("Compiling the search kernel; later runs use the cached code.", file=sys.stderr)

    def on_end(self, event: object) -> None:
        pass


@contextmanager
def announcing() -> Iterator[None]:
    """Say so if anything has to be compiled."""
    with event.install_listener("numba:compile", _Announcer()):
        yield
