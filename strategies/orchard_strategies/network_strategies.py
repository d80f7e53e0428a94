"""A strategy for each class of networks. They share their arguments: see `networks`."""

from dataclasses import replace

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from orchard_core import Network, OrchardError, is_orchard, reduction_sequence
from orchard_core.reductions import add_pairs
from orchard_notions.language.classes import NetworkClass, hereditary_part
from orchard_notions.universes import Universe
from orchard_strategies.growth import grown
from orchard_strategies.orchards import Orchard, orchards
from orchard_strategies.steps import Bounds
from orchard_strategies.universes import in_universe


def networks(
    *,
    min_leaves: int = 1,
    max_leaves: int | None = None,
    min_reticulations: int = 0,
    max_reticulations: int | None = None,
    semi_binary: bool = False,
    universe: str | None = None,
    network_class: str = "all",
) -> st.SearchStrategy[Network]:
    """Any binary network within the bounds, with leaves a, b, c, …

    `universe` may be "semi-binary", "non-binary" or "semi-directed", which comes as a rooting.

    Without a maximum there are up to about a dozen leaves, and 6 reticulations, more than the
    minimum. Examples shrink towards fewer leaves and reticulations.

    `network_class` is a statement such as "normal". The built-in classes that it requires are kept
    while the network grows, by their definitions. The rest of it is a filter, as is
    `min_reticulations` then; so where a class has its own strategy, prefer that.
    """
    bounds = Bounds.of(min_leaves, max_leaves, min_reticulations, max_reticulations)
    if bounds.min_reticulations == bounds.max_reticulations == 1:
        bounds = bounds.needing_leaves(2, "binary")
    kind, member = _universe(universe, semi_binary), NetworkClass(network_class)
    within = NetworkClass(hereditary_part(member, kind))
    drawn = grown(bounds, kind.many_parents, within if within.names else None)
    return in_universe(drawn, kind).filter(lambda network: member(network, kind))


def _universe(name: str | None, semi_binary: bool) -> Universe:
    try:
        return Universe.of(name, semi_binary)
    except OrchardError as error:
        raise InvalidArgument(str(error)) from None


def trees(
    *, min_leaves: int = 1, max_leaves: int | None = None, universe: str | None = None
) -> st.SearchStrategy[Network]:
    """Trees: binary ones, unless the universe is "non-binary"."""
    built = orchards(Bounds.of(min_leaves, max_leaves, 0, 0), Orchard.any_partners, False, False)
    return in_universe(built, _universe(universe, False))


def orchard_networks(
    *,
    min_leaves: int = 1,
    max_leaves: int | None = None,
    min_reticulations: int = 0,
    max_reticulations: int | None = None,
    semi_binary: bool = False,
    universe: str | None = None,
) -> st.SearchStrategy[Network]:
    """Orchard networks, stacks included."""
    bounds = Bounds.of(min_leaves, max_leaves, min_reticulations, max_reticulations)
    bounds = bounds.needing_leaves(2 if min_reticulations else 1, "orchard")
    kind = _universe(universe, semi_binary)
    built = orchards(bounds, Orchard.any_partners, True, kind.many_parents)
    return in_universe(built, kind, "orchard")


def stack_free_orchard_networks(
    *,
    min_leaves: int = 1,
    max_leaves: int | None = None,
    min_reticulations: int = 0,
    max_reticulations: int | None = None,
    semi_binary: bool = False,
    universe: str | None = None,
) -> st.SearchStrategy[Network]:
    """Orchard networks in which no reticulation is the child of another."""
    bounds = Bounds.of(min_leaves, max_leaves, min_reticulations, max_reticulations)
    bounds = bounds.needing_leaves(2 if min_reticulations else 1, "orchard")
    kind = _universe(universe, semi_binary)
    built = orchards(bounds, Orchard.stack_free_partners, False, kind.many_parents)
    return in_universe(built, kind, "orchard")


def tree_child_networks(
    *,
    min_leaves: int = 1,
    max_leaves: int | None = None,
    min_reticulations: int = 0,
    max_reticulations: int | None = None,
    semi_binary: bool = False,
    universe: str | None = None,
) -> st.SearchStrategy[Network]:
    """Tree-child networks."""
    bounds = Bounds.of(min_leaves, max_leaves, min_reticulations, max_reticulations)
    kind = _universe(universe, semi_binary)
    needed = min(min_reticulations + 1, 2) if kind.many_parents else min_reticulations + 1
    bounds = bounds.needing_leaves(needed, "tree-child")
    built = orchards(bounds, Orchard.tree_child_partners, False, kind.many_parents)
    return in_universe(built, kind, "tree_child")


def tree_sibling_time_consistent_networks(
    *,
    min_leaves: int = 1,
    max_leaves: int | None = None,
    min_reticulations: int = 0,
    max_reticulations: int | None = None,
    semi_binary: bool = False,
    universe: str | None = None,
) -> st.SearchStrategy[Network]:
    """Tree-sibling time-consistent networks as the paper defines them, so with stacks.

    The class has no known sharp bound on reticulations. `min_reticulations` is met by construction
    with at least two more leaves than that; with fewer, examples that fall short are rejected.
    """
    bounds = Bounds.of(min_leaves, max_leaves, min_reticulations, max_reticulations)
    bounds = bounds.needing_leaves(3 if min_reticulations else 1, "time-consistent tree-sibling")
    kind = _universe(universe, semi_binary)
    member = "tree_sibling and time_consistent"
    built = orchards(bounds, Orchard.tstc_partners, True, kind.many_parents)
    if kind.many_parents:  # Lemma 2.1 does not carry over: these need not be orchard
        built |= grown(bounds, True, NetworkClass(member))
    return in_universe(built, kind, member)


def non_orchard_networks(
    *,
    min_leaves: int = 1,
    max_leaves: int | None = None,
    min_reticulations: int = 0,
    max_reticulations: int | None = None,
    semi_binary: bool = False,
    universe: str | None = None,
) -> st.SearchStrategy[Network]:
    """Networks that are not orchard. They have at least two reticulations."""
    bounds = Bounds.of(min_leaves, max_leaves, min_reticulations, max_reticulations)
    if bounds.max_reticulations < 2:
        raise InvalidArgument("every network with fewer than 2 reticulations is orchard")
    kind = _universe(universe, semi_binary)
    drawn = grown(replace(bounds, min_reticulations=max(2, min_reticulations)), kind.many_parents)
    return in_universe(drawn.map(_not_orchard), kind, "not orchard")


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
