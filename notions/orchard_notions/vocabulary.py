"""The names that a conjecture can use, and their values for one network."""

from collections.abc import Callable

from orchard_core import (
    CLASSES,
    Network,
    cherries,
    count_sequences,
    leaf_symmetries,
    level,
    profile,
    realisations,
    reticulated_cherries,
    stacks,
)
from orchard_notions.language.expressions import Expression, Number
from orchard_notions.language.parsing import ExpressionError

SECONDS = 0.5
"""For one figure that can take exponential time. Past it the case is undecided."""


def _height(network: Network) -> int:
    depth = [0] * len(network.vertices)
    for u, v in network.arcs:
        depth[v] = max(depth[v], depth[u] + 1)
    return max(depth)


def _paths(network: Network) -> int:
    paths = [1] + [0] * (len(network.vertices) - 1)
    for u, v in network.arcs:
        paths[v] += paths[u]
    return sum(paths[leaf] for leaf in network.names)


def _realisations(network: Network, semi_binary: bool) -> int:
    return sum(1 for _ in realisations(profile(network), semi_binary=semi_binary, seconds=SECONDS))


NUMBERS: dict[str, tuple[str, Callable[[Network], int]]] = {
    "leaves": ("number of leaves", lambda n: len(n.names)),
    "reticulations": ("sum of (in-degree − 1)", lambda n: n.reticulation_number),
    "size": ("leaves + reticulations", lambda n: n.size),
    "vertices": ("number of vertices", lambda n: len(n.vertices)),
    "arcs": ("number of arcs", lambda n: len(n.arcs)),
    "level": ("most reticulations in a biconnected component", level),
    "height": ("arcs on the longest path", _height),
    "paths": ("paths from the root to a leaf", _paths),
    "cherries": ("number of cherries", lambda n: len(cherries(n))),
    "reticulated_cherries": (
        "number of reticulated cherries",
        lambda n: len(reticulated_cherries(n)),
    ),
    "stacks": ("arcs from a reticulation to a reticulation", lambda n: len(stacks(n))),
    "symmetries": ("leaf permutations that keep the network", leaf_symmetries),
    "sequences": (
        "complete cherry-reduction sequences",
        lambda n: count_sequences(n, seconds=SECONDS),
    ),
    "realisations": (
        "networks with its profile, itself included",
        lambda n: _realisations(n, False),
    ),
}


class Facts(dict[str, Number]):
    """The vocabulary's values for one network, each computed when it is first asked for."""

    def __init__(self, network: Network, semi_binary: bool) -> None:
        self.network, self.semi_binary = network, semi_binary

    def __missing__(self, name: str) -> Number:
        if name == "realisations" and self.semi_binary:
            self[name] = _realisations(self.network, True)
        else:
            self[name] = (CLASSES.get(name) or NUMBERS[name][1])(self.network)
        return self[name]


_latest: list[Facts] = []


def facts_of(network: Network, semi_binary: bool | None = None) -> Facts:
    """Hypothesis, statement and margin ask about one network in turn, and share its facts."""
    if not (
        _latest and _latest[0].network is network and semi_binary in (None, _latest[0].semi_binary)
    ):
        _latest[:] = [Facts(network, bool(semi_binary))]
    return _latest[0]


def statement(text: str) -> Expression:
    """Parse something that is true or false of a network."""
    expression = Expression(text, CLASSES, NUMBERS)
    if not expression.is_statement:
        raise ExpressionError(f"{text!r} is a number, not a statement: compare it with something")
    return expression
