"""Questions and answers as text for a person to read."""

import json
from collections.abc import Iterable
from collections.abc import Set as AbstractSet
from contextlib import suppress
from reprlib import Repr
from typing import Any

from orchard_core import Network

_MAX_DESCRIBED = 2000
_LONGEST_LINE, _END = 1000, 120


def clipped(line: str, longest: int = _LONGEST_LINE) -> str:
    """Only its two ends, if it is too long to be read."""
    if len(line) <= longest:
        return line
    return f"{line[:_END]} … {len(line) - 2 * _END:,} characters … {line[-_END:]}"


def arcs_of(children: Any) -> str:
    """A graph, from the children of each vertex, with any data on the arcs."""

    def arc(u: Any, v: Any) -> str:
        data = hasattr(children[u], "items") and children[u][v]
        return f"{u!r} -> {v!r}" + (f" {dict(data)}" if data else "")

    heads = {v for u in children for v in children[u]}
    alone = [repr(v) for v in children if not children[v] and v not in heads]
    return f"graph({', '.join([arc(u, v) for u in children for v in children[u]] + alone)})"


class _Describer(Repr):
    def __init__(self) -> None:
        super().__init__()
        self.maxlist = self.maxtuple = self.maxdict = self.maxset = self.maxfrozenset = 100
        self.maxstring = self.maxother = self.maxlong = 300

    def repr1(self, x: Any, level: int) -> str:
        return arcs_of(x.adj) if hasattr(x, "adj") else super().repr1(x, level)


def described(value: Any) -> str:
    """Like `repr`, but short, and with each networkx graph as its arcs."""
    text = _Describer().repr(value)
    return text if len(text) <= _MAX_DESCRIBED else f"{text[:_MAX_DESCRIBED]}…"


def shown(answer: Any) -> str:
    """An answer that has been read, as a program would print it."""

    def text(value: Any) -> Any:
        if isinstance(value, AbstractSet):
            return sorted(value, key=shown)
        if isinstance(value, Network):
            return value.to_newick()
        return described(value) if hasattr(value, "adj") else str(value)

    if not (answer is None or isinstance(answer, int | float | str | Iterable)):
        return str(text(answer))
    with suppress(TypeError):  # JSON has no keys but text and numbers
        return json.dumps(answer, default=text, ensure_ascii=False)
    return described(answer)
