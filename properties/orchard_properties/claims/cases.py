"""Judging one network. Every search, replay and test goes through `judge`."""

import traceback
from collections.abc import Callable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import Any, Literal, TypeVar

from orchard_core import LimitError, Network, OrchardError, OutOfTimeError, WeightedNetwork
from orchard_notions.language.semantics.facts import Facts
from orchard_notions.language.semantics.margins import MAX_MARGIN
from orchard_notions.language.semantics.witnesses import Witness, given_in_python
from orchard_notions.language.syntax.types import ARC, VERTEX
from orchard_notions.vocabulary.table import NotionError, UndefinedError, is_truth_value
from orchard_notions.vocabulary.user_code import describe_exception, is_fault
from orchard_properties.claims.cells import Cell
from orchard_properties.claims.claim import Asking, Choose, Claim
from orchard_properties.claims.hypothesis_context import hypothesis_context
from orchard_properties.claims.outcomes import (
    HANG,
    CannotRunError,
    NeedsPytestError,
    Refuted,
    SeemsHung,
    Undecided,
    Unmet,
)
from orchard_properties.claims.results import Calls, Counterexample, FoundBy
from orchard_properties.claims.screens import Line
from orchard_properties.claims.weighing import ANY_WEIGHTING, WEIGHTINGS

T = TypeVar("T")
Status = Literal["unmet", "idle", "passed", "refuted", "undecided", "error"]
"""A case is idle if the claim gave no answer and has no assertion."""
Networks = tuple[Network, ...]
"""What a claim is judged on: one network, or a pair."""
Pick = Callable[[int, int], int]
"""From how many choices were made before, and the number of options, to a position."""

_SHOWN_CHOICES = 20
MAX_ORDERS = 200_000
"""Ways to choose on one network, past which an exhaustive case is undecided."""
HOW_TO_GUARD = "To leave networks out, use assume(condition) or @claim(given=...)"


@dataclass(frozen=True)
class Case:
    networks: Networks
    status: Status
    reason: str = ""
    beside: tuple[Network, ...] = ()
    choices: tuple[int, ...] = ()
    options: tuple[int, ...] = ()
    margin: float | None = None
    calls: Calls = ()
    path: Path | None = None
    """The file that it was read from, if it is a stored case."""
    skip: str | None = None
    """If the claim asked pytest to skip it, the reason that it gave."""
    witness: Witness | None = None
    ranged: frozenset[str] = frozenset()
    """The text of each `all` that had something to look at."""
    symptom: str = ""
    """How the code under a gate failed or, if the case is undecided, seemed to."""

    @property
    def failed(self) -> bool:
        return self.status in ("refuted", "error")

    @property
    def network(self) -> Network:
        """The larger of a pair, which is its size."""
        return max(self.networks, key=lambda network: network.size)

    @property
    def rank(self) -> tuple[int, int]:
        """Smaller means smaller size, then fewer reticulations."""
        return self.network.size, self.network.reticulation_number

    def counterexample(self, found_by: FoundBy) -> Counterexample:
        return Counterexample(
            (*self.networks, *self.beside),
            self.reason,
            found_by,
            choices=self.choices,
            path=self.path,
            witness=self.witness,
            judged=len(self.networks),
            calls=self.calls,
        )


def following(choices: Sequence[int]) -> Pick:
    """Make these choices, and after them always the first."""
    return lambda made, options: choices[made] % options if made < len(choices) else 0


def at_random(random: Random) -> Pick:
    return lambda _, options: random.randrange(options)


def judge(
    claim: Claim,
    networks: Networks,
    pick: Pick,
    calls: Calls = (),
    known: Facts | None = None,
    is_drawn: bool = False,
) -> Case:
    """With `calls`, a gate makes exactly those. `known` has facts about one of the networks.

    A case that `is_drawn` is one of Hypothesis's own, which the claim's `target` then steers.
    """
    if _needs_weights(claim, networks):
        networks = _weighted(claim, networks, pick(0, ANY_WEIGHTING))
    elif isinstance(networks[0], WeightedNetwork) and not claim.weighing:
        networks = tuple(network.topology for network in networks)
    notes: list[str] = []
    is_users_python = "claims" in claim.origin or claim.given.condition
    with hypothesis_context(notes) if is_users_python and not is_drawn else nullcontext():
        case = _judged(claim, networks, pick, calls, known)
    if notes and case.failed:
        return replace(case, reason="\n".join([case.reason, *notes]))
    return case


