"""Checking a claim on networks that Hypothesis draws, well past the exhausted sizes."""

import math
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from random import Random

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st
from hypothesis.errors import Flaky, InvalidArgument, Unsatisfiable
from hypothesis.stateful import run_state_machine_as_test

import orchard_strategies
from orchard_core import Network
from orchard_core.errors import Deadline
from orchard_notions.released import CLASSES
from orchard_properties.claims.cases import Case, Evidence, Networks, following, judge
from orchard_properties.claims.declaring import Claim
from orchard_properties.claims.given import USUAL, Band, Given
from orchard_properties.engines.pairs import partner

_BANDS = {
    (0, 0.25, 0, 0.4): 0.2,
    (0, 0.25, 0, 1): 0.2,
    (0, 0.625, 0, 0.625): 0.25,
    (0, 1, 0, 1): 0.25,
    (0.94, 1, 0.94, 1): 0.1,
}
"""Parts of the ranges of leaves and reticulations, and their shares of the cases, which
Hypothesis alone would bunch."""
_SHRINK_SECONDS = 10
_NEAREST_CELLS = 24

_STRATEGIES: dict[str, Callable[..., st.SearchStrategy[Network]]] = {
    "orchard": orchard_strategies.orchard_networks,
    "not orchard": orchard_strategies.non_orchard_networks,
    "orchard and stack_free": orchard_strategies.stack_free_orchard_networks,
    "tree_child": orchard_strategies.tree_child_networks,
    "tree_sibling and time_consistent": orchard_strategies.tree_sibling_time_consistent_networks,
}


class Failed(Exception):
    """Tells Hypothesis to shrink this case."""


class _Stop(BaseException):
    """Ends a Hypothesis run, which takes any `Exception` for a failure."""


_ENDINGS = Failed, Flaky, Unsatisfiable, _Stop


def cases_for(claim: Claim, band: Band | None = None) -> st.SearchStrategy[Networks]:
    given = claim.given
    networks = strategy_for(given, band or given.spread)
    if claim.networks == 1:
        return st.tuples(networks)

    def pairs(network: Network) -> st.SearchStrategy[Networks]:
        n = len(network.leaves)
        any_other = _within(given, (band or given.spread)._replace(min_leaves=n, max_leaves=n))
        near = st.integers(0, 2**32).map(lambda seed: partner(network, given, Random(seed)))
        return (
            (near | any_other).flatmap(lambda other: st.permutations([network, other])).map(tuple)
        )

    return networks.flatmap(pairs)


def _bands(whole: Band) -> dict[Band, float]:
    def at(least: int, most: int, share: float) -> int:
        return least + round(share * (most - least))

    bands: dict[Band, float] = defaultdict(float)
    for (a, b, c, d), share in _BANDS.items():
        n, r = whole[:2], whole[2:]
        bands[Band(at(*n, a), at(*n, b), at(*r, c), at(*r, d))] += share
    return bands


def strategy_for(given: Given, band: Band) -> st.SearchStrategy[Network]:
    """Networks that are likely to meet the hypothesis, and among which all that do can occur.

    Where the hypothesis allows little of the band, they come from the nearest cells that it allows.
    """

    def gap(cell: tuple[int, int]) -> int:
        n, r = cell
        return max(band.min_leaves - n, n - band.max_leaves, 0) + max(
            band.min_reticulations - r, r - band.max_reticulations, 0
        )

    if inside := [cell for cell in given.cells if not gap(cell)]:
        leaves, reticulations = (
            range(min(side), max(side) + 1) for side in zip(*inside, strict=True)
        )
        if 2 * len(inside) > len(leaves) * len(reticulations):
            return _within(given, Band(leaves[0], leaves[-1], reticulations[0], reticulations[-1]))
    nearest = sorted(given.cells, key=gap)[: max(len(inside), _NEAREST_CELLS)]
    return st.one_of([_within(given, Band(n, n, r, r)) for n, r in nearest])


def _within(given: Given, band: Band) -> st.SearchStrategy[Network]:
    bounds = {**band._asdict(), "semi_binary": given.semi_binary}
    member = given.network_class
    # A class's own strategy may build in a theorem, such as that its networks are orchard. So
    # unless that is the hypothesis itself, networks grown by the definitions are drawn as well.
    own = [name for name in _STRATEGIES if member.implies(name)]
    if "orchard and stack_free" in own:
        own.remove("orchard")
    makers = [_STRATEGIES[name] for name in own or ["orchard", "tree_child"]]
    if not (member.implies("orchard") and len(member.names) == own[0].count("and") + 1):
        makers.append(partial(orchard_strategies.networks, network_class=str(member)))
    strategies = []
    for make in makers:
        with suppress(InvalidArgument):  # that class has nothing within these bounds
            strategies.append(make(**bounds))
    return st.one_of(strategies)


