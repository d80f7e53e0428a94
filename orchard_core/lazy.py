"""Packages whose names load on first use, so that a command pays only for what it needs."""

from collections.abc import Callable, Collection
from importlib import import_module


def on_first_use(package: str, names: Collection[str], *homes: str) -> Callable[[str], object]:
    """A package's `__getattr__`, which looks for its names in these modules in turn."""

    def get(name: str) -> object:
        for home in homes if name in names else ():
            if name in (found := vars(import_module(home, package))):
                return found[name]
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return get