def _needs_weights(claim: Claim, networks: Networks) -> bool:
    return bool(claim.weighing) and not all(isinstance(n, WeightedNetwork) for n in networks)


def _weighted(claim: Claim, networks: Networks, number: int) -> Networks:
    weigh = claim.weighing
    assert weigh
    # The two of a pair get weightings of one kind, but not the same.
    return tuple(weigh(network, number + 2 * i) for i, network in enumerate(networks))


def _judged(
    claim: Claim, networks: Networks, pick: Pick, calls: Calls, known: Facts | None
) -> Case:
    choices: list[int] = []
    counts: list[int] = []
    chosen: list[tuple[object, Any]] = []

    def choose(options: Sequence[T], /) -> T:
        offered = options
        if isinstance(options, AbstractSet):
            options = sorted(options, key=repr)  # a set's own order differs from run to run
        listed = list(options)
        if not listed:
            raise ValueError("choose() was given no options")
        choices.append(pick(len(choices), len(listed)))
        counts.append(len(listed))
        chosen.append((offered, listed[choices[-1]]))
        return listed[choices[-1]]

    def case(
        status: Status,
        reason: str = "",
        beside: tuple[Network, ...] = (),
        margin: float | None = None,
        ranged: frozenset[str] = frozenset(),
    ) -> Case:
        made = tuple(choices), tuple(counts)
        return Case(networks, status, reason, beside, *made, margin, ranged=ranged)

    def refuted(reason: str, refutation: Refuted | None = None) -> Case:
        refutation = refutation or Refuted(reason)
        found = case("refuted", reason, refutation.networks)
        if isinstance(claim.function, Asking):
            asked = (refutation.asked,) if refutation.asked else networks
            calls, symptom = refutation.calls, refutation.symptom
            return replace(found, networks=asked, calls=calls, symptom=symptom)
        if refutation.witness:
            return replace(found, witness=refutation.witness)
        return _with_place(found, refutation.at, chosen)

    concluding = False
    try:
        facts = [
            known if known is not None and known.network is n else claim.given.facts_of(n)
            for n in networks
        ]
        if not all(map(claim.given.holds_by, facts)):
            return case("unmet")
        if claim.size_limit and max(network.size for network in networks) > claim.size_limit:
            return case("undecided", f"it is judged only up to size {claim.size_limit}")
        concluding = True
        answer = _answer(claim, facts, choose, calls)
        concluding = False
        if is_truth_value(answer):
            if not answer:
                return refuted("The claim returns False.")
        elif answer is not None:
            return case("error", f"the claim returned {answer!r:.60}, not True or False")
        elif claim.must_answer:
            return case("error", f"the claim returned None, not True or False. {HOW_TO_GUARD}")
        elif not claim._asserts:
            return case("idle")
        ranged = frozenset[str]().union(*(each.ranged for each in facts))
        return case("passed", margin=_margin(claim, facts), ranged=ranged)
    except Unmet:
        return case("unmet")
    except SeemsHung as error:
        return replace(case("undecided", str(error)), symptom=HANG)
    except (Undecided, OutOfTimeError, LimitError) as error:
        return case("undecided", str(error))
    except BaseException as error:
        kind = type(error).__name__  # of Hypothesis's exceptions, without importing it
        if isinstance(error, CannotRunError) or kind == "StopTest" or not is_fault(error):
            raise
        if kind == "UnsatisfiedAssumption":
            return case("unmet")
        if concluding and (reason := _refutation(error)) is not None:
            return refuted(reason, error if isinstance(error, Refuted) else None)
        plain = type(error) in (ArithmeticError, NeedsPytestError, NotionError, UndefinedError)
        crashed = case("error", str(error) if plain else describe_exception(error))
        return replace(crashed, skip=str(error)) if kind == "Skipped" else crashed


