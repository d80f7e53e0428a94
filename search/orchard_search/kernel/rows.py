"""Shapes sorted by the values of some notions, so that Python need judge each row only once."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import factorial
from typing import Any

import numpy as np

from orchard_core import Network
from orchard_search.kernel.bits import Array
from orchard_search.kernel.compiling import kernel
from orchard_search.kernel.growth import CHERRY, LEAFY, RET, SYMMETRIES, Batch, as_network
from orchard_search.kernel.hashing import Table, new_table, place, with_room
from orchard_search.kernel.twins import Shape, Work, address_of, call, new_work

# Columns of an entry. Its key is the number of leaf symmetries and then each twin's value.
_SHAPES, _FIRST, _KEY = range(3)


@dataclass
class Row:
    values: dict[str, Any]
    labellings: int
    """The networks that each of its shapes has."""
    first: tuple[Array, Array]
    shapes: int = 0

    @property
    def witness(self) -> Network:
        return as_network(*self.first)


class Rows:
    """The distinct rows of one cell, in the order in which they were met."""

    def __init__(self, twins: Iterable[str], known: dict[str, Any]) -> None:
        self._names, self._known = sorted(twins), known
        self._twins = np.array([address_of(name) for name in self._names], np.int64)
        self._table = new_table(_KEY + 1 + len(self._names), _KEY)
        self._work = new_work()
        self._rows: list[Row] = []

    def add(self, batch: Batch) -> tuple[Array, list[Row]]:
        """The number of each shape's row, and the rows that are new."""
        before, numbers = len(self._rows), np.zeros(len(batch.facts), np.int64)
        self._table = with_room(self._table, before, len(numbers))
        after = _add(self._twins, batch, self._table, before, numbers, self._work)
        for _, i, symmetries, *values in self._table.entries[before:after].tolist():
            found = dict(zip(self._names, values, strict=True))
            self._rows.append(
                Row(
                    self._known | found | {"symmetries": symmetries},
                    factorial(self._known["leaves"]) // symmetries,
                    (batch.parents[i].copy(), batch.facts[i].copy()),
                )
            )
        return numbers, self._rows[before:]

    def __getitem__(self, number: int) -> Row:
        return self._rows[number]

    def counted(self) -> list[Row]:
        """Every row, with the number of its shapes."""
        for row, shapes in zip(self._rows, self._table.entries[:, _SHAPES].tolist(), strict=False):
            row.shapes = shapes
        return self._rows


@kernel
def _add(twins: Array, batch: Batch, table: Table, used: int, numbers: Array, work: Work) -> int:
    parents, facts, entries = batch.parents, batch.facts, table.entries
    m = parents.shape[1] - 1
    for i in range(len(facts)):
        shape = Shape(parents[i], m, facts[i, RET], facts[i, LEAFY], facts[i, CHERRY])
        entries[used, _KEY], entries[used, _FIRST] = facts[i, SYMMETRIES], i
        for k in range(len(twins)):
            entries[used, _KEY + 1 + k] = call(twins[k], shape, work)
        numbers[i] = place(table, used)
        entries[numbers[i], _SHAPES] += 1
        used += numbers[i] == used
    return used
