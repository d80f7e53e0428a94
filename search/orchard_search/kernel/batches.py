"""The Python side of the kernel: what to grow, batch by batch, and shapes as networks."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from orchard_core import Network
from orchard_core.isomorphism import leaf_names
from orchard_notions.language.classes import NetworkClass
from orchard_search.kernel import classes, growth
from orchard_search.kernel.bits import Array
from orchard_search.kernel.compiling import announcing
from orchard_search.kernel.tally import IN_CLASS, IN_RIVALS, Tally

_BATCH = 4096


def batches(
    leaves: int,
    reticulations: int,
    network_class: str,
    rivals: str | None = None,
    part: int = 0,
    parts: int = 1,
) -> Iterator[tuple[Array, Array]]:
    """The shapes in either class, and their facts. The next batch overwrites these arrays."""
    orchard, required, wanted, roles = _selection(network_class, rivals)
    moves = leaves + reticulations - 1 + (0 if orchard else reticulations)
    # Deep enough to deal evenly, and shallow enough that every shard can repeat the way there.
    split_depth = max(1, min(moves - 2, 7 + parts.bit_length() // 2))
    goal = growth.Goal(leaves, reticulations, orchard, required, wanted, split_depth, part, parts)
    state = growth.start()
    shapes = np.zeros((_BATCH, leaves + 2 * reticulations, 2), np.uint8)
    facts = np.zeros((_BATCH, growth.ROLE + 1), np.int64)
    members = {IN_CLASS: NetworkClass(network_class), IN_RIVALS: NetworkClass(rivals or "False")}
    plain = any(member.names - {"binary", *classes.NAMES} for member in members.values())
    while state.cursor[0] >= 0:
        with announcing():
            written = growth.grow(goal, state, roles, shapes, facts)
        for i in range(written) if plain else ():
            network = as_network(shapes[i], facts[i])
            facts[i, growth.ROLE] = sum(role for role in members if members[role](network))
        kept = np.flatnonzero(facts[:written, growth.ROLE])
        yield shapes[kept], facts[kept]


def warm_up(*, census: bool) -> None:
    """Load or compile the kernels, so that worker processes need not each do it."""
    with announcing():
        for shapes, facts in batches(2, 0, "all"):
            if census:
                Tally("profile", 2, 0, 0, 1, 1).add(shapes, facts)


def as_network(parents: Array, facts: Array) -> Network:
    arcs = [(u, v) for v, above in enumerate(parents.tolist()) for u in above if u]
    m = len(parents)
    masks = int(facts[growth.LEAFY]), int(facts[growth.CHERRY])
    hanging = [v for v in range(m) for mask in masks if mask >> v & 1]
    arcs += [(v, leaf) for leaf, v in enumerate(hanging, m)]
    return Network(arcs, dict(enumerate(leaf_names(len(hanging)), m)))


@cache
def _selection(network_class: str, rivals: str | None) -> tuple[int, int, int, Array]:
    """Whether to grow orchards; the required and wanted classes; the role of each class mask."""
    parts = {IN_CLASS: NetworkClass(network_class)}
    if rivals is not None:
        parts[IN_RIVALS] = NetworkClass(rivals)
    bit = {name: 1 << i for i, name in enumerate(classes.NAMES)}
    wanted = sum(bit[name] for name in bit if any(name in part.names for part in parts.values()))
    required = sum(
        bit[name] for name in bit if all(name in part.required for part in parts.values())
    )
    # Growing reticulated cherries gives only orchard networks, so they need no test.
    given = required & bit["orchard"]
    roles = np.zeros(wanted + 1, np.int64)
    for mask in range(wanted + 1):
        if not mask & ~wanted:
            member_of = {"all": True, "binary": True} | {
                name: bool((mask | given) & bit[name]) for name in bit
            }
            roles[mask] = sum(
                role
                for role, part in parts.items()
                if part.expression.settled(member_of) is not False
            )
    return int(bool(given)), required & ~given, wanted & ~given, roles


def shapes_by_symmetry(facts: Array) -> list[tuple[int, int]]:
    """How many of a batch's shapes in the class have each number of leaf symmetries."""
    counts = np.bincount(facts[:, growth.SYMMETRIES] * (facts[:, growth.ROLE] & IN_CLASS))
    return [(int(s), int(counts[s])) for s in np.flatnonzero(counts) if s]
