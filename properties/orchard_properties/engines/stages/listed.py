"""The stage that checks a claim on the networks that its plan lists."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from orchard_core import Network
from orchard_core.errors import Deadline
from orchard_properties.claims.cases import Case, at_random, following, judge
from orchard_properties.claims.claim import Claim
from orchard_properties.claims.given import Given
from orchard_properties.claims.outcomes import HANG
from orchard_properties.engines.budget import Budget
from orchard_properties.engines.evidence import Evidence
from orchard_properties.engines.stage import ClaimJob, Rounds, Stage
from orchard_properties.engines.trial import Trial


class Way(NamedTuple):
    """A network, with the first choices that the claim is to make on it."""

    network: Network
    choices: tuple[int, ...] = ()


Listing = Callable[[Given, int, Random], Iterator[Way]]
"""From the hypothesis, and the budget's number of examples."""


@dataclass
class Patience:
    """Lists that share one wait out only the first hang between them, in each worker."""

    is_spent: bool = False


@dataclass(frozen=True)
class _ListedJob(ClaimJob):
    listing: Listing
    patience: Patience
    examples: int
    seed: int

    def run(self, deadline: Deadline) -> Evidence:
        claim = self.claim._hurried() if self.patience.is_spent else self.claim
        evidence, random = Evidence(), Random(self.seed)
        for way in self.listing(claim.given, self.examples, Random(self.seed)):
            if not deadline.left:
                evidence.cut_short = True
                break
            evidence.add_random(claim, case := _judged(claim, way, random))
            self.patience.is_spent |= case.symptom == HANG
            if evidence.failure or evidence.seems_hung:
                break
        return evidence


def _judged(claim: Claim, way: Way, random: Random) -> Case:
    def pick(made: int, options: int) -> int:
        is_listed = made < len(way.choices)
        return (following(way.choices) if is_listed else at_random(random))(made, options)

    return judge(claim, (way.network,), pick)


@dataclass(frozen=True)
class Listed(Stage):
    """Each network is judged in one way. What the list leaves open is drawn at random."""

    listing: Listing
    must_finish: bool = False
    """Whether the claim holds only if there is time for the whole list."""
    patience: Patience | None = None

    name = "listed cases"
    found_by = "random"
    route = "listed"

    def rounds(self, trial: Trial, budget: Budget) -> Rounds:
        if not trial.failure:
            patience, examples = self.patience or Patience(), int(budget.examples)
            yield [_ListedJob(trial.claim, self.listing, patience, examples, budget.seed)]

    def take(self, trial: Trial, job: ClaimJob, evidence: Evidence) -> None:
        if evidence.seems_hung:
            trial.problems.append("it was left at the first slow answer")
        if evidence.cut_short:
            where = trial.problems if self.must_finish else trial.notes
            where.append(f"time cut the {self.name} short")
