"""Running claims: taking each through the stages of its plan, and making the result."""

import sys
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing, redirect_stdout
from dataclasses import replace
from itertools import tee
from typing import NamedTuple

import networkx  # noqa: F401  # once here, and not again in each worker

from orchard_core import Network, OrchardError
from orchard_core.errors import Deadline
from orchard_properties.claims.claim import Asking, Claim
from orchard_properties.claims.results import Run
from orchard_properties.engines.budget import Budget, ranges
from orchard_properties.engines.keeper import Keeper
from orchard_properties.engines.plans import SEARCH
from orchard_properties.engines.stage import ClaimJob, Stage
from orchard_properties.engines.stages.confirming import Confirming
from orchard_properties.engines.stages.given_networks import GivenNetworks
from orchard_properties.engines.trial import Trial
from orchard_properties.engines.verdicts import result_of
from orchard_search.running.checkpoints import Checkpoint
from orchard_search.running.endings import Ending, a_run
from orchard_search.running.jobs import Unfinished
from orchard_search.running.ledger import Ledger
from orchard_search.running.loop import Outcome, Where, run_jobs

Progress = Callable[[str, int, int], object]
"""Called with a stage, and how many of its jobs are done out of how many."""


def verify(
    claims: Iterable[Claim], budget: Budget | None = None, progress: Progress | None = None
) -> Run:
    """Search for a counterexample to each claim.

    On Ctrl-C or SIGTERM the result says how far it got.

    Args:
        claims: Made by `claim`, `conjecture` or `conformance`, or from `CATALOGUE`.
        budget: How hard to look, and where to keep what is found. By default, `Budget()`.
        progress: Called with the name of a stage, its finished jobs and all its jobs.

    Returns:
        A verdict for each claim, with its counterexample or its evidence.

    Raises:
        OrchardError: If two claims have one name, or the budget cannot be met or used.

    Examples:
        >>> from orchard_properties import conjecture
        >>> run = verify([conjecture("orchard", given="tree_based")], Budget(jobs=1))
        >>> found = run.claims[0].counterexample
        >>> run.exit_status, found.leaves, found.reticulations, found.minimal
        (1, 1, 2, True)
    """
    return _Runner(expanded(claims), budget or Budget(), progress).run()


def verify_on(
    claims: Iterable[Claim], networks: Iterable[Network], budget: Budget | None = None
) -> Run:
    """Check each claim on the given networks only.

    Args:
        claims: Made by `claim`, `conjecture` or `conformance`, or from `CATALOGUE`.
        networks: The networks. Those that do not meet a claim's hypothesis are no evidence for it.
        budget: Its time, seed and store are used.

    Returns:
        A verdict for each claim, with its counterexample or its evidence.

    Raises:
        OrchardError: If the budget has a size, fuzzing, a checkpoint or a scheduler.
    """
    budget = budget or Budget()
    if budget.max_size or budget.fuzz_seconds or budget.checkpoint or budget.scheduler:
        raise OrchardError("--on takes no --max-size, --fuzz, --checkpoint or --scheduler")
    listed = expanded(claims)
    # The claims go in step, so the networks are never all held.
    stages = list(map(GivenNetworks, tee(networks, len(listed))))
    planned = [replace(claim, plan=[stage]) for claim, stage in zip(listed, stages, strict=True)]
    run = verify(planned, replace(budget, jobs=1))
    run.on_files = True
    run.errors += dict.fromkeys(stage.failure for stage in stages if stage.failure)
    return run


def expanded(claims: Iterable[Claim]) -> list[Claim]:
    """The claims that get a verdict: each one, or its parts."""
    named: dict[str, Claim] = {}
    for whole in dict.fromkeys(claims):
        for claim in whole.parts(whole) if whole.parts else [whole]:
            if named.setdefault(claim.name, claim) is not claim:
                raise OrchardError(f"two claims are called {claim.name!r}")
    return list(named.values())


class _Task(NamedTuple):
    trial: Trial
    stage: Stage
    job: ClaimJob
    position: int
    """Of the job in its round."""


