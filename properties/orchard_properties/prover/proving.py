"""From a statement to a proof that z3 has read back."""

from collections.abc import Iterator, Sequence

from orchard_notions.language.expressions import Expression
from orchard_properties.claims.results import Proof
from orchard_properties.prover import formulas as f
from orchard_properties.prover.certificate import certificate
from orchard_properties.prover.counting import totals_in
from orchard_properties.prover.formulas import Formula
from orchard_properties.prover.goals import Goal, goal_of
from orchard_properties.prover.library import Library, built_in_library
from orchard_properties.prover.outline import method_of, outline
from orchard_properties.prover.parts import as_fact, parts_of
from orchard_properties.prover.search import Search
from orchard_properties.prover.solver import answers
from orchard_properties.prover.steps import Step
from orchard_properties.prover.theory import Fact, Theory


class GaveUp(Exception):
    """The search for a proof has ended. The argument says so, in a clause."""


def proof_of(statement: Expression, given: Expression) -> Proof:
    """It may also raise `Unreadable`."""
    theory, library = Theory(), built_in_library()
    goal = goal_of(theory, statement, given)
    theory.include(library.theory)
    search = Search(theory)
    proofs = _proofs_of_claims(theory, library, search, goal)
    steps = [step for each in proofs.values() for step in each]
    whole = search.assembly(Fact("statement", (), goal.formula), [step.goal for step in steps])
    lemmas = library.proofs_for(steps)
    if not whole or lemmas is None:
        raise GaveUp("the prover gave up, as the parts of its proof did not fit together")
    titles = {name: f"Lemma: {x.description}. {x.statement}" for name, x in library.lemmas.items()}
    titles |= {step.goal.name: f"Towards: {text}" for text in proofs for step in proofs[text]}
    titles[whole.goal.name] = "The statement follows from its parts."
    every = [*lemmas, *steps, whole]
    script = certificate(theory, _heading(statement, given), every, titles)
    if answers(script) != ["unsat"] * len(every):
        raise GaveUp("the prover gave up, as z3 did not accept its certificate")
    cited = [library.lemmas[step.goal.name] for step in lemmas]
    names = tuple(lemma.description for lemma in cited)
    return Proof(method_of(every), names, outline(theory, goal, proofs, cited), script)


def _proofs_of_claims(
    theory: Theory, library: Library, search: Search, goal: Goal
) -> dict[str, list[Step]]:
    proofs: dict[str, list[Step]] = {}
    proved: list[Fact] = []
    for text, claim in goal.claims.items():
        for part in _cases(theory, parts_of(claim)):
            fact = as_fact(theory, f"part-{len(proved) + 1}", part)
            if not (step := search.proof(fact, [*library.offered(search, fact), *proved])):
                raise GaveUp(_why_not(goal, text))
            proofs.setdefault(text, []).append(step)
            proved.append(fact)
    return proofs


def _cases(theory: Theory, parts: Sequence[Formula]) -> Iterator[Formula]:
    """Counting arcs cannot see that a root which is a leaf is the only vertex."""
    for part in parts:
        if totals_in(theory, part):
            yield f.implication(f.leaf(f.ROOT), part)
            yield f.disjunction(f.leaf(f.ROOT), part)
        else:
            yield part


def _why_not(goal: Goal, text: str) -> str:
    what = f" that {text}" if sum(bool(parts_of(x)) for x in goal.claims.values()) > 1 else ""
    ended = f"the search for a proof{what} ended with none"
    if words := ", ".join(dict.fromkeys(goal.left_out.values())):
        return f"the prover cannot read {words}, and without it {ended}"
    advice = "a narrower hypothesis may help, or a lemma L, if you state `L and` the rest"
    return f"the prover gave up, as {ended} ({advice})"


def _heading(statement: Expression, given: Expression) -> Sequence[str]:
    definitions = dict.fromkeys(map(str, [*statement.definitions, *given.definitions]))
    return [
        f"Statement: {statement}",
        f"Of every binary network with: {given}",
        *(f"Where: {text}" for text in definitions),
    ]
