"""Networks on which subtle bugs show, and which uniform sampling seldom hits."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice, pairwise
from random import Random

from orchard_core import Network, shape
from orchard_notions.edits import if_network
from orchard_properties.claims.given import Band, Given
from orchard_properties.engines.generators.moves import graft, neighbour, smaller, step_towards
from orchard_properties.engines.generators.spreader import draws

DENSE = Band(1, 9, 0, 8)
"""Just past the exhausted sizes, where the most can go wrong with the fewest vertices."""
_LARGEST_MINIMAL = 16


def edge_cases(
    given: Given, network_class: str | None, effort: int, random: Random
) -> Iterator[Network]:
    """About ten for each unit of effort, and none larger than a random case can be."""
    if effort and given.cells:
        most_n, most_r = (max(side) for side in zip(*given.cells_near(given.spread), strict=True))
        for network in filter(given.is_in_reach, _edge_cases(given, network_class, effort, random)):
            if len(network.names) <= most_n and network.reticulation_number <= most_r:
                yield network


def _edge_cases(
    given: Given, network_class: str | None, effort: int, random: Random
) -> Iterator[Network]:
    dense = given.bounded(given.reach, DENSE)
    yield from islice(draws(dense, random), 5 * effort)
    for half in islice(draws(given.bounded(given.reach, Band(1, 5, 0, 3)), random), effort // 2):
        yield from filter(None, _symmetric(half, random))
    if network_class:
        inside = given.narrowed(network_class)
        members = [
            *islice(draws(inside, random), effort),
            *islice(draws(dense.narrowed(network_class), random), effort),
        ]
        yield from members
        yield from _near_the_edge(
            members, inside, given.narrowed(f"not {network_class}"), effort, random
        )


def _near_the_edge(
    members: list[Network], inside: Given, outer: Given, effort: int, random: Random
) -> Iterator[Network]:
    """Networks one move outside a class, its minimal non-members, and their neighbours."""

    def is_outside(network: Network | None) -> bool:
        return bool(network and outer.is_known_to_hold(network))

    def one_move_out(network: Network) -> Network | None:
        moved = (neighbour(network, random, inside.universe) for _ in range(12))
        return next(filter(is_outside, moved), None)

    def minimal(network: Network) -> Network:
        while less := next(filter(is_outside, smaller(network, random)), None):
            network = less
        return shape(network)

    outside = list(filter(None, map(one_move_out, members)))
    yield from outside
    found: dict[Network, list[Network]] = {}  # with the members just below each
    starts = [network for network in outside if network.size <= _LARGEST_MINIMAL]
    for _ in range(effort if starts else 0):
        # A larger obstruction is sought near a member that only just avoids a large one.
        network: Network | None = random.choice(starts)
        if found and random.random() < 0.7:
            (largest,) = random.choices(list(found), [n.size**3 for n in found])
            network = _grown(random.choice(found[largest] or starts), inside, random)
            network = network and one_move_out(network)
        if (
            network
            and network.size <= _LARGEST_MINIMAL
            and (least := minimal(network)) not in found
        ):
            found[least] = list(filter(inside.is_known_to_hold, smaller(least)))
            moved = (neighbour(least, random, inside.universe) for _ in range(4))
            host = random.choice(members)
            yield from (least, graft(host, least, random), graft(least, host, random))
            yield from filter(None, [*found[least][:4], *moved])
    for least in random.choices(list(found), k=effort) if found else ():
        if (long := _stretched(least, random)) and is_outside(long):
            yield long
            yield from islice(filter(inside.is_known_to_hold, smaller(long, random)), 2)


def _stretched(network: Network, random: Random) -> Network | None:
    """With a zigzag in place of an arc into a reticulation. Many obstructions have any length."""
    if not network.reticulations:
        return None
    v = random.choice(network.reticulations)
    u = random.choice(network.parents[v])
    arcs: list[tuple[object, object]] = [arc for arc in network.arcs if arc != (u, v)]
    tail: object = u
    root: object = 0
    for i in range(random.randint(1, 10)):
        hybrid, top = ("hybrid", i), ("top", i)
        arcs += [(tail, hybrid), (top, hybrid), (("root", i), root), (("root", i), top)]
        tail, root = top, ("root", i)
    return _named([*arcs, (tail, v)])


def _grown(network: Network, inside: Given, random: Random) -> Network:
    steps = random.randint(1, 4)
    for _ in range(8 * steps):
        n, r = len(network.leaves), network.reticulation_number
        moved = step_towards(network, n + random.randint(0, 1), r + 1, random, inside.universe)
        if moved and inside.is_known_to_hold(moved):
            network, steps = moved, steps - 1
            if not steps:
                break
    return network


def _symmetric(half: Network, random: Random) -> Iterator[Network | None]:
    """Two copies side by side; joined at their leaves; and rings under one root."""
    for joined in False, True:
        arcs: list[tuple[object, object]] = [("root", (side, 0)) for side in range(2)]
        arcs += [((side, u), (side, v)) for side in range(2) for u, v in half.arcs]
        ends = [
            ((side, v), ("end", v if joined else (side, v)))
            for side in range(2)
            for v in half.names
        ]
        yield _named([*arcs, *ends])
    lengths = [random.choice([2, 3, 4, 4, 6, 8])] * random.choice([1, 2])
    yield rings(lengths, merged=random.random() < 0.5)


def rings(lengths: Sequence[int], merged: bool = False) -> Network | None:
    """Crowns under a balanced tree. With `merged`, all their reticulations lead to one leaf."""
    tips = sum(lengths)
    arcs: list[tuple[object, object]] = [(("top", v // 2), ("top", v)) for v in range(2, 2 * tips)]
    for first, end in pairwise(accumulate(lengths, initial=tips)):
        for v, following in pairwise([*range(first, end), first]):
            arcs += [(("top", v), ("low", w)) for w in (v, following)]
    arcs += [(("low", v), ("low", v // 2)) for v in range(2, 2 * tips) if merged]
    return _named(arcs)


def _named(arcs: list[tuple[object, object]]) -> Network | None:
    network = if_network(arcs, {})
    return network and shape(network)
