"""The stage of a run that looks for a proof, and keeps its certificate."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path

from orchard_core.errors import Deadline, time_limit
from orchard_core.files.common.writing import write_whole
from orchard_notions.universes import BINARY
from orchard_properties.claims.claim import Claim
from orchard_properties.claims.results import ClaimResult, Proof, Run
from orchard_properties.claims.screens import Line
from orchard_properties.claims.store import slug
from orchard_properties.defaults import STORE
from orchard_properties.engines.budget import Budget
from orchard_properties.engines.evidence import Evidence
from orchard_properties.engines.guesses import attack
from orchard_properties.engines.plans import FIRST, LARGE, LAST
from orchard_properties.engines.runner import Progress, expanded, verify
from orchard_properties.engines.stage import ClaimJob, Rounds, Stage
from orchard_properties.engines.trial import Trial
from orchard_properties.prover.formulas import TooLong, Unreadable
from orchard_search.running.jobs import Unfinished

_MOST_SECONDS = 28
"""Only a slow machine gets here, as the search for a proof ends after a number of steps."""


def prove(
    claims: Iterable[Claim], budget: Budget | None = None, progress: Progress | None = None
) -> Run:
    """As `verify`, and try to prove each claim that a brief search does not refute.

    Args:
        claims: Only one from `conjecture`, about binary networks, can be proved.
        budget: As for `verify`. If it has a `store`, certificates are kept there, in `proofs`.
        progress: Called with the name of a stage, its finished jobs and all its jobs.

    Returns:
        The run, in which a claim that is proved has a `proof`. Its `exit_status` is 2 if a claim
        held and was not proved, and that claim's `message` says why.

    Raises:
        OrchardError: As for `verify`.

    Examples:
        >>> from orchard_properties import conjecture
        >>> run = prove([conjecture("all(cluster(v) for v in Vertices)")], Budget(jobs=1))
        >>> run.claims[0].verdict, run.claims[0].proof.method
        ('held', 'induction')
    """
    run = verify(map(with_proving, expanded(claims)), budget, progress)
    run.needs_proofs = True
    return run


def attempts_at(
    claims: Iterable[Claim], budget: Budget, progress: Progress | None
) -> list[ClaimResult]:
    """For claims that have been searched already: each result has a proof, or says why not."""
    return attack([replace(claim, plan=[Proving(share=1)]) for claim in claims], budget, progress)


def with_proving(claim: Claim) -> Claim:
    plan = (*claim.plan, Proving()) if claim.plan else (*FIRST, Proving(), *LARGE, *LAST)
    return replace(claim, plan=plan, parts=None)


@dataclass
class _Attempted(Evidence):
    proof: Proof | None = None
    why_not: str = ""


@dataclass(frozen=True)
class _ProvingJob(ClaimJob):
    @property
    def grace(self) -> float:
        return 1

    @property
    def most_seconds(self) -> float:
        return _MOST_SECONDS

    def run(self, deadline: Deadline) -> Evidence:
        from orchard_properties.prover.proving import GaveUp, proof_of  # which loads z3

        claim = self.claim
        assert isinstance(claim.function, Line)
        try:
            with time_limit(deadline):
                return _Attempted(proof=proof_of(claim.function.screen, claim.given.expression))
        except Unreadable as error:
            return _Attempted(why_not=f"the prover cannot read {error}")
        except RecursionError:  # a formula is as deep as all its nested calls together
            return _Attempted(why_not=f"the prover cannot read {TooLong()}")
        except GaveUp as error:
            return _Attempted(why_not=str(error))


class Proving(Stage):
    name = "search for a proof"
    found_by = None
    is_local = True

    def __init__(self, share: float = 0.7) -> None:
        self.share = share

    def rounds(self, trial: Trial, budget: Budget) -> Rounds:
        if trial.find:
            return
        if cause := _out_of_reach(trial.claim):
            trial.why_unproved = f"not proved: {cause}"
            return
        yield [_ProvingJob(trial.claim)]
        if trial.proof and budget.store:
            try:
                trial.proof = _kept(trial.proof, trial.claim.name, budget.store)
            except OSError as error:
                trial.notes.append(
                    f"the certificate could not be written: {error.filename}: {error.strerror}"
                )

    def take(self, trial: Trial, job: ClaimJob, evidence: Evidence) -> None:
        assert isinstance(evidence, _Attempted)
        trial.proof = evidence.proof
        trial.why_unproved = evidence.why_not and f"not proved: {evidence.why_not}"

    def miss(self, trial: Trial, job: ClaimJob, unfinished: Unfinished) -> None:
        cause = unfinished.detail or "time ran out"
        trial.why_unproved = f"not proved: the prover gave up, as {cause}"


def _out_of_reach(claim: Claim) -> str:
    if not isinstance(claim.function, Line) or claim.given.condition:
        return "the prover cannot read Python"
    if claim.given.universe is not BINARY:
        return "the prover knows only binary networks"
    return ""


def _kept(proof: Proof, name: str, store: Path) -> Proof:
    folder = (store.parent if store.parts[-2:] == STORE.parts else store) / "proofs"
    path = folder / f"{slug(name)}-{sha256(proof.script.encode()).hexdigest()[:8]}.smt2"
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(path, proof.script)
    return replace(proof, certificate=path)
