"""A gate's families of wider input, each as a claim of its own."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from random import Random

from orchard_core import LimitError, OrchardError, OutOfTimeError
from orchard_core.errors import unknown_name
from orchard_notions.universes import BINARY, NON_BINARY, SEMI_BINARY
from orchard_properties.claims.claim import Claim
from orchard_properties.claims.given import Given
from orchard_properties.claims.outcomes import Unmet
from orchard_properties.claims.weighing import WEIGHTINGS
from orchard_properties.engines.stages.listed import Listed, Way
from orchard_properties.engines.stages.shrinking import Shrinking
from orchard_properties.engines.stages.stored import Stored
from orchard_properties.gate import families as wider
from orchard_properties.gate.bugs import Bugs, ShrinkingOnce
from orchard_properties.gate.checks import check_named
from orchard_properties.gate.comparison import Comparison
from orchard_properties.gate.dialects import FEATURES
from orchard_properties.gate.pairs import large_pairs
from orchard_properties.gate.presentations import STYLES
from orchard_properties.gate.subjects import Function

_PROBES = 60


@dataclass(frozen=True)
class Parts:
    """The `parts` of a gate."""

    asked: tuple[str, ...]
    """The families that are asked for besides the usual input."""
    required: tuple[str, ...]
    """Those of them that were asked for by name, and so must apply."""

    def __call__(self, gate: Claim) -> list[Claim]:
        """The usual input, which says what is not asked, and each family that applies."""
        bugs = Bugs()
        built = {part: _family(gate, part, self.asked, bugs) for part in self.asked}
        kept = {part: claim for part, claim in built.items() if _applies(claim, part)}
        for name in self.required:
            if not any(name in (part, part.partition(":")[0]) for part in kept):
                raise OrchardError(f"the family {name} has nothing to ask of {gate.name}")
        notes = []
        if left := wider.named([part for part in wider.PARTS if part not in built]):
            notes.append(f"not asked: {', '.join(left)} (see --strict)")
        if idle := wider.named([part for part in built if part not in kept]):
            notes.append(f"not asked, as they do not apply: {', '.join(idle)}")
        plan = [
            ShrinkingOnce(stage.by_hypothesis, bugs) if isinstance(stage, Shrinking) else stage
            for stage in gate.plan
        ]
        return [replace(gate, plan=plan, parts=None, notes=tuple(notes)), *kept.values()]


def alone(gate: Claim, part: str | None) -> Claim:
    """One family of a gate or, with None, its usual input."""
    if part and part not in wider.PARTS:
        raise OrchardError(unknown_name("family", part, wider.PARTS))
    asked = gate.parts.asked if isinstance(gate.parts, Parts) else ()
    return _family(gate, part, asked, Bugs()) if part else replace(gate, parts=None)


def comparison_of(gate: Claim) -> Comparison:
    assert isinstance(gate.function, Comparison)
    return gate.function


def _family(gate: Claim, part: str, asked: tuple[str, ...], bugs: Bugs) -> Claim:
    comparison, given = comparison_of(gate), gate.given
    manner, (family, _, feature) = comparison.manner, part.partition(":")
    if feature:
        others = [f for f in FEATURES if f"dialects:{f}" in asked] or list(FEATURES)
        manner = replace(manner, features=tuple(others if feature == "mixed" else [feature]))
    manner = replace(manner, awkward_names=family == "names")
    # Side effects are looked for on any degrees too, where code often takes another path.
    widens = family == "non-binary" or (family == "side-effects" and "non-binary" in asked)
    # Reconstruction is a theorem about binary networks.
    if widens and given.universe in (BINARY, SEMI_BINARY) and comparison.name != "reconstruct":
        given = given.over(NON_BINARY)
        manner = replace(manner, allowed=given, universe=NON_BINARY)
        if not comparison.check.weigh:  # those that are about weights are alike in any universe
            comparison = replace(comparison, check=check_named(comparison.name, NON_BINARY)[1])
    if family == "side-effects" and not isinstance((old := comparison.process).subject, str):
        watched = Function(old.subject, old.read, old.timeout, watched=True)
        settings = comparison.settings | {"families": ["side-effects"]}
        comparison = replace(comparison, process=watched, settings=settings)
    listed = Listed(partial(_cases_of, part, comparison), must_finish=True, patience=bugs.patience)
    return replace(
        gate,
        function=replace(comparison, manner=manner, malformed=family == "malformed"),
        name=f"{gate.name} [{part}]",
        title=f"{gate.title} [{part}]",
        given=given,
        origin={**gate.origin, "family": part},
        # Its cases are all listed, and it has no exhaustive or random search.
        plan=[Stored(), listed, ShrinkingOnce(bugs=bugs)],
        parts=None,
    )


def _cases_of(
    part: str, comparison: Comparison, given: Given, examples: int, random: Random
) -> Iterator[Way]:
    """They are the same whatever the budget's `examples`."""
    yield from map(Way, wider.networks_of(part, comparison.network_class, given, random))
    if part == "large" and comparison.check.pairs:
        yield from large_pairs(given, counts_paths=comparison.check.dense)


def _applies(family: Claim, part: str) -> bool:
    """Whether it has a question to ask that is of its kind."""
    comparison, given, random = comparison_of(family), family.given, Random(0)
    if part == "non-binary" and given.universe is not NON_BINARY:
        return False
    listed = (way.network for way in _cases_of(part, comparison, given, 0, random))
    for network in islice(filter(given.is_known_to_hold, listed), _PROBES):
        with suppress(Unmet, OutOfTimeError, LimitError):
            source = (
                family.weigh(network, random.randrange(WEIGHTINGS)) if family.weigh else network
            )
            presenter = replace(comparison.manner, source=source, style=random.randrange(STYLES))
            question, _ = comparison.questions(presenter, random.choice)[-1]
            if part != "side-effects":
                return True
            changeable = any(isinstance(x, dict | list) for x in question)
            return changeable and not isinstance(comparison.subject, str)
    return False
