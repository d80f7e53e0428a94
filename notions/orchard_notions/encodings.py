"""Profiles as encodings, and whether they determine a network."""

from itertools import islice

import orchard_core as core
from orchard_core import Network, path_tuples
from orchard_core.profiles import Code
from orchard_notions.identity import widened_for
from orchard_notions.realising import realisations_in
from orchard_notions.universes import BINARY, Universe
from orchard_notions.vocabulary import declared, notion

__all__ = ["determined"]


class ExtendedProfile(Code):
    """Path tuples of the tree vertices, each led by the number of paths to a reticulation."""

    _extra = 1


def paths_to_reticulations(network: Network) -> list[int]:
    """For each vertex, its number of paths that end in a reticulation."""
    paths = [int(network.is_reticulation(v)) for v in network.vertices]
    for u, v in reversed(network.arcs):
        paths[u] += paths[v]
    return paths


declared(kind="code")(core.profile)
declared(kind="code")(core.ancestral_sets)


@declared(kind="code")
def extended_profile(network: Network) -> ExtendedProfile:
    """The extended profile of Cardona, Pons, Ribas and Coronado (arXiv 2302.10015).

    >>> extended_profile(Network.from_newick("((a,(b)#H1),(#H1,c));")).tuples
    ((2, 1, 2, 1), (1, 1, 1, 0), (1, 0, 1, 1))
    """
    to_reticulations, tuples = paths_to_reticulations(network), path_tuples(network)
    tree_vertices = (v for v in network.vertices if len(network.children[v]) > 1)
    return ExtendedProfile(
        network.leaves, ((to_reticulations[v], *tuples[v]) for v in tree_vertices)
    )


def _count_realisations(network: Network, universe: Universe, most: int | None) -> int:
    listed = realisations_in(widened_for(network, universe), core.profile(network))
    return sum(1 for _ in islice(listed, most))


@notion(costly=True)
def realisations(network: Network, universe: Universe = BINARY) -> int:
    """Networks with its profile, itself included."""
    return _count_realisations(network, universe, None)


@notion(costly=True)
def determined(network: Network, universe: Universe = BINARY) -> bool:
    """No other network has its profile.

    Erdős, Semple and Steel (2019), §2. Rivals are binary, unless it or the search is not.

    >>> determined(Network.from_newick("(((b)#H2)#H1,(#H1,(a,#H2)));"))
    False
    """
    return _count_realisations(network, universe, 2) == 1
