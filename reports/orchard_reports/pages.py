"""Report folders: one self-contained HTML page with the JSON and XML, and findings in Markdown."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from orchard_core import CLASSES, Network
from orchard_core.files.common.text import printable
from orchard_core.files.common.writing import write_whole
from orchard_core.version import VERSION
from orchard_properties.claims.results import ClaimResult, Counterexample, Run
from orchard_properties.claims.store import file_stem
from orchard_properties.claims.surveys import Survey
from orchard_properties.sentences import results as wording
from orchard_properties.sentences import tables as table_wording
from orchard_properties.tables.atlas import Atlas
from orchard_reports import plots
from orchard_reports.comparison import compared, of_counterexample
from orchard_reports.data import to_json, to_junit
from orchard_reports.drawing import writers
from orchard_reports.drawing.scene import Scene, in_rows
from orchard_reports.inclusions import diagram
from orchard_reports.result_groups import closure_rows, groups, nearest, open_conjectures
from orchard_search import Census


def write_report(result: Run | Census | Survey, folder: Path) -> Path:
    """Write report.json, junit.xml and index.html.

    Args:
        result: What `verify`, `repair`, `census` or `table` gave.
        folder: Where to write them. It is made if need be.

    Returns:
        The path of the page.

    Raises:
        OSError: If a file cannot be written.
    """
    folder.mkdir(parents=True, exist_ok=True)
    _write(folder / "report.json", to_json(result) + "\n")
    _write(folder / "junit.xml", to_junit(result))
    return _write(folder / "index.html", to_html(result))


def to_html(result: Run | Census | Survey) -> str:
    """A result as one page of HTML, with its drawings, that needs no other file.

    Args:
        result: What `verify`, `repair`, `census` or `table` gave.
    """
    return _page(result, "page.html")


def to_fragment(result: Run | Counterexample | Census | Survey) -> str:
    """What Jupyter shows: the page's content, with styles that keep to it."""
    if isinstance(result, Counterexample):
        return _render("counterexample.html", found=result, frame="fragment.html")
    return _page(result, "fragment.html")


def _page(result: Run | Census | Survey, frame: str) -> str:
    if isinstance(result, Run):
        return _render("run.html", frame=frame, run=result, groups=groups(result))
    if isinstance(result, Survey):
        return _render("table.html", frame=frame, survey=result, plots=plots)
    cells = {(cell.leaves, cell.reticulations): cell for cell in result.cells}
    return _render("census.html", frame=frame, census=result, cells=cells)


def write_findings(run: Run, folder: Path, command: str, atlas: Atlas | None = None) -> Path:
    """Write README.md, and a drawing of each counterexample. `command` says how it was made."""
    folder.mkdir(parents=True, exist_ok=True)

    def drawn(result: ClaimResult, scenes: Sequence[Scene]) -> str:
        name = file_stem(result.name) + ".svg"
        _write(folder / name, writers.svg(in_rows(scenes), printable(result.name)))
        return name

    if atlas:
        _write_atlas(atlas, folder)
    conjectures = open_conjectures(run)
    shown_apart = {result.name for first, edge in conjectures for result in (first, *edge)}
    others = [result for result in run.claims if result.name not in shown_apart]
    page = _render(
        "findings.md",
        run=run,
        groups=groups(replace(run, claims=others)),
        conjectures=conjectures,
        command=command,
        repeating=partial(_repeating, run),
        has_atlas=bool(atlas),
        drawn=drawn,
        stem=file_stem,
    )
    return _write(folder / "README.md", page.rstrip() + "\n")


def _repeating(run: Run, result: ClaimResult) -> str:
    """The command that repeats the evidence for an open conjecture."""
    depth = "--deep" if result.guided_cases else f"--max-size {result.exhausted_size}"
    return f"orchard verify {result.name} {depth} --seed {run.seed}"


def _write_atlas(atlas: Atlas, folder: Path) -> None:
    separated: dict[Network, dict[str, list[str]]] = {}
    for inside, outside in atlas.checked:
        if witness := atlas.witness((inside, outside)):
            separated.setdefault(witness, {}).setdefault(inside, []).append(outside)
    ordered = sorted(separated, key=lambda network: (network.size, network.reticulation_number))
    numbers = {network: number for number, network in enumerate(ordered, 1)}
    values = {"atlas": atlas, "diagram": diagram(atlas)}
    _write(folder / "atlas.svg", _render("inclusions.svg", numbers={}, **values))
    _write(
        folder / "atlas.html", _render("atlas.html", numbers=numbers, separated=separated, **values)
    )


def _write(path: Path, text: str) -> Path:
    write_whole(path, text)
    return path


def _render(template: str, **values: Any) -> str:
    environment = Environment(
        loader=PackageLoader("orchard_reports"),
        autoescape=template.endswith((".html", ".svg")),
        undefined=StrictUndefined,
        finalize=_finalized,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(svg=_svg, grouped="{:,}".format, markdown=_markdown, code=_code)
    environment.globals.update(
        wording=wording,
        table_wording=table_wording,
        compared=compared,
        of_counterexample=of_counterexample,
        nearest=nearest,
        closure_rows=closure_rows,
        spread=_spread,
        classes=list(CLASSES)[2:],
        version=VERSION,
    )
    return environment.get_template(template).render(values)


def _finalized(value: object) -> object:
    return printable(value, keep="\n\t") if type(value) is str else value


def _svg(scene: Scene, network: Network) -> Markup:
    return Markup(writers.svg(scene, printable(network.to_newick())))  # which escapes all its text


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", printable(text))


def _code(text: str) -> str:
    return "    " + printable(text)


def _spread(result: ClaimResult) -> dict[str, Any]:
    """The random cases in bands of leaves and of reticulations."""
    most_leaves, most_reticulations = map(max, zip(*result.random_sizes, strict=True))
    across, down = wording.box_size(most_leaves, most_reticulations)
    cases: Counter[tuple[int, int]] = Counter()
    for (leaves, reticulations), number in result.random_sizes.items():
        cases[(leaves - 1) // across, reticulations // down] += number

    def band(start: int, width: int) -> str:
        return str(start) if width == 1 else f"{start}–{start + width - 1}"

    return {
        "columns": [band(start, across) for start in range(1, most_leaves + 1, across)],
        "rows": [band(start, down) for start in range(0, most_reticulations + 1, down)],
        "cases": cases,
        "most": max(cases.values()),
    }
