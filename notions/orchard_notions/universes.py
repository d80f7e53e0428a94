"""The kinds of network that a search ranges over."""

from enum import StrEnum

from orchard_core import OrchardError
from orchard_core.errors import unknown_name


class Universe(StrEnum):
    BINARY = "binary"
    SEMI_BINARY = "semi-binary"
    """A reticulation may have more than two parents."""
    NON_BINARY = "non-binary"
    """Any degrees."""
    SEMI_DIRECTED = "semi-directed"
    """Binary and unrooted, each held as one of its rootings."""

    @staticmethod
    def of(name: str | None, semi_binary: bool = False) -> "Universe":
        """From the two arguments that name one in the public functions."""
        if name is not None and name not in list(Universe):
            raise OrchardError(unknown_name("universe", name, Universe))
        if semi_binary and name not in (None, Universe.SEMI_BINARY):
            raise OrchardError(f"the universe cannot be both semi-binary and {name}")
        return Universe(name or ("semi-binary" if semi_binary else "binary"))

    @property
    def many_parents(self) -> bool:
        return self in (Universe.SEMI_BINARY, Universe.NON_BINARY)

    @property
    def stored(self) -> bool | str:
        """In a checkpoint, where the first two have always been a truth value."""
        return {Universe.BINARY: False, Universe.SEMI_BINARY: True}.get(self, self.value)


BINARY, SEMI_BINARY, NON_BINARY, SEMI_DIRECTED = Universe
