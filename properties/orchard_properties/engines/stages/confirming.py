"""The stage that ends every run: each counterexample is judged a second time."""

from dataclasses import dataclass, replace

from orchard_core.errors import Deadline
from orchard_properties.claims.cases import Case, following, judge
from orchard_properties.claims.outcomes import HANG
from orchard_properties.engines.budget import Budget
from orchard_properties.engines.evidence import Evidence
from orchard_properties.engines.stage import GRACE_SECONDS, ClaimJob, Rounds, Stage
from orchard_properties.engines.trial import Find, Trial
from orchard_search.running.jobs import Unfinished


@dataclass(frozen=True)
class _ConfirmingJob(ClaimJob):
    find: Find
    is_hurried: bool

    @property
    def grace(self) -> float:
        return 0 if self.is_hurried else GRACE_SECONDS

    def run(self, deadline: Deadline) -> Evidence:
        """Shrinking takes a lack of time or memory to the very edge, where it may not recur."""
        with (unfinished := Evidence()).until(deadline):
            case, unshrunk = self.find.case, self.find.unshrunk
            again = self._again(case)
            if not again.failed and unshrunk and unshrunk.networks != case.networks:
                again = self._again(unshrunk)
            return Evidence(failure=again if again.failed else _flaky(case))
        return unfinished

    def _again(self, case: Case) -> Case:
        """On the networks as the core reads them from the text that will be reported."""
        networks = tuple(network.from_newick(network.to_newick()) for network in case.networks)
        if case.symptom == HANG:
            # An answer that takes about as long as the timeout may come just in time now.
            last = case.calls[-1:]
            if judge(self.claim._hurried(0.5), networks, following(()), last).symptom == HANG:
                return replace(case, calls=last)
        again = judge(self.claim, networks, following(case.choices), case.calls)
        return replace(again, choices=case.choices, path=case.path)


def _flaky(case: Case) -> Case:
    cause = "the claim failed once but not again, so it is flaky or keeps state."
    return replace(case, status="error", reason=f"{cause} The failure was:\n{case.reason}")


class Confirming(Stage):
    """If time runs out, the failure is reported as it stands."""

    name = "second look"
    found_by = None
    least_seconds = 3
    is_local = True

    def __init__(self, is_hurried: bool) -> None:
        self.is_hurried = is_hurried

    def rounds(self, trial: Trial, budget: Budget) -> Rounds:
        if trial.repeats:
            yield []  # it needs a second look only if the failure that it repeats fails its own
        if trial.find and trial.find.case.status == "refuted" and not trial.same_as:
            yield [_ConfirmingJob(trial.claim, trial.find, self.is_hurried)]

    def take(self, trial: Trial, job: ClaimJob, evidence: Evidence) -> None:
        if evidence.cut_short:
            trial.notes.append("there was no time to judge it a second time")

    def miss(self, trial: Trial, job: ClaimJob, unfinished: Unfinished) -> None:
        if unfinished.cause == "lost" and trial.failure:
            trial.record(0, Evidence(failure=_flaky(trial.failure)))
        else:
            self.take(trial, job, Evidence(cut_short=True))
