"""Going through a cell, with the kernel settling what it can and Python seeing only the rest."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from math import ceil, factorial
from typing import Any

from orchard_core import Network
from orchard_core.errors import Deadline, time_limit
from orchard_notions.identity import symmetries
from orchard_notions.language.classes import (
    NetworkClass,
    cell_facts,
    check_meaning,
    hereditary_part,
)
from orchard_notions.universes import BINARY, Universe
from orchard_search import reference
from orchard_search.cells import check_plain, choose_cells, estimated_shapes

PLAIN_SIZE = 5
"""Up to this size the plain enumerator is done before the kernel has loaded."""
MAX_PARTS = 8192
_COMPILED_SHAPES, _PLAIN_SHAPES = 8_000_000, 4_000
"""In a part that takes a few seconds."""
_SLOW_TWINS = {"determined": 4, "_has_non_orchard_rival": 4, "_order_independent": 40}

Values = Mapping[str, Any]


@dataclass(frozen=True)
class Group:
    """Shapes that the kernel's values settle, or else a single shape."""

    witness: Network
    values: Values
    """Those that are known without Python."""
    is_member: bool = False
    """False if only Python can tell whether it is in the class."""
    settled: bool = False
    shapes: int = 1
    labellings: int | None = None
    universe: Universe = BINARY

    @property
    def networks(self) -> int:
        each = self.labellings or factorial(self.values["leaves"]) // symmetries(
            self.witness, self.universe
        )
        return self.shapes * each


@dataclass(frozen=True)
class Sieve:
    """The shapes that may be in a class, with the values of these names where they have twins."""

    member: NetworkClass
    universe: Universe = BINARY
    names: Collection[str] = ()
    settles: Callable[[Values], bool] = lambda values: False
    """Whether these values are all that is needed of a member."""
    pruned_by: Mapping[str, int] | None = field(default=None, kw_only=True)
    """In place of what the class itself requires."""

    def __post_init__(self) -> None:
        check_meaning(self.member.expression, self.universe)

    def is_compiled(self, size: int) -> bool:
        return size > PLAIN_SIZE and self.universe is BINARY

    def needs_python(self) -> bool:
        from orchard_search.kernel.batches import COMPILED

        return not COMPILED.issuperset(self._names)

    def warm_up(self, size: int) -> None:
        """Do once what each worker process would otherwise do for itself."""
        if self.is_compiled(size):
            from orchard_search.kernel.batches import warm_up

            warm_up([*self._names, *self._limits])
        elif size <= PLAIN_SIZE:
            for r in range(size):
                reference.shapes(
                    size - r, r, self.universe, hereditary_part(self.member, self.universe)
                )

    def parts(self, leaves: int, reticulations: int, plain_cases: float = 0) -> int:
        """Into how many to split a cell. `plain_cases` is Python's work on each shape, if any."""
        if not self.is_compiled(leaves + reticulations):
            check_plain(leaves, reticulations, str(self.member), self.universe)
            shapes = estimated_shapes(leaves, reticulations, str(self.member))
            return (
                ceil(shapes * max(1, plain_cases) / _PLAIN_SHAPES) if self.universe is BINARY else 1
            )
        from orchard_search.kernel.batches import probed_shapes

        size: float = _COMPILED_SHAPES / max(
            [_SLOW_TWINS.get(name, 1) for name in self._names] or [1]
        )
        if plain_cases or self.needs_python():
            size = _PLAIN_SHAPES / max(1, plain_cases)
        shapes = estimated_shapes(
            leaves, reticulations, "orchard" if "orchard" in self._limits else "all"
        )
        if shapes > 2 * size and self._limits.keys() - {"orchard"}:
            shapes = min(shapes, probed_shapes(leaves, reticulations, self._limits))
        return min(MAX_PARTS, ceil(shapes / size))

    def sift(
        self,
        leaves: int,
        reticulations: int,
        part: int = 0,
        parts: int = 1,
        deadline: Deadline | None = None,
    ) -> Iterator[Group]:
        """Single shapes in the order of growth, and then the settled groups."""
        choose_cells(leaves, reticulations, None)
        deadline = deadline or Deadline()
        if self.is_compiled(leaves + reticulations):
            yield from self._in_kernel(leaves, reticulations, part, parts, deadline)
            return
        check_plain(leaves, reticulations, str(self.member), self.universe)
        with time_limit(deadline):
            within = hereditary_part(self.member, self.universe)
            listed = reference.shapes(leaves, reticulations, self.universe, within)
        known = cell_facts(leaves, reticulations, self.universe)
        for shape in listed[part::parts]:
            deadline.check()
            yield Group(shape, known, universe=self.universe)

    def members(self, *place: Any) -> Iterator[Group]:
        """`sift`, without the shapes that Python finds to be outside the class."""
        for group in self.sift(*place):
            if group.is_member or self.member(group.witness, self.universe):
                yield group

    def _in_kernel(
        self, n: int, r: int, part: int, parts: int, deadline: Deadline
    ) -> Iterator[Group]:
        import numpy as np

        from orchard_search.kernel.batches import grown, rows_for
        from orchard_search.kernel.growth import as_network

        rows = rows_for(self._names, n, r, self._limits)
        membership: list[bool | None] = []
        is_open = np.zeros(0, bool)
        for batch in grown(n, r, self._limits, part, parts):
            deadline.check()
            found, new = rows.add(batch)
            for row in new:
                membership.append(truth := self.member.expression.settled(row.values))
                is_open = np.append(
                    is_open, truth is None or (truth and not self.settles(row.values))
                )
            for i in np.flatnonzero(is_open[found]):
                deadline.check()
                row, shape = rows[found[i]], as_network(batch.parents[i], batch.facts[i])
                yield Group(
                    shape, row.values, bool(membership[found[i]]), labellings=row.labellings
                )
        for row, truth, was_open in zip(rows.counted(), membership, is_open, strict=True):
            if truth and not was_open:
                yield Group(row.witness, row.values, True, True, row.shapes, row.labellings)

    @property
    def _names(self) -> set[str]:
        return {*self.names, *self.member.names}

    @property
    def _limits(self) -> Mapping[str, int]:
        from orchard_search.kernel.batches import limits_of

        return limits_of(self.member) if self.pruned_by is None else self.pruned_by