def _with_place(case: Case, at: Mapping[str, object], chosen: list[tuple[object, Any]]) -> Case:
    """A failure of a claim in Python, with where it said that it fails and what it chose."""
    network = case.networks[0]
    try:
        writer = given_in_python(network, at)
    except OrchardError as error:
        return replace(case, status="error", reason=str(error))
    # A number is known to be a vertex only by where it was chosen from.
    of_vertices = network.reticulations, *network.parents, *network.children
    for number, (options, option) in enumerate(chosen[:_SHOWN_CHOICES], 1):
        if any(options is each for each in of_vertices) or _is(options, network.vertices):
            writer.add(f"choice {number}", option, VERTEX)
        elif _is(options, network.arcs):
            writer.add(f"choice {number}", option, ARC)
            writer.mark_arc(*option)
        else:
            writer.add_other(f"choice {number}", option)
    if not writer.witness.values:
        return case
    more = len(chosen) - _SHOWN_CHOICES
    place = writer.place + (f", and {more:,} more choices" if more > 0 else "")
    return replace(case, reason=f"{case.reason}\nIt fails for {place}.", witness=writer.witness)


def _is(options: object, collection: object) -> bool:
    return type(options) is type(collection) and options == collection


def _answer(claim: Claim, facts: list[Facts], choose: Choose, calls: Calls) -> object:
    if isinstance(claim.function, Line):
        claim.function.check(*facts)
        return True
    if calls and isinstance(claim.function, Asking):
        claim.function.repeat(calls)
        return True
    universe = claim.given.universe
    offered = {"choose": choose, "universe": universe, "semi_binary": universe.many_parents}
    keywords = {name: offered[name] for name in offered if name in claim.parameters}
    if claim.by_cell:
        return claim(Cell(facts[0].network, claim.given, claim.by_shape), **keywords)
    return claim(*(each.network for each in facts), **keywords)


def _margin(claim: Claim, facts: list[Facts]) -> float | None:
    if not claim.margin:
        return None
    if isinstance(line := claim.function, Line) and claim.margin == line.margin:
        return line.margin_by(*facts)
    margin = claim.margin(*(each.network for each in facts))
    return float(max(-MAX_MARGIN, min(margin, MAX_MARGIN)))


def _refutation(error: BaseException) -> str | None:
    if type(error).__name__ == "Failed":  # from `pytest.fail` or `pytest.raises`
        return str(error)
    if not isinstance(error, AssertionError):
        return None
    line = traceback.extract_tb(error.__traceback__)[-1].line
    return str(error) or f"This fails: {line or 'an assertion'}"


def judge_every_way(claim: Claim, networks: Networks, limit: int = MAX_ORDERS) -> Case:
    """The first failure among all ways to choose, or else the best of the outcomes.

    Networks that need weights get each of the first few weightings.
    """
    if not _needs_weights(claim, networks):
        return _judge_every_choice(claim, networks, limit)
    cases = []
    for number in range(WEIGHTINGS):
        cases.append(case := _judge_every_choice(claim, _weighted(claim, networks, number), limit))
        if case.failed or case.status == "undecided":
            return case
    best = min(cases, key=lambda case: (case.status != "passed", case.margin or 0))
    return replace(best, ranged=frozenset[str]().union(*(case.ranged for case in cases)))


def _judge_every_choice(claim: Claim, networks: Networks, limit: int) -> Case:
    choices: list[int] = []
    outcome = None
    for _ in range(limit):
        case = judge(claim, networks, following(choices))
        if case.failed or case.status == "undecided":
            return case
        outcome = case if outcome is None or case.status == "passed" else outcome
        choices = list(case.choices)
        while choices and choices[-1] + 1 == case.options[len(choices) - 1]:
            choices.pop()
        if not choices:
            return outcome
        choices[-1] += 1
    return Case(networks, "undecided", f"there are more than {limit:,} ways to choose")


def judge_within(claim: Claim, networks: Networks, random: Random, ways: int) -> Case:
    """Every way if there are no more than `ways`, and otherwise also a sample of that many."""
    case = judge_every_way(claim, networks, ways)
    too_many = case.status == "undecided" and not case.symptom and "choose" in claim.parameters
    for _ in range(ways if too_many else 0):
        case = judge(claim, networks, at_random(random))
        if case.status != "passed" or not case.choices:
            break
    return case