class _Runner:
    def __init__(self, claims: list[Claim], budget: Budget, progress: Progress | None) -> None:
        if not __debug__:
            raise OrchardError(
                "Python is running with -O, which would skip every assert in a claim"
            )
        self.budget, self.progress = budget, progress or (lambda *_: None)
        bounded = (
            replace(c, given=c.given.bounded(*ranges(budget, c.given.usual))) for c in claims
        )
        self.trials = [Trial(claim, len(claims)) for claim in bounded]
        self.keepers = {trial: Keeper(budget.store) for trial in self.trials}
        self.deadline = Deadline(budget.seconds)
        self.ledger: Ledger | None = None

    def run(self) -> Run:
        ending = Ending()
        # What claims print must not spoil the results, and a gate's processes must end.
        with ExitStack() as stack, redirect_stdout(sys.stderr), a_run(ending):
            for trial in self.trials:
                stack.callback(trial.claim.close)
            with a_run(ending):
                self._follow_plans(ending)
            if ending.interrupted:
                self.deadline = Deadline(0)
            self._run_stage(dict.fromkeys(self.trials, Confirming(ending.interrupted)))
        return self._concluded(ending)

    def _follow_plans(self, ending: Ending) -> None:
        plans = {trial: deque(trial.claim.plan or SEARCH) for trial in self.trials}
        for trial, plan in plans.items():
            for stage in plan:
                stage.prepare(trial, self.budget)
        if self.budget.checkpoint:
            self.ledger = Ledger(Checkpoint(self.budget.checkpoint, {"kind": "claims"}))
        try:
            while waiting := [trial for trial in plans if plans[trial]]:
                name = plans[waiting[0]][0].name
                self._run_stage(
                    {t: plans[t].popleft() for t in waiting if plans[t][0].name == name}
                )
        except OrchardError as error:
            if not any(round.results for trial in self.trials for round in trial.rounds):
                raise
            ending.error = str(error)  # what has been found stands

    def _run_stage(self, stages: dict[Trial, Stage]) -> None:
        """Take some trials through their stages together, round by round."""
        seconds = (stage.seconds(self.budget, self.deadline.left) for stage in stages.values())
        deadline = Deadline(max(seconds, default=0))
        going = {trial: stage.rounds(trial, self.budget) for trial, stage in stages.items()}
        while going:
            tasks = []
            for trial, stage in ((trial, stages[trial]) for trial in list(going)):
                if (jobs := next(going[trial], None)) is None:
                    del going[trial]
                    continue
                trial.begin_round(stage.found_by, stage.stops_at_failure, stage.route)
                tasks += [_Task(trial, stage, job, i) for i, job in enumerate(jobs)]
            if tasks:
                self._run_round(tasks, deadline)
            going = {trial: going[trial] for trial in going if not trial.rounds[-1].is_cut}

    def _run_round(self, tasks: Sequence[_Task], deadline: Deadline) -> None:
        def is_wanted(number: int) -> bool:
            return tasks[number].position <= tasks[number].trial.rounds[-1].last_wanted

        def progress(done: float, total: float) -> None:
            self.progress(first.stage.title(first.job), int(done), int(total))

        budget, first = self.budget, tasks[0]
        # What a gate's program reads on a cluster could not be compared with this machine.
        has_gate = any(isinstance(task.trial.claim.function, Asking) for task in tasks)
        scheduler = None if first.stage.is_local or has_gate else budget.scheduler
        where = Where(budget.jobs, scheduler, is_timed=budget.seconds is not None)
        jobs = [task.job for task in tasks]
        with closing(run_jobs(jobs, where, self.ledger, deadline, is_wanted, progress)) as outcomes:
            for outcome in outcomes:
                self._take(tasks[outcome.number], outcome)

    def _take(self, task: _Task, outcome: Outcome) -> None:
        trial, stage, job, position = task
        trial.seconds += outcome.seconds
        trial.notes += ["resumed from the checkpoint"] if outcome.is_resumed else outcome.notes
        if isinstance(outcome.result, Unfinished):
            trial.rounds[-1].is_cut |= outcome.result.cause != "lost"
            stage.miss(trial, job, outcome.result)
        else:
            trial.record(position, outcome.result)
            stage.take(trial, job, outcome.result)
        self.keepers[trial].keep(trial)

    def _concluded(self, ending: Ending) -> Run:
        errors = [ending.error] if ending.error else []
        run = Run([], self.budget.seed, False, errors, ending.interrupted, ending.terminated)
        for trial, keeper in self.keepers.items():
            trial.problems += ["interrupted"] if ending.interrupted else errors
            keeper.keep(trial)
            trial.notes += [keeper.failure] if keeper.failure else []
        paths = {trial: keeper.path for trial, keeper in self.keepers.items()}
        for trial in self.trials:
            result, path = result_of(trial), paths.get(trial.same_as or trial)
            if result.counterexample and path:
                result.counterexample = replace(result.counterexample, path=path)
            run.claims.append(result)
        return run
