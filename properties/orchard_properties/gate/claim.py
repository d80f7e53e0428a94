"""A gate as a claim: the comparison is its function, and it brings a plan of its own."""

import sys
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from random import Random
from typing import Any

from orchard_core import Network, OrchardError, from_sequence
from orchard_core.errors import unknown_name
from orchard_core.isomorphism import leaf_names
from orchard_notions.language.syntax.parser import all_of
from orchard_notions.universes import SEMI_DIRECTED, Universe
from orchard_notions.vocabulary.table import NOTIONS
from orchard_properties.claims.claim import Claim
from orchard_properties.claims.given import Condition, Given
from orchard_properties.claims.outcomes import Unmet
from orchard_properties.defaults import TIMEOUT, TOLERANCE
from orchard_properties.engines.plans import FIRST, LAST
from orchard_properties.engines.stage import Stage
from orchard_properties.engines.stages.listed import Listed, Listing, Way
from orchard_properties.engines.stages.sampled import Sampled
from orchard_properties.engines.stages.shrinking import Shrinking
from orchard_properties.gate import families as wider
from orchard_properties.gate.checks import TASKS, Check, check_named
from orchard_properties.gate.comparison import Comparison
from orchard_properties.gate.edges import edge_cases
from orchard_properties.gate.pairs import usual_pairs
from orchard_properties.gate.parts import Parts, alone, comparison_of
from orchard_properties.gate.presentations import Presenter
from orchard_properties.gate.subjects import Function, Process, Program, Subject
from orchard_search.shapes.reference import shapes

_EXTREME_RUNGS = 50
_MAX_SIZE, _MAX_WEIGHTED_SIZE = 5, 4
"""What is exhausted. With weights, each topology is asked about many more times."""
_MAX_TOLERANCE = 0.1


