"""A file of many networks at a glance: its distinct topologies, and the share in each class."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from orchard_core import LimitError, Network, NetworkError, OutOfTimeError
from orchard_core.errors import Deadline, time_limit
from orchard_notions.facts import Facts
from orchard_notions.identity import identity
from orchard_notions.universes import Universe
from orchard_notions.vocabulary import NOTIONS, names_of


@dataclass(frozen=True)
class Topology:
    newick: str
    count: int
    first: int
    """Its first place among the networks, from 1."""
    leaves: int
    reticulations: int


@dataclass(frozen=True)
class Summary:
    universe: str
    networks: int
    topologies: list[Topology]
    """The commonest first."""
    classes: dict[str, int | None]
    """How many of the networks are in each. None if that is not known."""
    notes: list[str]
    errors: Sequence[str] = ()
    """Input that could not be read."""


def summarise(networks: Iterable[Network], universe: Universe, seconds: float) -> Summary:
    """`seconds` is for each class that is costly or the user's own."""
    counts: Counter[Hashable] = Counter()
    first: dict[Hashable, tuple[int, Network]] = {}
    for number, network in enumerate(networks, 1):
        counts[key := identity(network, universe)] += 1
        first.setdefault(key, (number, network))
    # No class depends on names, so networks that differ only in those are tested once.
    by_arcs: dict[Hashable, Facts] = {}
    weights: Counter[Hashable] = Counter()
    for key, (_, network) in first.items():
        by_arcs.setdefault(network.children, Facts(network, universe))
        weights[network.children] += counts[key]
    classes: dict[str, int | None] = dict.fromkeys(names_of("class")[1:])
    notes = []
    for name in classes:
        deadline = Deadline(seconds if NOTIONS[name].costly or NOTIONS[name].file else None)
        try:
            with time_limit(deadline):
                members = 0
                for arcs, facts in by_arcs.items():
                    deadline.check()
                    members += weights[arcs] * bool(facts[name])
            classes[name] = members
        except (OutOfTimeError, LimitError, NetworkError) as error:
            notes.append(f"{name} is left out: {error}")
    topologies = [
        Topology(
            network.to_newick(), count, number, len(network.leaves), network.reticulation_number
        )
        for key, count in counts.most_common()
        for number, network in [first[key]]
    ]
    return Summary(universe, counts.total(), topologies, classes, notes)
