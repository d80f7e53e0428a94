"""Claims that need more than a line: `orchard verify --claims examples/claims.py`."""

from orchard_core import distance, is_tree_child, profile, reduce_pair, reducible_pairs
from orchard_notions import contains, displayed_trees
from orchard_properties import Refuted, assume, claim


@claim(given="tree_child and leaves >= 2")
def reduction_keeps_tree_child(network, choose):
    """Any reduction of a tree-child network is tree-child."""
    return is_tree_child(reduce_pair(network, *choose(reducible_pairs(network))))


@claim(given="orchard and leaves >= 2", expected="fails")
def swapping_leaves_shows_in_the_profile(network, choose):
    """Swapping two leaves always changes the profile."""
    a = choose(network.leaves)
    b = choose([leaf for leaf in network.leaves if leaf != a])
    swapped = network.renamed({a: b, b: a})
    if distance(network, swapped) == 0:
        raise Refuted(f"Swapping {a} and {b} keeps the profile.", swapped)


def slack(network):
    return 2**network.reticulation_number - max(profile(network).tuples[0])


@claim(given="size >= 2", by_shape=True, margin=slack)
def paths_at_most_double(network):
    """There are at most 2ʳ paths from the root to any one leaf."""
    return slack(network) >= 0


@claim(given="tree_child", networks=2, by_shape=True)
def containment_shows_in_the_trees(first, second):
    """A network displays every tree that a network contained in it does."""
    assume(contains(first, second))
    return displayed_trees(second) <= displayed_trees(first)
