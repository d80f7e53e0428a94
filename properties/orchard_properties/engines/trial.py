"""One claim's part in a run: the evidence so far, and the smallest failure."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from orchard_core import LimitError
from orchard_properties.claims.cases import Case
from orchard_properties.claims.claim import Claim
from orchard_properties.claims.results import FoundBy, Proof, Route
from orchard_properties.engines.evidence import Evidence, combined
from orchard_properties.engines.shards import shards
from orchard_search import MAX_SIZE
from orchard_search.running.shards import Shard

SETTLED = Evidence()
"""Stands for a cell whose leaves and reticulations alone make the claim true."""
_LARGEST_SETTLED = 300
"""The size up to which it is quick to go through every cell."""


class Find(NamedTuple):
    case: Case
    found_by: FoundBy
    route: Route | None = None
    unshrunk: Case | None = None
    """The case as it was found, once shrinking has begun."""


class Coverage(NamedTuple):
    """How far exhaustive search has got without a gap."""

    evidence: list[Evidence]
    """Of whole sizes only. A part of the next would be miscounted as one of them."""
    stop: tuple[int, int]
    """The size and the reticulations of the first cell that has not passed."""
    stopped_by: Evidence | None = None
    """That of the shard with a failure or an undecided case that stopped it there, if one did."""


@dataclass
class Round:
    """The results of jobs that ran side by side.

    What counts must not depend on which job ended first. So it goes by their order: if a failure
    makes later jobs needless, then those that ended before it was known are left out too.
    """

    found_by: FoundBy | None
    stops_at_failure: bool
    earlier: Find | None
    """The trial's find when the round began."""
    results: dict[int, Evidence] = field(default_factory=dict)
    last_wanted: float = float("inf")
    is_cut: bool = False
    """Whether time ran out before one of its jobs had a result."""
    route: Route | None = None

    @property
    def evidence(self) -> list[Evidence]:
        return [self.results[i] for i in sorted(self.results) if i <= self.last_wanted]

    def fold(self) -> None:
        """Keep only its counts and closest cases, as a long run has very many jobs."""
        self.results = {0: combined(self.evidence)}


@dataclass(eq=False)
class Trial:
    claim: Claim
    company: int = 1
    """How many claims the run has."""
    rounds: list[Round] = field(default_factory=list)
    find: Find | None = None
    """The smallest failure so far, and of those the first."""
    required_size: int = 0
    """Every size up to this must be exhausted for the claim to hold."""
    exhausted: dict[Shard, Evidence | None] = field(default_factory=dict)
    """None for a shard that was lost."""
    problems: list[str] = field(default_factory=list)
    """Work that was lost or not done, which makes a pass inconclusive."""
    notes: list[str] = field(default_factory=list)
    seconds: float = 0.0
    code: str | None = None
    """The claim's fingerprint at the start of a run that has a checkpoint."""
    proof: Proof | None = None
    why_unproved: str = ""
    """If a stage has looked for a proof and found none."""
    repeats: "Trial | None" = None
    """Another part of its gate, which has shown the bug that ended this one."""
    _shards: dict[int, list[Shard]] = field(default_factory=dict)

    @property
    def failure(self) -> Case | None:
        return self.find.case if self.find else None

    @property
    def same_as(self) -> "Trial | None":
        """The trial that it `repeats`, unless that one's failure has turned out to be none."""
        failure = self.repeats and self.repeats.failure
        return self.repeats if failure and failure.status == "refuted" else None

    @property
    def is_open(self) -> bool:
        """Whether a failure is still to be sought past the sizes that it must exhaust."""
        # A proof is worth nothing until some case is known to meet the hypothesis.
        is_proved = self.proof and any(e.cases for round in self.rounds for e in round.evidence)
        return not (self.find or is_proved or self.claim.size_limit or self.claim.by_cell)

    def begin_round(
        self, found_by: FoundBy | None, stops_at_failure: bool, route: Route | None = None
    ) -> None:
        self.rounds.append(Round(found_by, stops_at_failure, self.find, route=route))

    def record(self, position: int, evidence: Evidence) -> None:
        """The result of the job at this position in the present round."""
        now = self.rounds[-1]
        now.results[position] = evidence
        if not evidence.failure:
            return
        if now.stops_at_failure:
            now.last_wanted = min(now.last_wanted, position)
        case = min((e.failure for e in now.evidence if e.failure), key=lambda case: case.rank)
        if not now.found_by:
            assert now.earlier
            self.find = now.earlier._replace(case=case)
        elif now.earlier and now.earlier.case.rank <= case.rank:
            self.find = now.earlier
        else:
            self.find = Find(case, now.found_by, now.route)

    def evidence(self, found_by: FoundBy) -> Iterator[Evidence]:
        return (e for round in self.rounds if round.found_by == found_by for e in round.evidence)

    def shards(self, size: int) -> list[Shard]:
        if size not in self._shards:
            self._shards[size] = list(shards(self.claim, size))
        return self._shards[size]

    def wants(self, shard: Shard) -> bool:
        is_smaller = not self.failure or (shard.size, shard.reticulations) < self.failure.rank
        return bool(shard.parts) and shard not in self.exhausted and is_smaller

    def coverage(self) -> Coverage:
        whole: list[Evidence] = []
        # Past the limit, cells may still be settled, and so show a larger failure to be minimal.
        last = max(MAX_SIZE, self.failure.rank[0] if self.failure else 0)
        last = min(last, self.claim.size_limit or _LARGEST_SETTLED)
        for size in range(1, last + 1):
            begun: list[Evidence] = []
            try:
                for shard in shards(self.claim, size):
                    evidence = self.exhausted.get(shard) if shard.parts else SETTLED
                    if not evidence:
                        return Coverage(whole, (size, shard.reticulations))
                    if evidence.failure or evidence.undecided:
                        return Coverage(whole, (size, shard.reticulations), evidence)
                    begun.append(evidence)
            except LimitError:
                return Coverage(whole, (size, 0))
            whole += begun
        return Coverage(whole, (last + 1, 0))

    @property
    def is_minimal(self) -> bool:
        """Whether there is a failure, and everything smaller has been exhausted."""
        return self.failure is not None and self.coverage().stop >= self.failure.rank

    @property
    def wants_larger_cases(self) -> bool:
        """Whether it is open, and its hypothesis allows a cell that has not been exhausted."""
        if not self.is_open or self.claim.weighing:  # no cell runs out of weightings
            return self.is_open
        largest = max(map(sum, self.claim.given.cells), default=0)
        return largest > MAX_SIZE or largest >= self.coverage().stop[0]
