"""For a question about two networks: those with few leaves, each beside itself relabelled.

With two or three leaves and many reticulations, such a pair is as alike as two networks can be.
Random cases are spread over all sizes and seldom have one, so these are the same under every seed.
"""

from collections.abc import Iterator
from itertools import chain, islice
from random import Random

from orchard_core import Network, from_sequence
from orchard_properties.claims.given import Band, Given
from orchard_properties.engines.generators.spreader import draws
from orchard_properties.engines.stages.listed import Way
from orchard_properties.gate.presentations import STYLES
from orchard_properties.gate.questions import ways_to_permute

CROWDED, VERY_CROWDED = Band(2, 3, 3, 16), Band(2, 3, 17, 40)


def permuted(band: Band, given: Given, more: int) -> Iterator[Way]:
    """Two ladders for each cell, and this many `more` networks."""
    drawn = islice(draws(given.bounded(band, band), Random(0)), more)
    networks = filter(given.is_in_reach, chain(_ladders(band), drawn))
    for number, network in enumerate(networks):
        yield from (Way(network, (number % STYLES, *way)) for way in ways_to_permute(network))


def _ladders(band: Band) -> Iterator[Network]:
    """With rungs that all lead one way, and with rungs that lead back and forth.

    The first have each small number of paths to a leaf, and the second the most that there can be.
    """
    for n, r in band.cells():
        last = [("a", "b"), ("a", "c")][: n - 1]
        yield from_sequence([("a", "b")] * r + last)
        yield from_sequence([*islice([("a", "b"), ("b", "a")] * r, r), *last])
