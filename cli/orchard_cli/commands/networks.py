"""Commands about given networks and profiles."""

import sys
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Exit, Option, Typer

from orchard_cli import options as o
from orchard_cli.output import emit, note, one_network, readings
from orchard_core import Network, OrchardError
from orchard_core.errors import unknown_name
from orchard_notions.released import ENCODINGS

app = Typer()
PANEL = "Your networks"

Sources = Annotated[
    list[str],
    Argument(metavar="NETWORK...", help="Files, Newick strings, or - for standard input."),
]


@app.command(rich_help_panel=PANEL)
def inspect(
    sources: Sources,
    time: Annotated[
        float,
        Option(
            "--time",
            min=0,
            metavar="SECONDS",
            help="For each figure that can take exponential time.",
        ),
    ] = 3,
    semi_binary: o.SemiBinary = False,
    merge: o.Merge = False,
    text_encoding: o.TextEncoding = None,
    define: o.Define = None,
    as_json: o.Json = False,
) -> None:
    """Give each network's notions, a reduction sequence, and any rival for its profile."""
    from orchard_properties import inspection
    from orchard_reports import lines

    errors: list[str] = []
    found = (
        inspection.inspect(r, time, semi_binary)
        for r in readings(sources, merge, text_encoding, errors, noting=False)
    )
    if as_json:
        from orchard_reports import data

        sys.stdout.writelines(data.inspections_as_json(found, errors))
    else:
        for facts in found:
            lines.show_inspection(facts)
    raise Exit(2 if errors else 0)


@app.command(rich_help_panel=PANEL)
def compare(
    first: Annotated[
        str, Argument(metavar="A", help="A file, a Newick string, or - for standard input.")
    ],
    second: Annotated[str, Argument(metavar="B", help="Another.")],
    merge: o.Merge = False,
    text_encoding: o.TextEncoding = None,
    as_json: o.Json = False,
) -> None:
    """Tell whether two networks are isomorphic, and their distance under each encoding."""
    from orchard_properties import inspection
    from orchard_reports import lines

    difference = inspection.compare(
        *(one_network(s, None, merge, text_encoding) for s in (first, second))
    )
    if as_json:
        from orchard_reports import data

        print(data.to_json(difference))
    else:
        lines.show_difference(difference)


@app.command(rich_help_panel=PANEL)
def profile(
    source: o.Source,
    encoding: Annotated[str, Option("--encoding", help=", ".join(ENCODINGS) + ".")] = "profile",
    number: o.Number = None,
    merge: o.Merge = False,
    text_encoding: o.TextEncoding = None,
) -> None:
    """Print a network's profile as CSV: a column for each leaf, a row for each other vertex."""
    from orchard_core.files import to_table

    if encoding not in ENCODINGS:
        raise OrchardError(unknown_name("encoding", encoding, ENCODINGS))
    emit(to_table(ENCODINGS[encoding](one_network(source, number, merge, text_encoding))))


@app.command(rich_help_panel=PANEL)
def reconstruct(
    table: Annotated[
        str, Argument(metavar="TABLE", help="A CSV or TSV file, or - for standard input.")
    ],
    every: Annotated[bool, Option("--all", help="Print every realisation, one on a line.")] = False,
    leaves_in: Annotated[
        Literal["columns", "rows"] | None,
        Option("--leaves-in", help="The table's orientation.", show_default="detected"),
    ] = None,
    time: Annotated[
        float | None,
        Option(
            "--time",
            min=0,
            metavar="SECONDS",
            help="The time budget.",
            show_default="10, or none with --all",
        ),
    ] = None,
    semi_binary: o.SemiBinary = False,
    text_encoding: o.TextEncoding = None,
) -> None:
    """Print a network that has this profile, in extended Newick."""
    from orchard_core.files import read_table
    from orchard_properties.inspection import realise

    read = read_table(table, leaves_in=leaves_in, text_encoding=text_encoding)
    for network in realise(
        read,
        every,
        semi_binary,
        10 if time is None and not every else time,
        lambda text: note(f"note: {text}"),
    ):
        emit(network.to_newick() + "\n")


@app.command(rich_help_panel=PANEL)
def convert(
    sources: Sources,
    to: Annotated[
        Literal["newick", "arcs", "dot"], Option("--to", help="The format to write.")
    ] = "newick",
    number: o.Number = None,
    merge: o.Merge = False,
    text_encoding: o.TextEncoding = None,
) -> None:
    """Write networks, tidied, as extended Newick, an arc list or DOT."""
    from orchard_core.files import to_arcs, to_dot

    write = {
        "newick": lambda network: Network.to_newick(network) + "\n",
        "arcs": to_arcs,
        "dot": to_dot,
    }[to]
    errors: list[str] = []
    if to == "arcs" or number:
        if len(sources) > 1:
            raise OrchardError("an arc list, and --number, take one source")
        emit(write(one_network(sources[0], number, merge, text_encoding)))
    else:
        for reading in readings(sources, merge, text_encoding, errors):
            emit(write(reading.network))
    raise Exit(2 if errors else 0)


@app.command(rich_help_panel=PANEL)
def draw(
    source: o.Source,
    output: Annotated[
        Path | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            dir_okay=False,
            help="Its ending sets the format.",
            show_default="standard output",
        ),
    ] = None,
    file_format: Annotated[
        str | None, Option("--format", help="svg, pdf, png, dot or tikz.", show_default="svg")
    ] = None,
    reduction: Annotated[
        bool, Option("--reduction", help="Draw the steps of a reduction sequence.")
    ] = False,
    number: o.Number = None,
    merge: o.Merge = False,
    text_encoding: o.TextEncoding = None,
) -> None:
    """Draw a network as SVG, PDF, PNG, DOT or TikZ."""
    from orchard_reports import drawing

    ending = output.suffix[1:].lower() if output else ""
    file_format = file_format or {"tex": "tikz", "gv": "dot", "": "svg"}.get(ending, ending)
    if not output and file_format in ("png", "pdf") and sys.stdout.isatty():
        raise OrchardError(f"name a file for the {file_format.upper()} with --output")
    picture = drawing.draw(
        one_network(source, number, merge, text_encoding), file_format, reduction=reduction
    )
    if output:
        output.write_bytes(picture)
    elif sys.stdout.isatty():
        emit(picture.decode())
    else:
        sys.stdout.buffer.write(picture)
