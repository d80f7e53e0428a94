"""Extended Newick with its lengths and probabilities, which the core's reader does not keep."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field

from orchard_core import Network
from orchard_core.canonical import canonical_labelling
from orchard_core.files.newick import unquote
from orchard_core.network import numbered

_TOKEN = re.compile(r"""\[[^\]]*]|[(),;]|(?:'(?:[^']|'')*'|"[^"]*"|[^\s(),;:\[])+|:[^(),;:\[]*""")


@dataclass
class _Occurrence:
    parent: "_Occurrence | None"
    label: str = ""
    fields: list[str] = field(default_factory=list)
    has_children: bool = False

    @property
    def vertex(self) -> Hashable:
        tag = re.search(r"#[A-Za-z]*(\d+)$", self.label)
        return f"#{int(tag[1])}" if tag else id(self)


@dataclass(frozen=True)
class Annotated:
    """Equal to another with the same network, and the same numbers on the same arcs."""

    text: str = field(compare=False)
    form: Hashable

    def __str__(self) -> str:
        return self.text


def annotated(text: object) -> Annotated:
    if not isinstance(text, str):
        raise ValueError("it is not text")
    Network.from_newick(text)  # so what follows may take the text to be well formed
    occurrences = _occurrences(text)
    arcs, names = [], {}
    for number, found in enumerate(occurrences):
        if not found.has_children and not isinstance(found.vertex, str):
            names[found.vertex] = unquote(found.label)
        # An arc above the root is no part of the network.
        if (
            found.parent
            and sum(o.parent is occurrences[0] for o in occurrences) + bool(found.parent.parent) > 1
        ):
            length, _, probability, *_ = [*found.fields, "", "", ""]
            middle = "arc", number
            names[middle] = "|".join(x and f"{float(x):.8g}" for x in (length, probability))
            arcs += [(found.parent.vertex, middle), (middle, found.vertex)]
    order, children = numbered(arcs, names)
    parents = [[u for u, below in enumerate(children) if v in below] for v in range(len(order))]
    by_position = {i: names[v] for i, v in enumerate(order) if v in names}
    return Annotated(text, canonical_labelling(children, parents, by_position).form)


def _occurrences(text: str) -> list[_Occurrence]:
    found = [at := _Occurrence(None)]
    for token in _TOKEN.findall(text):
        if token in ("(", ","):
            parent = at if token == "(" else at.parent
            at.has_children |= token == "("
            found.append(at := _Occurrence(parent))
        elif token == ")":
            at = at.parent or at
        elif token[0] == ":":
            at.fields.append(token[1:].strip())
        elif token[0] not in "[;":
            at.label = token
    return found
