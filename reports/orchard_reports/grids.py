"""Tables for a paper. A result is made into a `Grid`, which is written as text, CSV or LaTeX."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from io import StringIO
from textwrap import wrap
from typing import TYPE_CHECKING

from orchard_core.files.common.text import printable
from orchard_properties.sentences import results as wording
from orchard_properties.sentences import tables as table_wording

if TYPE_CHECKING:
    from orchard_properties.tables.atlas import Atlas, Pair
    from orchard_search import Census
    from orchard_search.tables.extremes import Table, Values

WIDTH = 100
"""Of a terminal that every table fits."""
_PAGE_WIDTH = 70
"""About the digits that fit across a page of LaTeX's article class."""
_GAP = "   "
_INCOMPLETE = "incomplete"
Entry = int | Fraction | str
"""It is empty for a cell that was not searched, or that has no value."""


@dataclass(frozen=True)
class Grid:
    caption: list[str]
    """Sentences that say what it holds. CSV has no place for them."""
    header: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    labels: int = 1
    """How many columns on the left name the rows."""


def of_counts(census: Census, shapes: bool, has_totals: bool) -> Grid:
    """It `has_totals` if no network lies past the end of a row."""
    counts: dict[tuple[int, int], Entry] = {
        (cell.leaves, cell.reticulations): (
            (cell.shapes if shapes else cell.networks) if cell.complete else _INCOMPLETE
        )
        for cell in census.cells
    }
    leaves, reticulations = _axes(counts)
    rows: list[list[Entry]] = [
        [n, *(counts.get((n, r), "") for r in reticulations)] for n in leaves
    ]
    for row in rows if has_totals else ():
        total = sum(count for count in row[1:] if isinstance(count, int))
        row.append(_INCOMPLETE if _INCOMPLETE in row else total)
    what = f"{'Shapes of' if shapes else 'Labelled'} {census.universe} networks"
    given = "" if census.network_class == "all" else f" with: {census.network_class}"
    header = ["leaves", *map(_column, reticulations), *["total"] * has_totals]
    return Grid([what + given, *wording.defined(census.definitions)], header, rows)


def of_values(table: Table) -> Grid:
    """Three grids in one: of the least value, the greatest, and the total."""

    def entry(cell: Values | None, name: str) -> Entry:
        if not (cell and cell.complete and cell.min and cell.max):
            return _INCOMPLETE if cell else ""
        return {"least": cell.min[0], "greatest": cell.max[0], "total": cell.sum}[name]

    cells = {(cell.leaves, cell.reticulations): cell for cell in table.cells}
    leaves, reticulations = _axes(cells)
    rows: list[list[Entry]] = [
        [name, n, *(entry(cells.get((n, r)), name) for r in reticulations)]
        for name in ("least", "greatest", "total")
        for n in leaves
    ]
    caption = [table_wording.table_title(table), *wording.defined(table.definitions)]
    return Grid(caption, ["value", "leaves", *map(_column, reticulations)], rows, labels=2)


def of_atlas(atlas: Atlas) -> Grid:
    def entry(pair: Pair) -> str:
        if found := atlas.checked[pair].counterexample:
            return f"no: {found.leaves}, {found.reticulations}{'' if found.minimal else '*'}"
        return "proved" if atlas.why_proved(pair) else f"to size {atlas.held_to(pair)}"

    names = atlas.classes
    rows = [[a, *("" if a == b else entry((a, b)) for b in names)] for a in names]
    caption = [
        "Is the class of a row inside that of a column, among binary networks?",
        "“no: 2, 1” gives the leaves and reticulations of a smallest network that is not, with * "
        "if it is not shown minimal. “to size 6” means that there is none up to that size.",
    ]
    return Grid([*caption, *wording.defined(atlas.definitions)], ["class", *names], rows)


def _axes(cells: Iterable[tuple[int, int]]) -> tuple[list[int], list[int]]:
    return sorted({n for n, _ in cells}), sorted({r for _, r in cells})


def _column(reticulations: int) -> str:
    return f"r = {reticulations}"


def written(grid: Grid, form: str) -> str:
    """`form` is "text", "csv" or "latex"."""
    return {"text": _as_text, "csv": _as_csv, "latex": _as_latex}[form](grid)


def _as_csv(grid: Grid) -> str:
    text = StringIO()
    csv.writer(text, lineterminator="\n").writerows([grid.header, *grid.rows])
    return text.getvalue()


def _as_text(grid: Grid) -> str:
    lines = [line for sentence in grid.caption for line in wrap(printable(sentence), WIDTH)]
    for columns in _blocks(grid, WIDTH):
        widths = list(map(_width, columns))
        aligned = (
            [text.ljust(width) if i < grid.labels else text.rjust(width) for text in column]
            for i, (column, width) in enumerate(zip(columns, widths, strict=True))
        )
        header, *rows = map(_GAP.join, zip(*aligned, strict=True))
        lines += ["", header, "─" * len(header), *rows]
    return "".join(line.rstrip() + "\n" for line in lines)


def _as_latex(grid: Grid) -> str:
    """It needs no package. The caption is a comment, as authors write their own."""
    from orchard_reports.drawing.writers import as_tex

    def cell(text: str) -> str:
        if re.fullmatch(r"(r = |-)\d[\d,/]*", text):
            return f"${text.replace(',', '{,}')}$"
        # The command that ends the row above would take these for its own.
        return "{}" * text.startswith(("[", "*")) + as_tex(text)

    tables = []
    for columns in _blocks(grid, _PAGE_WIDTH):
        header, *rows = (" & ".join(map(cell, row)) + r" \\" for row in zip(*columns, strict=True))
        layout = "l" * grid.labels + "r" * (len(columns) - grid.labels)
        lines = [rf"\begin{{tabular}}{{{layout}}}", r"\hline", header, r"\hline", *rows, r"\hline"]
        tables.append("\n".join([*lines, "\\end{tabular}\n"]))
    return "".join(f"% {printable(text)}\n" for text in grid.caption) + "\n".join(tables)


def _blocks(grid: Grid, width: int) -> Iterator[list[list[str]]]:
    """Its columns, in runs that fit the width. Each run starts with the labels."""
    columns = [list(map(_shown, column)) for column in zip(grid.header, *grid.rows, strict=True)]
    labels = block = columns[: grid.labels]
    for column in columns[grid.labels :]:
        used = sum(_width(each) + len(_GAP) for each in block)
        if block is not labels and used + _width(column) > width:
            yield block
            block = labels
        block = [*block, column]
    yield block


def _width(column: list[str]) -> int:
    return max(map(len, column))


def _shown(entry: Entry) -> str:
    """For a reader. A number of hundreds of digits, as a logarithm is, is exact only in CSV."""
    if isinstance(entry, str):
        return printable(entry)
    if max(abs(entry.numerator), entry.denominator) >= 10**40:
        return f"about {Decimal(entry.numerator) / entry.denominator:.6g}"
    return f"{entry.numerator:,}" if entry.denominator == 1 else str(entry)
