"""From binary or semi-binary networks to those of the other two universes."""

from hypothesis import strategies as st

from orchard_core import Network
from orchard_notions.editing import contracted, tree_arcs
from orchard_notions.language.classes import NetworkClass
from orchard_notions.universes import NON_BINARY, SEMI_DIRECTED, Universe
from orchard_notions.unrooted import is_rooting


def in_universe(
    networks: st.SearchStrategy[Network], universe: Universe, keeping_to: str = "all"
) -> st.SearchStrategy[Network]:
    member = NetworkClass(keeping_to)
    if universe is SEMI_DIRECTED:
        return networks.filter(lambda network: is_rooting(network) and member(network, universe))
    return _with_polytomies(networks, member) if universe is NON_BINARY else networks


@st.composite
def _with_polytomies(
    draw: st.DrawFn, networks: st.SearchStrategy[Network], member: NetworkClass
) -> Network:
    """Some arcs between tree vertices contracted, but for any that would leave the class."""
    network = draw(networks)
    for number in draw(st.lists(st.integers(0, 200), max_size=len(tree_arcs(network)))):
        arcs = tree_arcs(network)
        if (merged := contracted(network, [arcs[number % len(arcs)]])) and member(merged):
            network = merged
    return network
