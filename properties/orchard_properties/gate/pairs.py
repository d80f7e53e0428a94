"""For a question about two networks: pairs that are as hard to tell apart as two networks can be.

Random cases are spread over all sizes and seldom have one, so these are the same under every seed.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, product
from random import Random

from orchard_core import Network, from_sequence
from orchard_properties.claims.given import Band, Given
from orchard_properties.engines.generators.spreader import draws
from orchard_properties.engines.stages.listed import Way
from orchard_properties.gate.edges import rings
from orchard_properties.gate.presentations import STYLES
from orchard_properties.gate.questions import WAY_TO_REPEAT, ways_to_permute

_CROWDED, _VERY_CROWDED = Band(2, 3, 3, 16), Band(2, 3, 17, 40)
_UNEVEN_RINGS = (4, 2, 2), (6, 2), (5, 3), (3, 3, 2)
_DIAMONDS = 35
"""Each has four paths through it, so these pass 64 bits."""


def usual_pairs(given: Given, more: int) -> Iterator[Way]:
    """`more` is a number of networks that are drawn, besides those that are built."""
    yield from _permuted(_crowded(_CROWDED, given, more))
    # In these, vertices with the same neighbourhoods lie in rings of different lengths. A search
    # for an isomorphism that never goes back on a choice matches the wrong ones.
    uneven = filter(None, (rings(lengths, merged=True) for lengths in _UNEVEN_RINGS))
    for network in filter(given.is_in_reach, uneven):
        yield from (Way(network, (style, *WAY_TO_REPEAT)) for style in range(STYLES))


def large_pairs(given: Given, counts_paths: bool) -> Iterator[Way]:
    yield from _permuted(_crowded(_VERY_CROWDED, given, 20))
    if counts_paths:  # their symmetries would stall a right search for an isomorphism, such as VF2
        yield from _permuted(_with_many_paths())


def _permuted(networks: Iterable[Network]) -> Iterator[Way]:
    """Each beside every relabelling of itself."""
    for number, network in enumerate(networks):
        yield from (Way(network, (number % STYLES, *way)) for way in ways_to_permute(network))


def _crowded(band: Band, given: Given, more: int) -> Iterator[Network]:
    drawn = islice(draws(given.bounded(band, band), Random(0)), more)
    return filter(given.is_in_reach, chain(_ladders(band), drawn))


def _ladders(band: Band) -> Iterator[Network]:
    """With rungs that all lead one way, and with rungs that lead back and forth.

    The first have each small number of paths to a leaf, and the second the most that there can be.
    """
    for n, r in band.cells():
        last = [("a", "b"), ("a", "c")][: n - 1]
        yield from_sequence([("a", "b")] * r + last)
        yield from_sequence([*islice([("a", "b"), ("b", "a")] * r, r), *last])


def _with_many_paths() -> Iterator[Network]:
    """With a and b swapped, these have other path tuples, which inexact numbers take for the same.

    The first has (2^k, 0) for each k, which a fixed width wraps or carries into the next leaf. The
    root of the second has (2^k + 1, 2^k), which floats round.
    """
    arcs: list[tuple[object, object]] = [("root", 0)]
    for top in range(_DIAMONDS):
        forks, joins = ([(kind, top, side) for side in range(2)] for kind in ("fork", "join"))
        arcs += [(top, fork) for fork in forks] + list(product(forks, joins))
        arcs += [(join, ("foot", top)) for join in joins] + [(("foot", top), top + 1)]
    yield Network([*arcs, ("root", "b")], {_DIAMONDS: "a", "b": "b"})
    yield Network([*arcs, (_DIAMONDS, "b"), (_DIAMONDS, "h"), ("root", "h"), ("h", "a")])
