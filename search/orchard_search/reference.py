"""The plain enumerator that the compiled one is tested against.

Listing a network's vertices from the root down shows that it can be grown from one open arc by
splitting an open arc in two (a tree vertex) or joining several (a reticulation). So this grows
every partial network in every way, and keeps one of each shape. Open arcs are the leaves.
"""

from collections.abc import Iterator
from functools import cache
from itertools import chain, combinations, permutations

from orchard_core import Network, shape
from orchard_core.errors import check_time
from orchard_notions.language.classes import NetworkClass


@cache
def shapes(
    leaves: int, reticulations: int, semi_binary: bool = False, within: str = "all"
) -> tuple[Network, ...]:
    """One network of each binary (or semi-binary) shape, with leaves a, b, c, …

    Partial networks outside the class `within` are dropped, and with them all that they grow into.
    """
    if leaves < 1 or reticulations < 0:
        return ()
    if (leaves, reticulations) == (1, 0):
        return (Network([], {0: "a"}),)
    split = (
        _split(network, leaf)
        for network in shapes(leaves - 1, reticulations, semi_binary, within)
        for leaf in network.names
    )
    joined = (
        _join(network, group)
        for extra in range(1, reticulations + 1 if semi_binary else 2)
        for network in shapes(leaves + extra, reticulations - extra, semi_binary, within)
        for group in combinations(network.names, extra + 1)
        if len({network.parents[leaf] for leaf in group}) == len(group)  # no parallel arcs
    )
    found: dict[Network, None] = {}
    for network in filter(NetworkClass(within), chain(split, joined)):
        check_time()
        found[shape(network)] = None
    return tuple(found)


def labellings(network: Network) -> Iterator[Network]:
    """Each different network that renaming the leaves among themselves gives."""
    seen = set()
    for names in permutations(network.leaves):
        renamed = network.renamed(dict(zip(network.leaves, names, strict=True)))
        if renamed not in seen:
            seen.add(renamed)
            yield renamed


def networks(leaves: int, reticulations: int, semi_binary: bool = False) -> Iterator[Network]:
    """Every binary (or semi-binary) network on the leaves a, b, c, …, once each."""
    for network in shapes(leaves, reticulations, semi_binary):
        yield from labellings(network)


def _split(network: Network, leaf: int) -> Network:
    return Network([*network.arcs, (leaf, "left"), (leaf, "right")])


def _join(network: Network, group: tuple[int, ...]) -> Network:
    arcs = [(u, "join" if v in group else v) for u, v in network.arcs]
    return Network([*arcs, ("join", "below")])
