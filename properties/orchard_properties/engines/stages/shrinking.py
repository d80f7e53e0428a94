"""The stage that makes a large counterexample smaller."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from random import Random

from hypothesis import Phase

from orchard_core import OutOfTimeError, WeightedNetwork, shape
from orchard_core.errors import Deadline, time_limit
from orchard_core.isomorphism import leaf_names
from orchard_properties.claims.cases import Case, Networks, following, judge, judge_within
from orchard_properties.claims.claim import Claim
from orchard_properties.claims.outcomes import HANG
from orchard_properties.engines.budget import Budget
from orchard_properties.engines.evidence import Evidence
from orchard_properties.engines.generators.case_strategies import cases_for
from orchard_properties.engines.generators.pairs import smaller_cases
from orchard_properties.engines.generators.simpler_weights import simpler_weights
from orchard_properties.engines.stage import ClaimJob, Rounds, Stage
from orchard_properties.engines.stages.drawn import Stop, draw_cases, settings
from orchard_properties.engines.trial import Trial
from orchard_search.running.jobs import Unfinished

_TIMED_GRACE_SECONDS = 2
_EXAMPLES, _MOST_DRAWS = 100, 1000


@dataclass(frozen=True)
class _ShrinkingJob(ClaimJob):
    """It deletes leaves and arcs, and then simplifies any weights, while the failure stays."""

    case: Case
    budget: Budget

    @property
    def most_seconds(self) -> float:
        return self.claim.shrink_seconds

    @property
    def grace(self) -> float:
        """Stopping it loses the steps made, so a slow one is waited for unless time is short."""
        is_timed = self.budget.seconds is not None
        return _TIMED_GRACE_SECONDS + (0 if is_timed else self.claim.shrink_seconds)

    def run(self, deadline: Deadline) -> Evidence:
        if self.case.symptom != HANG:
            return Evidence(failure=_by_deleting(self.claim, self.case, deadline))
        # Each step would wait out the timeout, so only the last one does.
        case = _by_deleting(self.claim._hurried(), self.case, deadline)
        if case.status == "undecided":
            case = judge(self.claim, case.networks, following(case.choices))
        return Evidence(failure=case if case.status == "refuted" else None)


class _RedrawingJob(_ShrinkingJob):
    """Hypothesis looks for another failure within this one's size, and shrinks it."""

    def run(self, deadline: Deadline) -> Evidence:
        smallest, draws = self.case, count()

        def observe(case: Case) -> None:
            nonlocal smallest
            if case.status == smallest.status and case.rank < smallest.rank:
                smallest = case
            if next(draws) > _MOST_DRAWS or not deadline.left:
                raise Stop

        n, r = len(smallest.network.leaves), smallest.network.reticulation_number
        band = self.claim.given.reach._replace(max_leaves=n, max_reticulations=r)
        manner = settings(_EXAMPLES, Phase.generate, Phase.target, Phase.shrink)
        draw_cases(self.claim, cases_for(self.claim, band), observe, self.budget.seed, manner)
        if smallest is self.case:
            return Evidence()
        return Evidence(failure=_by_deleting(self.claim, smallest, deadline))


@dataclass(frozen=True)
class Shrinking(Stage):
    """A failure that a search of large networks has just found. It stands if time runs out."""

    by_hypothesis: bool = False

    name = "shrinking"
    found_by = None
    share, least_seconds = 0.5, 1
    is_local = True

    def rounds(self, trial: Trial, budget: Budget) -> Rounds:
        wanted = "random", "guided", *["exhaustive"] * bool(trial.claim.weighing)
        if trial.find and trial.find.found_by in wanted and not trial.find.unshrunk:
            trial.find = trial.find._replace(unshrunk=trial.find.case)
            yield [_ShrinkingJob(trial.claim, trial.find.case, budget)]
            if self.by_hypothesis and not (trial.is_minimal or trial.find.case.symptom == HANG):
                yield [_RedrawingJob(trial.claim, trial.find.case, budget)]

    def miss(self, trial: Trial, job: ClaimJob, unfinished: Unfinished) -> None:
        cause = unfinished.detail or "time ran out"
        trial.notes.append(f"shrinking was given up, as {cause}")


def _by_deleting(claim: Claim, case: Case, deadline: Deadline) -> Case:
    random, status, is_hang = Random(0), case.status, case.symptom == HANG

    def first_failure(cases: Iterable[Networks]) -> Case | None:
        with suppress(OutOfTimeError), time_limit(deadline):
            for networks in cases:
                deadline.check()
                tried = judge_within(claim, networks, random, 16)
                if tried.status == status or (is_hang and tried.symptom == HANG):
                    return tried
        return None

    while shrunk := first_failure(smaller_cases(case.networks, claim.given.universe)):
        case = shrunk
    leaves = case.network.leaves
    names = dict(zip(leaves, leaf_names(len(leaves)), strict=True))
    plain = [(shape(case.network),)] if claim.networks == 1 else []
    case = first_failure([*plain, tuple(n.renamed(names) for n in case.networks)]) or case
    while shrunk := first_failure(_with_simpler_weights(case.networks)):
        case = shrunk
    return case


def _with_simpler_weights(networks: Networks) -> Iterable[Networks]:
    for i, network in enumerate(networks):
        for simpler in simpler_weights(network) if isinstance(network, WeightedNetwork) else ():
            yield *networks[:i], simpler, *networks[i + 1 :]
