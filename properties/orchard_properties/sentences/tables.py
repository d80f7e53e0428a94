"""The sentences about results that are tables: censuses, values, and what keeps a class."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from orchard_core import ENCODINGS
from orchard_properties.sentences.results import (
    CHECKER,
    about,
    counted,
    defined,
    looked_at,
    smaller_ones,
)

if TYPE_CHECKING:
    from orchard_properties.claims.results import Closure
    from orchard_properties.claims.surveys import Survey
    from orchard_search import Cell, Census
    from orchard_search.tables.extremes import Table, Values


def census_title(census: Census) -> str:
    classes = f"networks in '{census.network_class}', rivals in '{census.rivals}'"
    return f"Collisions under {census.encoding}: {census.universe} {classes}"


def census_summary(census: Census) -> str:
    networks = sum(cell.networks for cell in census.cells)
    colliding = sum(cell.colliding for cell in census.cells)
    if not networks:
        cause = "No network is in the class" if census.complete else "The search stopped early"
        return f"{cause}, so nothing was compared."
    among = counted(networks, "network")
    if colliding:
        text = f"{colliding:,} of {among} collide: "
        text += f"{census.encoding} does not tell them from another network."
    elif census.complete:
        rivals = "" if census.rivals == "all" else f" in '{census.rivals}'"
        text = f"No collision among {among}: "
        text += f"{census.encoding} tells each from every other network{rivals}."
    else:
        return f"Incomplete: no collision was found so far, among {among}."
    if any(cell.derived_shapes for cell in census.cells):
        text += " This rests on the claim stack-in-no-triangle-implies-rival."
    if census.encoding not in ENCODINGS or census.universe != "binary":
        text += " Rivals were sought only in these cells."
    return text if census.complete else f"Incomplete, so these are lower bounds: {text}"


def census_method(census: Census) -> str:
    derived = sum(cell.derived_shapes for cell in census.cells)
    enumerated = sum(cell.shapes for cell in census.cells) - derived
    return (
        f"{counted(enumerated, 'shape was', 'shapes were')} enumerated, and {derived:,} with a "
        "stack in no triangle were counted by a recurrence"
    )


def census_quotation(census: Census) -> str:
    if not (census.complete and any(cell.networks for cell in census.cells)):
        return ""
    sentence = (
        f"{CHECKER} compared the {census.universe} networks in “{census.network_class}” "
        f"{_range_of(census.cells)} with those in “{census.rivals}”, under the encoding "
        f"{census.encoding}. {census_summary(census)}"
    )
    return " ".join([sentence, *defined(census.definitions)])


def table_quotation(table: Table) -> str:
    if not (table.complete and table.cells):
        return ""
    given = "" if table.given == "all" else f" that satisfies “{table.given}”"
    sentence = (
        f"{CHECKER} computed “{table.number}” for every {table.universe} network{given} "
        f"{_range_of(table.cells)}."
    )
    return " ".join([sentence, *defined(table.definitions)])


def _range_of(cells: Sequence[Cell | Values]) -> str:
    def span(numbers: set[int]) -> str:
        return " to ".join(map(str, sorted({min(numbers), max(numbers)})))

    n, r = {cell.leaves for cell in cells}, {cell.reticulations for cell in cells}
    size = max(cell.leaves + cell.reticulations for cell in cells)
    in_all = f" (at most {size} in all)" if size < max(n) + max(r) else ""
    return f"with {span(n)} leaves and {span(r)} reticulations{in_all}"


TABLE_COLUMNS = "leaves", "reticulations", "shapes", "networks", "least", "greatest", "total"


def table_title(table: Table) -> str:
    given = "" if table.given == "all" else f" with: {table.given}"
    return f"Values of {table.number} on {table.universe} networks{given}"


def table_row(cell: Values) -> list[str]:
    ends = [end[0] if end else "" for end in (cell.min, cell.max)]
    figures = cell.leaves, cell.reticulations, cell.shapes, cell.networks, *ends, cell.sum
    return [f"{x:,}" if isinstance(x, int) else str(x) for x in figures]


def bounds_summary(survey: Survey) -> str:
    if not survey.bounds:
        return "No linear bound is proposed."
    return "Tight linear bounds that search could not refute:"


ABOUT_CLOSURES = (
    "Does every way to apply an operation to a binary network of a class give a network of that "
    "class? A reduction is of a cherry or a reticulated cherry, a restriction is to any of the "
    "leaves, the deleted arc enters a reticulation, and the new leaf hangs from any arc. "
    "“Fails at 3, 2” gives the leaves and reticulations of a smallest counterexample. "
    "“Held to size 6” means that there is none up to that size, nor among any random cases; "
    "it is no proof."
)


def as_closure(cell: Closure) -> str:
    """What the table says in that cell."""
    if found := cell.result.counterexample:
        doubt = "" if found.minimal else " (not shown minimal)"
        return f"fails at {found.leaves}, {found.reticulations}{doubt}"
    return f"held to size {cell.result.exhausted_size}" if cell.verdict == "held" else cell.verdict


def closure_evidence(cell: Closure) -> str:
    result = cell.result
    if found := result.counterexample:
        return f"{about(found)}. {smaller_ones(result)}".strip()
    return "; ".join(filter(None, [*looked_at(result), result.message]))