def settings(examples: int) -> hypothesis.settings:
    """Settings that no profile and no environment variable, such as CI, can change."""
    return hypothesis.settings(
        max_examples=examples,
        stateful_step_count=2 * (USUAL.max_leaves + USUAL.max_reticulations),
        database=None,
        deadline=None,
        derandomize=False,
        phases=[Phase.generate, Phase.target, Phase.shrink],
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )


class Sampler:
    """The Hypothesis test of one claim, and the evidence that it has gathered."""

    def __init__(self, claim: Claim, deadline: Deadline, shrinks: bool) -> None:
        self.claim = claim
        self.deadline = deadline
        self.shrinks = shrinks
        self.evidence = Evidence()
        self._seen: set[int] = set()

    def test(self, cases: st.SearchStrategy[Networks], examples: int) -> Callable[[], None]:
        attempts = count()

        @settings(examples)
        @hypothesis.given(st.data())
        def test(data: st.DataObject) -> None:
            # Hypothesis would make a thousand attempts at a hypothesis that nothing meets.
            if not self.deadline.left or (
                next(attempts) > 4 * examples + 10 and not self.evidence.failure
            ):
                raise _Stop
            networks = data.draw(cases)
            case = judge(
                self.claim, networks, lambda _, options: data.draw(st.integers(0, options - 1))
            )
            self.observe(case)
            hypothesis.assume(case.status != "unmet")
            if case.margin is not None and math.isfinite(case.margin):
                hypothesis.target(-case.margin)

        return test

    def observe(self, case: Case) -> None:
        evidence, network = self.evidence, case.network
        key = hash((case.networks, case.choices))
        if evidence.failure:  # shrinking: these cases are not evidence
            if case.failed and case.rank <= evidence.failure.rank:
                evidence.failure = case
        elif key not in self._seen:
            self._seen.add(key)
            evidence.add(case)
            if case.status in ("passed", "refuted"):
                evidence.sizes[len(network.leaves), network.reticulation_number] += 1
                if len(evidence.networks) < 200:
                    evidence.networks.append(network)
                evidence.classes.update(name for name, holds in CLASSES.items() if holds(network))
            if case.failed:
                self.deadline = Deadline(min(self.deadline.left, _SHRINK_SECONDS * self.shrinks))
        if not self.deadline.left:
            raise _Stop
        if case.failed:
            raise Failed


def sample(claim: Claim, examples: int, seed: int, deadline: Deadline) -> Evidence:
    """Stops at the first failure, so that nothing that happens during shrinking can lose it."""
    sampler = Sampler(claim, deadline, shrinks=False)
    runs = _runs(sampler, examples, seed)
    for band, run in enumerate(runs):
        # Time is shared out, so that no band goes without.
        sampler.deadline = Deadline(deadline.left / (len(runs) - band))
        with suppress(*_ENDINGS):
            run()
        if sampler.evidence.failure:
            sampler.evidence.band = band
            break
        sampler.evidence.cut_short |= not sampler.deadline.left
    return sampler.evidence


def shrunk(claim: Claim, examples: int, seed: int, band: int) -> Case | None:
    """Repeat the run of `sample` that failed, and this time let Hypothesis shrink."""
    sampler = Sampler(claim, Deadline(claim.shrink_seconds), shrinks=True)
    with suppress(*_ENDINGS):
        _runs(sampler, examples, seed)[band]()
    return sampler.evidence.failure


def _runs(sampler: Sampler, examples: int, seed: int) -> list[Callable[[], object]]:
    claim = sampler.claim
    bands = _bands(claim.given.spread)
    shares = [(cases_for(claim, band), math.ceil(examples * bands[band])) for band in bands]
    large, few = strategy_for(claim.given, list(bands)[-1]), shares[-1][1]
    shares.append((st.tuples(claim.extremes().filter(claim.given.is_in_reach)), 2))
    runs: list[Callable[[], object]] = [
        hypothesis.seed(f"{seed} {i}")(sampler.test(networks, number))
        for i, (networks, number) in enumerate(shares)
        if not networks.is_empty
    ]
    if claim.machine and not large.is_empty:
        machine = claim.machine(
            large,
            lambda network, choices: sampler.observe(judge(claim, (network,), following(choices))),
        )
        runs.append(
            partial(
                run_state_machine_as_test, hypothesis.seed(seed)(machine), settings=settings(few)
            )
        )
    return runs
