"""A strategy for each class of networks. They share their arguments: see `networks`."""

from dataclasses import replace

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from orchard_core import Network, is_orchard, reduction_sequence
from orchard_core.reductions import add_pairs
from orchard_notions.language.classes import NetworkClass, hereditary_part
from orchard_strategies.growth import grown
from orchard_strategies.orchards import Orchard, orchards
from orchard_strategies.steps import Bounds


def networks(
    *,
    min_leaves: int = 1,
    max_leaves: int | None = None,
    min_reticulations: int = 0,
    max_reticulations: int | None = None,
    semi_binary: bool = False,
    network_class: str = "all",
) -> st.SearchStrategy[Network]:
    """Any binary (or semi-binary) network within the bounds, with leaves a, b, c, …

    Without a maximum there are up to about a dozen leaves, and 6 reticulations, more than the
    minimum. Examples shrink towards fewer leaves and reticulations.

    `network_class` is a statement such as "normal". The built-in classes that it requires are kept
    while the network grows, by their definitions. The rest of it is a filter, as is
    `min_reticulations` then; so where a class has its own strategy, prefer that.
    """
    bounds = Bounds.of(min_leaves, max_leaves, min_reticulations, max_reticulations)
    if bounds.min_reticulations == bounds.max_reticulations == 1:
        bounds = bounds.needing_leaves(2, "binary")
    member = NetworkClass(network_class)
    within = NetworkClass(hereditary_part(member))
    return grown(bounds, semi_binary, within if within.names else None).filter(
        lambda network: member(network, semi_binary)
    )


def trees(*, min_leaves: int = 1, max_leaves: int | None = None) -> st.SearchStrategy[Network]:
    """Binary trees."""
    return orchards(Bounds.of(min_leaves, max_leaves, 0, 0), Orchard.any_partners, False, False)


def orchard_networks(
    *,
    min_leaves: int = 1,
    max_leaves: int | None = None,
    min_reticulations: int = 0,
    max_reticulations: int | None = None,
    semi_binary: bool = False,
) -> st.SearchStrategy[Network]:
    """Orchard networks, stacks included."""
    bounds = Bounds.of(min_leaves, max_leaves, min_reticulations, max_reticulations)
    bounds = bounds.needing_leaves(2 if min_reticulations else 1, "orchard")
    return orchards(bounds, Orchard.any_partners, True, semi_binary)


def stack_free_orchard_networks(
    *,
    min_leaves: int = 1,
    max_leaves: int | None = None,
    min_reticulations: int = 0,
    max_reticulations: int | None = None,
    semi_binary: bool = False,
) -> st.SearchStrategy[Network]:
    """Orchard networks in which no reticulation is the child of another."""
    bounds = Bounds.of(min_leaves, max_leaves, min_reticulations, max_reticulations)
    bounds = bounds.needing_leaves(2 if min_reticulations else 1, "orchard")
    return orchards(bounds, Orchard.stack_free_partners, False, semi_binary)


def tree_child_networks(
    *,
    min_leaves: int = 1,
    max_leaves: int | None = None,
    min_reticulations: int = 0,
    max_reticulations: int | None = None,
    semi_binary: bool = False,
) -> st.SearchStrategy[Network]:
    """Tree-child networks."""
    bounds = Bounds.of(min_leaves, max_leaves, min_reticulations, max_reticulations)
    needed = min(min_reticulations + 1, 2) if semi_binary else min_reticulations + 1
    bounds = bounds.needing_leaves(needed, "tree-child")
    return orchards(bounds, Orchard.tree_child_partners, False, semi_binary)


def tree_sibling_time_consistent_networks(
    *,
    min_leaves: int = 1,
    max_leaves: int | None = None,
    min_reticulations: int = 0,
    max_reticulations: int | None = None,
    semi_binary: bool = False,
) -> st.SearchStrategy[Network]:
    """Tree-sibling time-consistent networks as the paper defines them, so with stacks.

    The class has no known sharp bound on reticulations. `min_reticulations` is met by construction
    with at least two more leaves than that; with fewer, examples that fall short are rejected.
    """
    bounds = Bounds.of(min_leaves, max_leaves, min_reticulations, max_reticulations)
    bounds = bounds.needing_leaves(3 if min_reticulations else 1, "time-consistent tree-sibling")
    built = orchards(bounds, Orchard.tstc_partners, True, semi_binary)
    # Lemma 2.1 does not carry over: a semi-binary network of this class need not be orchard.
    return (
        built | grown(bounds, True, NetworkClass("tree_sibling and time_consistent"))
        if semi_binary
        else built
    )


def non_orchard_networks(
    *,
    min_leaves: int = 1,
    max_leaves: int | None = None,
    min_reticulations: int = 0,
    max_reticulations: int | None = None,
    semi_binary: bool = False,
) -> st.SearchStrategy[Network]:
    """Networks that are not orchard. They have at least two reticulations."""
    bounds = Bounds.of(min_leaves, max_leaves, min_reticulations, max_reticulations)
    if bounds.max_reticulations < 2:
        raise InvalidArgument("every network with fewer than 2 reticulations is orchard")
    return grown(replace(bounds, min_reticulations=max(2, min_reticulations)), semi_binary).map(
        _not_orchard
    )


def _not_orchard(network: Network) -> Network:
    """The network itself or, if it is orchard, one with two reticulations moved to the top."""
    if not is_orchard(network):
        return network
    steps = reduction_sequence(network)[::-1]
    present, kept, spare = {steps[0][0]}, [], 2
    for a, b in steps:
        if b in present and spare:
            spare -= 1
        else:
            kept.append((a, b))
            present.add(b)
    irreducible = Network.from_newick("(((x)#H2,(#H2)#H1),#H1);").renamed({"x": steps[0][0]})
    return add_pairs(irreducible, kept)
