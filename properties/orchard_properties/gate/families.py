"""Wider input than a gate asks about by default, in families that each get their own verdict."""

from collections.abc import Collection, Iterator
from functools import reduce
from itertools import chain, islice, product
from random import Random

from orchard_core import Network, OrchardError, from_sequence, is_binary
from orchard_core.errors import unknown_name
from orchard_notions.language.classes import NetworkClass, hereditary_part
from orchard_notions.universes import NON_BINARY
from orchard_properties.claims.given import Band, Given
from orchard_properties.engines.generators.moves import graft, neighbour
from orchard_properties.engines.generators.spreader import draws
from orchard_properties.gate.dialects import FEATURES
from orchard_properties.gate.edges import DENSE, edge_cases, rings
from orchard_search.shapes.cells import choose_cells
from orchard_search.shapes.reference import shapes
from orchard_strategies.builders import build
from orchard_strategies.choices import FromRandom

FAMILIES = "large", "deep", "names", "dialects", "malformed", "non-binary", "side-effects"
PARTS = (*FAMILIES[:3], *(f"dialects:{feature}" for feature in (*FEATURES, "mixed")), *FAMILIES[4:])
"""Each dialect is a part by itself, as a reader that fails one tends to fail others."""
DEPTH = 2000
_LARGE_CELLS = (70, 8), (70, 66), (130, 3), (140, 130), (270, 0), (270, 40), (300, 150), (12, 140)
# The core decides these even where its work grows fast with leaves, reticulations or depth.
_EASY_LARGE = Band(33, 40, 0, 3), Band(41, 130, 0, 4)
_EASY_DEPTHS = *range(300, 420, 10), 700, 1000
_TIMES = {"names": 4, "malformed": 4, "deep": 1}
_BITS = 31, 32, 33, 53, 54, 63, 64, 65, 130


def chosen(strict: bool, families: Collection[str], without: Collection[str]) -> list[str]:
    def parts(names: Collection[str]) -> set[str]:
        listed = [names] if isinstance(names, str) else list(names)
        spelt = [word.strip().replace("_", "-") for name in listed for word in name.split(",")]
        for name in spelt:
            if name not in FAMILIES + PARTS:
                raise OrchardError(unknown_name("family", name, dict.fromkeys(FAMILIES + PARTS)))
        return {part for part in PARTS if part in spelt or part.partition(":")[0] in spelt}

    if without and not (strict or families):
        raise OrchardError("--without takes families out of --strict or --with")
    wanted = (set(PARTS) if strict else parts(families)) - parts(without)
    return [part for part in PARTS if part in wanted]


def named(parts: Collection[str]) -> list[str]:
    """With the parts of a whole family as its name."""
    dialects = [part for part in PARTS if part.startswith("dialects")]
    whole = set(dialects) <= set(parts)
    return list(dict.fromkeys("dialects" if whole and p in dialects else p for p in parts))


def networks_of(
    part: str, network_class: str | None, given: Given, random: Random
) -> Iterator[Network]:
    """A part's cases, for the class that is checked, if one is.

    Each time that a network comes it is written, and paired, in a way drawn at random.
    """
    if special := {"large": _large, "deep": _deep, "non-binary": _non_binary}.get(part):
        networks = special(given, network_class, random)
    else:
        many = part in ("names", "side-effects", "dialects:mixed")
        networks = _ordinary(given, 4, 120 if many else 20, random)
    for network in networks:
        yield from [network] * _TIMES.get(part, 2)


def _ordinary(given: Given, max_size: int, more: int, random: Random) -> Iterator[Network]:
    """Small ones first, so that the first to fail is easy to read."""
    within = hereditary_part(given.network_class, given.universe)
    for cell in choose_cells(None, None, max_size):
        yield from shapes(*cell, given.universe, within)
    yield from islice(draws(given.bounded(given.reach, DENSE), random), more)
    yield from islice(draws(given, random), more // 4)


def _non_binary(given: Given, network_class: str | None, random: Random) -> Iterator[Network]:
    wide = given.over(NON_BINARY)
    listed = chain(_ordinary(wide, 5, 200, random), edge_cases(wide, network_class, 60, random))
    stars = (Network((0, i) for i in range(1, n + 1)) for n in (12, 40))
    return (network for network in chain(listed, stars) if not is_binary(network))


def _large(given: Given, network_class: str | None, random: Random) -> Iterator[Network]:
    for band in _EASY_LARGE:
        yield from islice(draws(given.bounded(band, band), random), 24)
    for bits in _BITS:
        yield _tower(bits)
        yield _ladder(bits * 3 // 2)
    for cell, within in product(_LARGE_CELLS, (given.network_class, NetworkClass("tree_child"))):
        yield from filter(None, [build(*cell, FromRandom(random), within, given.universe)])
    yield from filter(None, [rings([128]), rings([64, 64], merged=True)])
    inside = given.narrowed(network_class) if network_class else given
    small = list(islice(draws(inside.bounded(given.reach, DENSE), random), 30))
    for pieces in (20, 40, 70) if small else ():
        whole = reduce(lambda a, b: graft(a, b, random), random.choices(small, k=pieces))
        yield whole
        yield from filter(None, (neighbour(whole, random, given.universe) for _ in range(4)))


def _deep(given: Given, network_class: str | None, random: Random) -> Iterator[Network]:
    few = Band(2, 6, 0, 2)
    # A part of a network need meet only the hereditary part of the hypothesis.
    within = Given(hereditary_part(given.network_class, given.universe), given.universe)
    ends = draws(within.bounded(few, few), random)
    for depth, end in zip(_EASY_DEPTHS, ends, strict=False):
        yield _hung(end, _caterpillar(depth))
    caterpillar = _caterpillar(DEPTH)
    yield from (caterpillar, _ladder(DEPTH // 2), _tower(DEPTH // 2))
    # One long cycle, and at the far end something that a class may refuse.
    bottom = caterpillar.vertex_of["a"]
    arcs = [(u, "low" if v == bottom else v) for u, v in caterpillar.arcs]
    yield Network([*arcs, ("top", 0), ("top", "low"), ("low", bottom)], caterpillar.names)
    for text in "(((a)#H1,(b)#H2),(#H1,#H2));", "((a,(b)#H1),(#H1,c));":
        yield _hung(Network.from_newick(text), caterpillar)


def _caterpillar(depth: int) -> Network:
    return from_sequence([("a", f"x{i}") for i in range(depth)])


def _hung(end: Network, caterpillar: Network) -> Network:
    """In place of the caterpillar's deepest leaf."""
    bottom = caterpillar.vertex_of["a"]
    hung = [(("end", u) if u else bottom, end.names.get(v, ("end", v))) for u, v in end.arcs]
    return Network([*caterpillar.arcs, *hung], caterpillar.names)


def _tower(height: int) -> Network:
    """Tree-child, with exactly 2 to this power paths to one leaf."""
    return from_sequence([pair for i in range(height) for pair in [(f"x{i}", "a"), ("a", f"x{i}")]])


def _ladder(rungs: int) -> Network:
    """Arcs back and forth between two lineages, whose path counts are Fibonacci numbers."""
    return from_sequence([*islice([("a", "b"), ("b", "a")] * rungs, rungs), ("a", "b")])
