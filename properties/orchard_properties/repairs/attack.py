"""A candidate is only a guess, so each is attacked as `check` would attack it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from orchard_core import Network, OrchardError
from orchard_core.errors import Deadline
from orchard_notions.language.syntax.parser import Composed
from orchard_properties.claims.cases import judge_every_way
from orchard_properties.claims.claim import Asking, Claim, conjecture
from orchard_properties.claims.results import ClaimResult, Repair, Run
from orchard_properties.claims.screens import Line
from orchard_properties.defaults import CHECK_SECONDS, EXAMPLES
from orchard_properties.engines.budget import Budget
from orchard_properties.engines.guesses import attack, held_past
from orchard_properties.engines.runner import Progress, expanded, verify
from orchard_properties.engines.stage import Stage
from orchard_properties.engines.stages.exhaustive import Exhaustive
from orchard_properties.engines.stages.far_cells import FarCells
from orchard_properties.engines.stages.further import Further
from orchard_properties.engines.stages.guided import Guided
from orchard_properties.engines.stages.sampled import Sampled
from orchard_properties.engines.stages.shrinking import Shrinking
from orchard_properties.prover import stage as proving
from orchard_properties.repairs.atoms import atoms_for, check_names, has_formula
from orchard_properties.repairs.candidates import Candidate, candidates
from orchard_properties.repairs.tally import Row, Table, Tallier
from orchard_search.running.endings import Ending, a_run

_MOST_REPAIRS = 5
_MOST_FOR_PROOF = 3
_IN_EARNEST = Exhaustive(0.5), Sampled(), FarCells(), Further(0.7), Guided()


def repair(
    claims: Iterable[Claim],
    budget: Budget | None = None,
    progress: Progress | None = None,
    *,
    using: Sequence[str] | None = None,
    prove: bool = False,
) -> Run:
    """As `verify`, and then look for further hypotheses under which each refuted claim holds.

    Args:
        claims: Made by `claim`, `conjecture` or `conformance`, or from `CATALOGUE`.
        budget: As for `verify`. The search for repairs has what is left of its `seconds` or, if it
            has none, 45 s for each claim.
        progress: Called with the name of a stage, its finished jobs and all its jobs.
        using: The classes and numbers from which repairs may be made: by default the cheap built-in
            ones, and all of the user's.
        prove: Whether to try to prove the claims, as `prove` does, and their repairs. A repair that
            is proved has a `proof` in its `evidence`, and comes first.

    Returns:
        The run, in which the result of each refuted claim has its `repairs`. Named classes come
        before bounds on numbers, and wider repairs before narrower ones.

    Raises:
        OrchardError: If a name in `using` is no class or number, and as for `verify`.
    """
    check_names(using or ())
    budget, listed = budget or Budget(), expanded(claims)
    deadline = Deadline(budget.seconds)
    search = proving.prove if prove else verify
    run = search([replace(claim, parts=None) for claim in listed], budget, progress)
    refuted = [pair for pair in zip(listed, run.claims, strict=True) if pair[1].counterexample]
    ending = Ending(run.interrupted, run.terminated)
    with a_run(ending):
        for done, (claim, result) in enumerate([] if run.interrupted else refuted):
            share = deadline.left / (len(refuted) - done)
            seconds = CHECK_SECONDS if budget.seconds is None else share
            if claim.networks == 2 or claim.by_cell or isinstance(claim.function, Asking):
                _note(result, "only a claim about one network can be repaired")
                continue
            whole, searching = Deadline(seconds), Deadline(seconds * 0.6 if prove else seconds)
            found = _Search(claim, using, budget, searching, progress, prove).repairs(result)
            result.repairs = _worth_showing(found)  # in case a signal ends the proving
            if prove and found:
                _prove(claim, found.values(), replace(budget, seconds=whole.left), progress)
                result.repairs = _worth_showing(found)
    run.interrupted, run.terminated = ending.interrupted, ending.terminated
    run.errors += [ending.error] if ending.error else []
    return run


def _prove(
    claim: Claim, repairs: Collection[Repair], budget: Budget, progress: Progress | None
) -> None:
    repaired = (
        replace(_narrowed(claim, each.given), name=f"{each.given} repairs {claim.name}")
        for each in repairs
    )
    for each, tried in zip(repairs, proving.attempts_at(repaired, budget, progress), strict=True):
        each.evidence.proof, each.evidence._why_unproved = tried.proof, tried._why_unproved


def _worth_showing(found: Mapping[Candidate, Repair]) -> list[Repair]:
    """Proved ones first. One inside another is of use only if it is proved and the other is not.

    In `found`, each comes before any that it contains.
    """
    kept: dict[Candidate, Repair] = {}
    for guess, each in found.items():
        wider = [kept[other] for other in kept if guess.rows <= other.rows]
        if not wider or (each.evidence.proof and not any(x.evidence.proof for x in wider)):
            kept[guess] = each
    return sorted(kept.values(), key=lambda each: not each.evidence.proof)[:_MOST_REPAIRS]


def _narrowed(claim: Claim, text: str) -> Claim:
    return replace(claim, name=text, given=claim.given.narrowed(text), expected="holds", parts=None)


def _note(result: ClaimResult, text: str) -> None:
    result.message = "; ".join(filter(None, [result.message, text]))


class _Search:
    def __init__(
        self,
        claim: Claim,
        using: Sequence[str] | None,
        budget: Budget,
        deadline: Deadline,
        progress: Progress | None,
        is_for_proof: bool,
    ) -> None:
        self.claim, self.deadline, self.progress = claim, deadline, progress
        # What refutes a guess of ours is not the user's to keep.
        self.budget = replace(budget, max_size=None, store=None, checkpoint=None, fuzz_seconds=0)
        self.atoms = atoms_for(claim, using)
        self.provable_atoms = list(filter(has_formula, self.atoms)) if is_for_proof else []
        self.tallier, self.table = Tallier(claim, self.atoms), Table()

    def repairs(self, result: ClaimResult) -> dict[Candidate, Repair]:
        """If there are none, the result gets a note of what may be the cause."""
        assert result.counterexample
        self.table = self.tallier.table(self.budget, Deadline(self.deadline.left / 3))
        self.tallier.add(self.table, result.counterexample.networks[0], holds=False)
        first = self._weed_out(Deadline(self.deadline.left / 2))
        evidence = self._attack_in_earnest()
        for text, found in evidence.items():
            # On a slow machine, the first attack may have tried more of the larger networks.
            if found.verdict == "held" and not held_past(found, self.table.size):
                evidence[text] = first.get(text, found)
        repairs = {
            guess: self._described(guess, evidence[guess.text])
            for guess in self._guesses()
            if guess.text in evidence and held_past(evidence[guess.text], self.table.size)
        }
        if not repairs:
            self._say_why_none(result)
        return repairs

    def _say_why_none(self, result: ClaimResult) -> None:
        if self.claim.size_limit and self.claim.size_limit <= self.table.size:
            _note(result, f"no repair can be tried past size {self.claim.size_limit}")
        elif self._guesses() or not self.deadline.left:
            _note(result, "a repair may be found with more time")

    def _guesses(self) -> list[Candidate]:
        """The widest may be in words that the prover cannot read, so it gets some of its own."""
        widest = candidates(self.table, self.atoms)[:_MOST_REPAIRS]
        provable = candidates(self.table, self.provable_atoms)[:_MOST_FOR_PROOF]
        return list(dict.fromkeys([*widest, *provable]))

    def _weed_out(self, deadline: Deadline) -> dict[str, ClaimResult]:
        """Most false guesses fail on the first few larger networks, which is quick to see."""
        tried: dict[str, ClaimResult] = {}
        while deadline.left and (new := [g for g in self._guesses() if g.text not in tried]):
            starts = [network for row, network in self.table.networks.items() if not row.holds]
            plan = Sampled(may_add_more=False), Guided(starts, most_rounds=1), Shrinking()
            tried |= self._attack(new, plan, deadline.left)
        return tried

    def _attack_in_earnest(self) -> dict[str, ClaimResult]:
        """A guess that falls makes way for narrower ones, so a third of the time is kept back."""
        evidence: dict[str, ClaimResult] = {}
        while self.deadline.left and (
            new := [guess for guess in self._guesses() if guess.text not in evidence]
        ):
            evidence |= self._attack(new, _IN_EARNEST, self.deadline.left * 2 / 3)
        return evidence

    def _attack(
        self, guesses: list[Candidate], plan: Sequence[Stage], seconds: float
    ) -> dict[str, ClaimResult]:
        """The evidence for each. Each counterexample becomes one more row of the table."""
        repaired = [_narrowed(self.claim, guess.text) for guess in guesses]
        converses = [self._converse(guess) for guess in guesses if guess.is_exact]
        attacked = [
            replace(claim, plan=plan, max_size=1, shrink_seconds=1)
            for claim in [*repaired, *filter(None, converses)]
        ]
        budget = replace(self.budget, seconds=seconds, examples=self.budget.examples or EXAMPLES)
        results = attack(attacked, budget, self.progress)
        for number, found in enumerate(results):
            if found.verdict == "refuted" and found.counterexample:
                network = found.counterexample.networks[0]
                self.tallier.add(self.table, network, holds=number >= len(repaired))
        return {found.name: found for found in results}

    def _converse(self, guess: Candidate) -> Claim | None:
        """That the claim fails outside the guess, if the language can say so."""
        if not isinstance(line := self.claim.function, Line):
            return None
        fails = conjecture(Composed(f"not ({line.screen})"), universe=self.claim.given.universe)
        return _narrowed(replace(fails, given=self.claim.given), f"not ({guess.text})")

    def _described(self, guess: Candidate, evidence: ClaimResult) -> Repair:
        """With a smallest network that it lets in, and the counterexample that is most like it."""
        inside = min((row for row in guess.rows if not row.is_tree), key=self._rank)

        def gap(row: Row) -> tuple[int, ...]:
            return len(set(guess.atoms) - row.atoms), row.size, len(row.atoms ^ inside.atoms)

        outside = min((row for row in self.table.shapes if not row.holds), key=gap)
        lets_in, keeps_out = self._confirmed(inside), self._confirmed(outside)
        return Repair(guess.text, guess.is_exact, lets_in, keeps_out, evidence)

    def _rank(self, row: Row) -> tuple[int, int, str]:
        network = self.table.networks[row]
        return row.size, network.reticulation_number, network.to_newick()

    def _confirmed(self, row: Row) -> Network:
        network = self.table.networks[row]
        if judge_every_way(self.claim, (network,)).status != ("passed" if row.holds else "refuted"):
            raise OrchardError(f"{self.claim.name} has changed its answer on {network.to_newick()}")
        return network
