"""Opening input, and reading what it holds."""

import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import BinaryIO

from orchard_core.errors import LimitError, OrchardError
from orchard_core.files.formats import find_networks, whole
from orchard_core.files.tables import Orientation, Table, parse_table
from orchard_core.files.text import (
    MAX_FILE_BYTES,
    ReadError,
    check_limit,
    decoded_lines,
    no_collection,
)
from orchard_core.files.tidy import tidy
from orchard_core.network import Network

Source = str | os.PathLike[str] | BinaryIO
"""A path, an open binary file, "-" for standard input, or a Newick string that is no path."""


@dataclass(frozen=True)
class Reading:
    """A network as it was read."""

    network: Network
    notes: tuple[str, ...]
    """What tidying changed."""
    source: str
    number: int
    """Its position in the source, from 1, counting any that could not be read."""


def read_networks(
    source: Source,
    *,
    merge_parallel_arcs: bool = False,
    text_encoding: str | None = None,
    on_error: Callable[[ReadError], object] | None = None,
    number: int | None = None,
) -> Iterator[Reading]:
    """Lazily, the networks in any format of docs/formats.md.

    A fault raises `ReadError`. If `on_error` is given it gets the error instead, and the networks
    after a bad one are still read. With `number`, only the network with that `Reading.number` is
    built, and it is a fault if there is none.
    """
    name = _name(source)

    def report(error: OrchardError | OSError, context: str = "") -> None:
        placed = _placed(error, name, context)
        if on_error is None:
            raise placed from None
        on_error(placed)

    count = 0
    guesses: list[str] = []
    try:
        with _opened(source) as stream:
            found = find_networks(decoded_lines(stream, text_encoding, guesses))
            for count, parse in enumerate(found, 1):
                if number is not None and count != number:
                    continue
                try:
                    with no_collection():
                        network, notes = tidy(parse(), merge_parallel_arcs=merge_parallel_arcs)
                except OrchardError as error:
                    report(error, f"network {count}: ")
                else:
                    yield Reading(network, (*guesses, *notes), name, count)
                if number is not None:
                    return
        if not count:
            raise ReadError("found no network as Newick, NEXUS trees, DOT or an arc list")
        if number is not None:
            there = "is only 1 network" if count == 1 else f"are {count} networks"
            raise ReadError(f"there is no network {number}: there {there}")
    except (OrchardError, OSError) as error:
        report(error)


def read_network(
    source: Source, *, merge_parallel_arcs: bool = False, text_encoding: str | None = None
) -> Network:
    """The first network in a source."""
    readings = read_networks(
        source, merge_parallel_arcs=merge_parallel_arcs, text_encoding=text_encoding
    )
    return next(readings).network


def read_table(
    source: Source, *, leaves_in: Orientation | None = None, text_encoding: str | None = None
) -> Table:
    """A profile from a table. `leaves_in` settles its orientation when the content does not."""
    guesses: list[str] = []
    try:
        with _opened(source) as stream:
            text = whole(decoded_lines(stream, text_encoding, guesses))
        if re.match(r"\s*+\((?:\(|\S*\);)", text):
            raise ReadError("this is a network, not a table; `orchard profile` gives its table")
        return replace(parse_table(text, leaves_in), notes=tuple(guesses))
    except (OrchardError, OSError) as error:
        raise _placed(error, _name(source)) from None


def _is_newick(source: str) -> bool:
    stripped = source.strip()
    return (stripped.startswith(("(", "[")) or stripped.endswith(";")) and not os.path.exists(
        source
    )


def _name(source: Source) -> str:
    if isinstance(source, str):
        return "standard input" if source == "-" else "argument" if _is_newick(source) else source
    return (
        os.fspath(source) if isinstance(source, os.PathLike) else str(getattr(source, "name", ""))
    )


@contextmanager
def _opened(source: Source) -> Iterator[BinaryIO]:
    if source == "-":
        yield sys.stdin.buffer
    elif isinstance(source, str) and _is_newick(source):
        yield io.BytesIO(source.encode("utf-8", "replace"))
    elif isinstance(source, str | os.PathLike):
        with open(source, "rb") as stream:
            check_limit(os.fstat(stream.fileno()).st_size, MAX_FILE_BYTES, "bytes in the file")
            yield stream
    else:
        yield source


def _placed(error: OrchardError | OSError, source: str, context: str = "") -> ReadError:
    if isinstance(error, ReadError):
        return ReadError(error.cause, error.line, error.column, source)
    if isinstance(error, OSError):
        return ReadError(error.strerror or str(error), source=source)
    return ReadError(
        f"{context}{error}" if isinstance(error, LimitError) else str(error), source=source
    )
