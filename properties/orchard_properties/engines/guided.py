"""Local search for a counterexample, steered by the claim's margin, and shrinking.

The search keeps a pool of the best networks it has met for each number of leaves and
reticulations (MAP-Elites), so it never settles on one size, and a network that is far from
failing can be a step to one that fails. It knows nothing about any particular claim.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain
from math import inf
from random import Random
from time import monotonic

from orchard_core import LimitError, Network, OutOfTimeError, shape
from orchard_core.errors import Deadline
from orchard_core.isomorphism import leaf_names
from orchard_notions.vocabulary import NotionError
from orchard_properties.claims.cases import Case, Evidence, Networks, judge_some_ways, judge_within
from orchard_properties.claims.declaring import Claim
from orchard_properties.engines.moves import add_short_arc, graft, neighbour
from orchard_properties.engines.pairs import partner, smaller_cases
from orchard_properties.engines.sampling import key_of
from orchard_search.reference import shapes

_POOL = 40
_STEPS = 40
_MAX_SIZE = 60
_Score = tuple[float, float]
"""The distance from meeting the hypothesis, and then the margin."""


@dataclass
class _Pool:
    score: _Score
    networks: list[Network] = field(default_factory=list)
    seconds: float = 0
    """Spent on its lane since it last improved."""


class _Search:
    def __init__(self, claim: Claim, seed: int) -> None:
        self.claim = claim
        self.random = Random(seed)
        self.evidence = Evidence()
        self.pools: dict[tuple[int, int], _Pool] = {}
        self.max_size = _MAX_SIZE + min(map(sum, claim.given.cells), default=0)
        self.seen: set[int] = set()

    def consider(self, network: Network) -> _Score | None:
        """Judge a network and pool it. Gives its score, if it was as good as any of its cell."""
        given = self.claim.given
        if not given.is_in_reach(network):
            return None
        try:
            distance = given.distance(network)
        except (OutOfTimeError, LimitError):
            distance = inf
        except NotionError:
            distance = 0  # so that it is judged, and reported
        if distance == inf:
            return None
        score = distance, 0.0
        if not distance:
            networks = [network]
            if self.claim.networks == 2:
                networks.insert(self.random.randrange(2), partner(network, given, self.random))
            case = judge_some_ways(self.claim, tuple(networks), self.random, 1)
            key = key_of(self.claim, case)
            if key not in self.seen or case.failed:
                self.seen.add(key)
                self.evidence.add(case)
            if case.status not in ("passed", "refuted"):
                return None
            score = 0, -inf if case.failed else case.margin or 0.0
        pool = self.pools.setdefault((network.size, network.reticulation_number), _Pool(score))
        if score > pool.score:
            return None
        if score < pool.score:
            pool.score, pool.networks, pool.seconds = score, [], 0
        if len(pool.networks) < _POOL:
            pool.networks.append(network)
        else:
            pool.networks[self.random.randrange(_POOL)] = network
        return score

    def round(self, deadline: Deadline) -> None:
        """Work on one number of leaves, or of reticulations, favouring its best pools."""
        failure, random = self.evidence.failure, self.random
        limit = failure.network.size if failure else self.max_size
        by_leaves = random.random() < 0.8
        lanes: dict[int, list[_Pool]] = {}
        for (size, r), pool in self.pools.items():
            if size <= limit:
                lanes.setdefault(size - r if by_leaves else r, []).append(pool)
        # Time goes to lanes that are small, close to failing, and still improving.
        best = {lane: min(pools, key=lambda pool: pool.score) for lane, pools in lanes.items()}
        ranks = {score: i for i, score in enumerate(sorted({pool.score for pool in best.values()}))}
        weights = [
            1 / ((pool.seconds + 0.05) * (2 + ranks[pool.score]) ** 0.5 * (lane + 3) ** 2)
            for lane, pool in best.items()
        ]
        (lane,) = random.choices(list(best), weights)
        pools = sorted(lanes[lane], key=lambda pool: (pool.score, pool.seconds))
        started = monotonic()
        pool = pools[min(int(random.expovariate(1.5)), len(pools) - 1)]
        self._walk(random.choice(pool.networks), pool.score, limit, deadline)
        pools[0].seconds += monotonic() - started

    def _walk(self, network: Network, score: _Score, limit: int, deadline: Deadline) -> None:
        for _ in range(_STEPS):
            moved = self._moved(network)
            if not deadline.left:
                return
            if (
                moved
                and moved.size <= limit
                and (reached := self.consider(moved))
                and reached <= score
            ):
                network, score = moved, reached

    def _moved(self, network: Network) -> Network | None:
        random, draw = self.random, self.random.random()
        if draw < 0.1:
            return add_short_arc(network, random)
        if draw < 0.15:
            other = random.choice(self.pools[random.choice(self._extreme_cells())].networks)
            top, bottom = random.sample([network, other], 2)
            return graft(top, bottom, random)
        return neighbour(network, random, self.claim.given.universe)

    def _extreme_cells(self) -> list[tuple[int, int]]:
        """For a few small numbers of leaves, the most reticulations and the best score so far."""
        lanes = defaultdict(list)
        for size, r in self.pools:
            lanes[size - r].append((size, r))
        few = [lanes[n] for n in sorted(lanes)[: self.random.randint(2, 8)]]
        return [*map(max, few), *(min(lane, key=lambda c: self.pools[c].score) for lane in few)]


def search(
    claim: Claim, starts: list[Network], failing: Network | None, seed: int, deadline: Deadline
) -> Evidence:
    """Search until there is a failure or, given one, for smaller ones until the deadline."""
    state = _Search(claim, seed)
    small = (
        network for size in range(1, 6) for r in range(size) for network in shapes(size - r, r)
    )
    for network in chain([failing] if failing else [], starts, small):
        if deadline.left:
            state.consider(network)
    while state.pools and deadline.left and (failing or not state.evidence.failure):
        state.round(deadline)
    return state.evidence


def shrink(claim: Claim, case: Case, deadline: Deadline) -> Case:
    """Delete leaves and arcs for as long as the failure stays."""
    random = Random(0)

    def first_failure(cases: Iterable[Networks]) -> Case | None:
        for networks in cases:
            tried = judge_within(claim, networks, random, 16) if deadline.left else None
            if not tried or tried.status == case.status:
                return tried
        return None

    while shrunk := first_failure(smaller_cases(case.networks, claim.given.universe)):
        case = shrunk
    leaves = case.network.leaves
    names = dict(zip(leaves, leaf_names(len(leaves)), strict=True))
    plain = [(shape(case.network),)] if claim.networks == 1 else []
    return first_failure([*plain, tuple(n.renamed(names) for n in case.networks)]) or case