def _listed_cases(
    comparison: Comparison, effort: int, given: Given, examples: int, random: Random
) -> Iterator[Way]:
    """What a gate lists besides the searches' cases. `effort` is a factor on their number."""
    if examples and comparison.check.dense and comparison.name != "distance":
        yield from map(Way, filter(given.is_in_reach, [_past_64_bits(given)]))
    if examples and comparison.check.pairs:
        yield from usual_pairs(given, examples * effort // 2)
    if examples and comparison.check.weigh:
        cells = filter(given.reach.holds, given.cells_of(_MAX_SIZE))
        next_size = [shape for cell in cells for shape in shapes(*cell, given.universe)]
        yield from map(Way, random.sample(next_size, min(len(next_size), 5 * examples)))
    for network in edge_cases(given, comparison.network_class, examples * effort // 4, random):
        yield from [Way(network)] * (1 + comparison.check.pairs)  # each time with another partner


def _past_64_bits(given: Given) -> Network:
    """Arcs back and forth between two lineages give Fibonacci numbers: past 2⁶⁴ by r = 92."""
    first, *others = leaf_names(min((n for n, _ in given.cells if n > 1), default=2))
    ladder = [(first, others[0]), (others[0], first)] * _EXTREME_RUNGS
    return from_sequence([*ladder, *((first, leaf) for leaf in others)])


def _plan(edges: Listing) -> list[Stage]:
    """The usual search, with a fixed number of random cases and then the edges of the class."""
    random = Sampled(may_add_more=False), Shrinking(by_hypothesis=True)
    return [*FIRST, *random, Listed(edges), Shrinking(), *LAST]


def conformance(
    check: str,
    subject: Subject,
    *,
    form: str = "newick",
    root_arc: bool = False,
    given: str | Condition | None = None,
    semi_binary: bool = False,
    universe: str | None = None,
    timeout: float = TIMEOUT,
    strict: bool = False,
    families: Collection[str] = (),
    without: Collection[str] = (),
    lengths: bool = False,
    against: Subject | None = None,
    weights: bool = False,
    tolerance: float = TOLERANCE,
) -> Claim:
    """The claim that a function, or a program given as a command line, agrees with the core.

    Args:
        check: What is asked: the name of a notion, or another of the checks in docs/gating.md.
        subject: The function under test, or the command line of a program.
        form: "newick" gives it each network as extended Newick, and "networkx" as a graph.
        root_arc: Whether to put an arc above the root.
        given: Narrows the networks: a statement of the language, or a function of a network.
        semi_binary: The same as `universe="semi-binary"`.
        universe: "binary" (the default), "semi-binary", "non-binary" or "semi-directed".
        timeout: Seconds for one answer.
        strict: Whether to add every family of wider input, each with its own verdict.
        families: Families to add, such as "large" or "dialects".
        without: Families, or single dialects, to leave out.
        lengths: Whether arcs have lengths and probabilities.
        against: For the check "same": the other function or program. In a check that computes with
            lengths or probabilities, such as "f2", it takes the place of the core.
        weights: Whether "read_newick", "write_newick", "round_trip", "same" or "invariant" is about
            lengths and probabilities too, and is given all kinds of them.
        tolerance: How far a number that comes of them may be off, relative to the larger of the
            right value and the longest path from the root; for a probability, to 1.

    Returns:
        The claim, which `verify` and pytest can run.

    Raises:
        OrchardError: If the check, the form or a family is unknown, or an option does not go with
            the check.
    """
    name, found = check_named(check, kind := Universe.of(universe, semi_binary), weights, tolerance)
    if form not in ("newick", "networkx"):
        raise OrchardError(unknown_name("form", form, ["newick", "networkx"]))
    given, condition = (None, given) if callable(given) else (given, None)
    if given and name != "reconstruct" and found.given != "all":
        given = all_of(given, found.given)
    hypothesis = Given(given or found.given, kind, condition, found.usual)
    _check_options(name, found, hypothesis, tolerance, against)
    manner = Presenter(form == "networkx", root_arc, hypothesis, kind, lengths)
    flags = {"root_arc": root_arc, "lengths": lengths, "weights": bool(found.weigh)}
    flags["has_other"] = name != "same" and against is not None
    origin = {"gate": name, "form": form, "timeout": str(timeout)}
    origin |= _origin_of(subject, "function", "command")
    origin |= {flag: "yes" for flag in flags if flags[flag]}
    origin |= {"tolerance": repr(float(tolerance))} if found.weigh else {}
    origin |= _origin_of(against, "against", "against-command") if against else {}
    called = (
        subject
        if isinstance(subject, str)
        else getattr(subject, "__name__", type(subject).__name__)
    )
    asked = wider.chosen(strict, families, without)
    required = wider.named(wider.chosen(False, families, without) if families else [])
    if not 0 < timeout <= 86_400:
        raise OrchardError(f"a timeout is more than 0 and at most 86,400 seconds, not {timeout}")
    process = _process(subject, found, timeout)
    other = _process(against, found, timeout) if against else None
    settings: dict[str, Any] = {"universe": str(kind)} if kind is SEMI_DIRECTED else {}
    settings |= {"weights": True} if found.weigh and name not in TASKS else {}
    settings |= {"tolerance": tolerance} if tolerance != TOLERANCE else {}
    comparison = Comparison(name, found, process, manner, other, settings=settings)
    effort = 1 if not strict else 2 if name in NOTIONS and NOTIONS[name].costly else 4
    return Claim(
        comparison,
        f"{name} of {called}",
        found.statement,
        hypothesis,
        max_size=_MAX_WEIGHTED_SIZE if found.weigh else _MAX_SIZE,
        shrink_seconds=30 + timeout,  # the last step towards a smaller hang waits it out
        origin=origin,
        plan=_plan(partial(_listed_cases, comparison, effort)),
        parts=Parts(tuple(asked), tuple(required)),
        weigh=found.weigh,
        title=f"{name} ({'program' if isinstance(subject, str) else 'function'} {called})",
    )


def _check_options(
    name: str, check: Check, given: Given, tolerance: float, against: Subject | None
) -> None:
    if (name == "same") != (against is not None) and not (check.weigh and name in TASKS):
        raise OrchardError(
            "--against or --against-command goes with `gate same`, which needs one, or with a "
            "check that computes with lengths or probabilities"
        )
    if not 0 <= tolerance <= _MAX_TOLERANCE:
        raise OrchardError(f"a tolerance is from 0 to {_MAX_TOLERANCE}, not {tolerance}")
    if not check.weigh and (tolerance != TOLERANCE or given.expression.has_weights):
        option = "this --given" if given.expression.has_weights else "--tolerance"
        raise OrchardError(
            f"{option} needs a check that computes with lengths or probabilities, or --weights"
        )


def assert_conforms(
    check: str,
    subject: Subject,
    *arguments: Any,
    timeout: float = TIMEOUT,
    earlier: Sequence[tuple[Any, ...]] = (),
    **options: Any,
) -> None:
    """Check one call. A gate that fails prints the line that repeats its failure.

    Args:
        check: What is asked: the name of a notion, or another of the checks in docs/gating.md.
        subject: The function under test, or the command line of a program.
        *arguments: Those of the call, with each network as extended Newick.
        timeout: Seconds for the answer.
        earlier: The arguments of calls to make first, for a failure that needs them.
        **options: As for `conformance`.

    Raises:
        AssertionError: If the answer is not the core's.
    """
    claim = conformance(check, subject, timeout=timeout, **options)
    for part in options.get("families", ()):
        claim = alone(claim, part)
    with closing(claim), suppress(Unmet):
        comparison_of(claim).repeat((*earlier, arguments))
        return
    raise AssertionError("neither call gave an answer")


def _process(subject: Subject, check: Check, timeout: float) -> Process:
    if isinstance(subject, str):
        return Program(subject, check.read, timeout)
    return Function(subject, check.read, timeout)


def _origin_of(subject: Subject, function: str, command: str) -> dict[str, str]:
    """The option that names it again, if one can."""
    if isinstance(subject, str):
        return {command: subject}
    code = getattr(subject, "__code__", None)
    if not code or "<" in subject.__qualname__:
        return {}
    packaged = getattr(sys.modules.get(subject.__module__), "__package__", "")
    return {
        function: f"{subject.__module__ if packaged else code.co_filename}:{subject.__qualname__}"
    }
