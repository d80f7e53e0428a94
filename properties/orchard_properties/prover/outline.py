"""How a proof went, in words."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal

from orchard_notions.language.syntax.terms import Call, Figure, NamedSet, is_users
from orchard_properties.prover.goals import Goal
from orchard_properties.prover.library import Lemma
from orchard_properties.prover.steps import Step, wording
from orchard_properties.prover.theory import Theory

_PLAIN_WORDS = "all", "leaves", "reticulations", "vertices", "arcs", "Inner", "TreeVertices"


def method_of(steps: Sequence[Step]) -> Literal["direct", "induction", "counting"]:
    if any(map(_counts, steps)):
        return "counting"
    return "induction" if any(step.induction for step in steps) else "direct"


def outline(
    theory: Theory, goal: Goal, proofs: Mapping[str, Sequence[Step]], lemmas: Sequence[Lemma]
) -> str:
    if len(proofs) > 1:
        lines = [f"That {text}: {_how(theory, steps)}." for text, steps in proofs.items()]
    else:
        how = _how(theory, next(iter(proofs.values()), []))
        lines = [f"{how[0].upper()}{how[1:]}."]
    every = [step for steps in proofs.values() for step in steps]
    lines += _lemmas(every, lemmas)
    if words := dict.fromkeys(_definitions(theory, goal, every)):
        lines.append(
            f"It writes out the definition{'s' * (len(words) > 1)} of: {', '.join(words)}."
        )
    if goal.left_out:
        lines.append(f"It does not need: {' and '.join(goal.left_out)}.")
    return "\n".join(lines)


def _lemmas(steps: Sequence[Step], lemmas: Sequence[Lemma]) -> Iterator[str]:
    """Those that the steps cite carry the argument, so they stand apart from the others."""
    used = _facts_used(steps)
    for heading, is_cited in ("It uses:", True), ("Those lemmas rest on:", False):
        if listed := [x for x in lemmas if (x.fact.name in used) == is_cited]:
            yield heading
            yield from (f"  {x.description} ({x.way})" for x in listed)


def _facts_used(steps: Iterable[Step]) -> set[str]:
    return {instance.fact.name for step in steps for instance in step.instances}


def _how(theory: Theory, steps: Iterable[Step]) -> str:
    ways = []
    for step in steps:
        if step.induction:
            ways.append(wording(theory, step.induction))
        elif _counts(step):
            ways.append("by sorting the vertices into kinds, and counting arcs from both ends")
    return ", and ".join(dict.fromkeys(ways)) or "directly"


def _counts(step: Step) -> bool:
    return any(instance.fact.name.startswith("counting") for instance in step.instances)


def _definitions(theory: Theory, goal: Goal, steps: Sequence[Step]) -> Iterator[str]:
    """Those that the user named are all written out, but a recursion only where it is needed."""
    for term in (part for whole in goal.read for part in whole.walk(is_users)):
        if isinstance(term, Call) and not term.instance.recursion:
            name = term.instance.definition.name
        else:
            name = term.name if isinstance(term, Figure | NamedSet) else "all"
        if name not in _PLAIN_WORDS:
            yield name
    used = _facts_used(steps)
    for symbol in theory.symbols.values():
        if symbol.kind == "recursion" and symbol.facts[0].name in used:
            yield symbol.word
