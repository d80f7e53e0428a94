"""Which classes include which: for each ordered pair, a smallest witness or how far none exists."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise, permutations

import networkx as nx

from orchard_core import Network, OrchardError
from orchard_core.errors import unknown_name
from orchard_notions.language.classes import definitions_in
from orchard_notions.language.expressions import Expression
from orchard_notions.vocabulary.table import (
    BUILT_IN_NOTIONS,
    NOTIONS,
    Notion,
    names_of,
    own_notions,
    users_notions,
)
from orchard_properties.claims.claim import Claim, conjecture
from orchard_properties.claims.results import ClaimResult, Proof
from orchard_properties.engines.budget import Budget
from orchard_properties.engines.guesses import attack
from orchard_properties.engines.runner import Progress
from orchard_properties.prover.stage import attempts_at

Pair = tuple[str, str]
"""A class, and one that may include it."""
_FIRST_SIZE = 6


@dataclass
class Atlas:
    classes: list[str]
    checked: dict[Pair, ClaimResult]
    """The last search for a network in the first class and not in the second."""
    basis: list[Pair]
    """The inclusions that got the whole budget. Each other one follows from a chain of these."""
    proofs: dict[Pair, Proof] = field(default_factory=dict)

    @property
    def definitions(self) -> tuple[str, ...]:
        return definitions_in(*self.classes)

    def witness(self, pair: Pair) -> Network | None:
        found = self.checked[pair].counterexample
        return found.networks[0] if found else None

    def chain(self, pair: Pair) -> list[str]:
        """For an inclusion: the classes on the way whose weakest link held furthest."""
        chains = nx.all_simple_paths(nx.DiGraph(self.basis), *pair)
        return max(chains, key=lambda chain: (self._reach(chain), -len(chain)))

    def why_proved(self, pair: Pair) -> str:
        """The outline of its proof, or a chain of inclusions that are proved. Empty if neither."""
        if pair in self.proofs:
            return self.proofs[pair].outline
        with suppress(nx.NodeNotFound, nx.NetworkXNoPath):
            return " ⊆ ".join(nx.shortest_path(nx.DiGraph(list(self.proofs)), *pair))
        return ""

    def held_to(self, pair: Pair) -> int:
        return max(self._reach(self.chain(pair)), self.checked[pair].exhausted_size)

    def _reach(self, chain: list[str]) -> int:
        return min(self.checked[link].exhausted_size for link in pairwise(chain))


def atlas(
    budget: Budget, progress: Progress | None = None, prove: bool = False, only: Sequence[str] = ()
) -> Atlas:
    """Every pair is tried on small networks, and then a basis of those that are left, in depth."""
    with own_notions(filter(_leaves_built_in_names_alone, users_notions())):
        return _atlas(budget, progress, prove, only)


def _leaves_built_in_names_alone(notion: Notion) -> bool:
    """Whether a user's notion neither hides a built-in one, nor rests on one that does."""
    names = {notion.name}
    if notion.let and notion.kind != "function":
        parsed = Expression(notion.name)
        names |= parsed.names | {definition.key for definition in parsed.definitions}
    return not any(each.name in BUILT_IN_NOTIONS for each in users_notions(names))


def _atlas(budget: Budget, progress: Progress | None, prove: bool, only: Sequence[str]) -> Atlas:
    classes = [name for name in names_of("class") if name not in ("all", "binary")]
    for name in only:
        if name not in classes:
            raise OrchardError(unknown_name("class", name, classes))
    if len(classes := list(dict.fromkeys(only)) or classes) < 2:
        raise OrchardError("an atlas compares classes, so name at least two, or none for all")
    checked: dict[Pair, ClaimResult] = {}
    budget = replace(budget, store=None, seconds=None, fuzz_seconds=0)

    def check(pairs: list[Pair], budget: Budget) -> None:
        found = attack(map(_inclusion, pairs), budget, progress)
        for result in found:
            if result.verdict not in ("held", "refuted"):
                raise OrchardError(f"the atlas has no verdict on {result.name}: {result.message}")
        checked.update(zip(pairs, found, strict=True))

    size = min(budget.max_size or _FIRST_SIZE, _FIRST_SIZE)
    check(list(permutations(classes, 2)), replace(budget, max_size=size, deep=False, examples=0))
    done: set[Pair] = set()
    while True:
        basis = _basis(held := [pair for pair in checked if not checked[pair].counterexample])
        if not (waiting := [pair for pair in basis if pair not in done]):
            return Atlas(classes, checked, basis, _proofs(held, budget, progress) if prove else {})
        check(waiting, budget)
        done.update(waiting)


def _inclusion(pair: Pair) -> Claim:
    return conjecture(pair[1], given=pair[0], name=" ⊆ ".join(pair))


def _proofs(pairs: list[Pair], budget: Budget, progress: Progress | None) -> dict[Pair, Proof]:
    stated = [pair for pair in pairs if all(NOTIONS[name].formula for name in pair)]
    tried = attempts_at(map(_inclusion, stated), budget, progress)
    return {pair: each.proof for pair, each in zip(stated, tried, strict=True) if each.proof}


def _basis(pairs: list[Pair]) -> list[Pair]:
    graph: nx.DiGraph[str] = nx.DiGraph(pairs)
    for pair in pairs:
        graph.remove_edge(*pair)
        if not nx.has_path(graph, *pair):
            graph.add_edge(*pair)
    return [pair for pair in pairs if graph.has_edge(*pair)]
