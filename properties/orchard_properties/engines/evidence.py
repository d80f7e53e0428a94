"""What one job saw."""

import hashlib
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import reduce
from operator import or_

from orchard_core import CLASSES, Network, OutOfTimeError, WeightedNetwork
from orchard_core.errors import Deadline, time_limit
from orchard_notions.isomorphism import labelling
from orchard_notions.universes import SEMI_DIRECTED
from orchard_properties.claims.cases import Case
from orchard_properties.claims.claim import Claim
from orchard_properties.claims.outcomes import HANG

CLOSEST = 3


@dataclass
class Evidence:
    cases: int = 0
    undecided: int = 0
    why_undecided: Counter[str] = field(default_factory=Counter)
    idle: int = 0
    compiled: int = 0
    """Those of `cases` that the kernel judged."""
    drawn: int = 0
    """Those of `cases` that Hypothesis drew."""
    cut_short: bool = False
    """Whether time ran out before the job had all its cases."""
    seems_hung: bool = False
    """Whether a hurried gate has had no answer in time."""
    ranged: set[str] = field(default_factory=set)
    """The text of each `all` that had something to look at in a case that passed."""
    keys: set[int] = field(default_factory=set)
    """Of the cases that `add_if_new` has met."""
    failure: Case | None = None
    """The smallest case that refuted the claim or crashed it."""
    closest: list[tuple[float, Network]] = field(default_factory=list)
    sizes: Counter[tuple[int, int]] = field(default_factory=Counter)
    classes: Counter[str] = field(default_factory=Counter)
    networks: list[Network] = field(default_factory=list)
    """Some of the random cases, for guided search to start from."""
    doubts: list[str] = field(default_factory=list)
    """Why the claim cannot be said to hold, even if it never fails."""
    notes: list[str] = field(default_factory=list)
    """What must be said with it, if it is said to hold."""

    @staticmethod
    def of(case: Case) -> "Evidence":
        evidence = Evidence()
        evidence.add(case)
        return evidence

    @contextmanager
    def until(self, deadline: Deadline) -> Iterator[None]:
        """Leave the block at the deadline, even in the middle of a case, which is then dropped."""
        try:
            with time_limit(deadline):
                yield
        except OutOfTimeError:
            self.cut_short = True

    def add(self, case: Case) -> None:
        self.ranged |= case.ranged
        self.idle += case.status == "idle"
        self.cases += case.status in ("passed", "refuted")
        if case.status == "undecided":
            self.undecided += 1
            self.why_undecided[case.reason] += 1
            self.seems_hung |= case.symptom == HANG
        if case.failed and (not self.failure or case.rank <= self.failure.rank):
            self.failure = case
        if case.margin is not None:
            self.come_close(case.margin, case.network)

    def add_if_new(self, claim: Claim, case: Case) -> bool:
        """For a search that may meet one case twice. Gives whether it was new."""
        is_new = (key := _key_of(claim, case)) not in self.keys
        if case.status != "unmet" and (is_new or case.failed):
            self.keys.add(key)
            self.add(case)
            if case.status in ("passed", "refuted"):
                self.sizes[len(case.network.names), case.network.reticulation_number] += 1
        return is_new

    def add_random(self, claim: Claim, case: Case) -> bool:
        """`add_if_new`, and the tally of classes that shows how random cases were spread."""
        before = self.cases
        is_new = self.add_if_new(claim, case)
        if self.cases > before:
            self.classes.update(name for name, holds in CLASSES.items() if holds(case.network))
        return is_new

    def come_close(self, margin: float, network: Network) -> None:
        if len(self.closest) < CLOSEST or (margin, network.size) < _closeness(self.closest[-1]):
            self.closest = closest_of([*self.closest, (margin, network)])


def combined(each: Sequence[Evidence]) -> Evidence:
    """Their counts and closest cases. A case that several have met counts once."""
    keys = set[int]().union(*(evidence.keys for evidence in each))
    repeats = sum(len(evidence.keys) for evidence in each) - len(keys)
    return Evidence(
        cases=max(0, sum(evidence.cases for evidence in each) - repeats),
        undecided=sum(evidence.undecided for evidence in each),
        why_undecided=sum((evidence.why_undecided for evidence in each), Counter()),
        idle=sum(evidence.idle for evidence in each),
        keys=keys,
        # Jobs may have met the same cases, so a cell has at least the most that one of them met.
        sizes=reduce(or_, (evidence.sizes for evidence in each), Counter()),
        ranged=set[str]().union(*(evidence.ranged for evidence in each)),
        closest=closest_of([case for evidence in each for case in evidence.closest]),
    )


def closest_of(cases: list[tuple[float, Network]]) -> list[tuple[float, Network]]:
    """The few with the least margin, one for each number of leaves and reticulations."""
    by_cell: dict[tuple[int, int], tuple[float, Network]] = {}
    for margin, network in sorted(cases, key=_closeness):
        by_cell.setdefault((network.size, network.reticulation_number), (margin, network))
    return list(by_cell.values())[:CLOSEST]


def _closeness(case: tuple[float, Network]) -> tuple[float, int]:
    return case[0], case[1].size


def _key_of(claim: Claim, case: Case) -> int:
    """Equal for equal cases in any process. Cases that it confuses are counted too few times."""
    keys = []
    for network in case.networks:
        names = {} if claim.by_shape and claim.networks == 1 else network.names
        if claim.given.universe is SEMI_DIRECTED:
            form = repr(labelling(network, names, SEMI_DIRECTED).form)
            keys.append(int.from_bytes(hashlib.blake2b(form.encode(), digest_size=8).digest()))
            continue
        if isinstance(network, WeightedNetwork):
            numbers = (f"{x.length} {x.probability}" for x in network.weights.values())
            keys.append(zlib.crc32(str(sorted(numbers)).encode()))
        below = [0] * len(network.vertices)
        for v in reversed(network.vertices):
            name = zlib.crc32(names[v].encode()) if v in names else 0
            under = sum([below[c] for c in network.children[v]])
            below[v] = hash((name, len(network.parents[v]), under))
        keys.append(below[0])
    return hash((*keys, case.choices))
