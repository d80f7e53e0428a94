"""Checking a claim on every network of a cell, in pieces that workers can share."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from math import factorial
from typing import Any, NamedTuple

from orchard_core import Network
from orchard_core.errors import Deadline
from orchard_notions.language.classes import NetworkClass, cell_facts
from orchard_notions.language.expressions import Expression
from orchard_notions.vocabulary import users_notions
from orchard_properties.claims.cases import Evidence, Networks, judge_every_way
from orchard_properties.claims.declaring import Claim
from orchard_properties.claims.screening import Screened
from orchard_properties.engines.budget import Budget
from orchard_search.cells import MAX_SIZE, estimated_shapes
from orchard_search.enumeration import labellings
from orchard_search.running.fingerprints import fingerprint
from orchard_search.sifting import Group, Sieve

_SHOWN_SIZE = 6
"""Up to here even settled cells are searched, so that there are cases to count and to show."""
_DEEP_SIZE = 9


class Piece(NamedTuple):
    leaves: int
    reticulations: int
    part: int
    parts: int
    """0 for a cell that is settled without a search."""


def size_for(claim: Claim, budget: Budget) -> int:
    """The size that must be exhausted."""
    size = budget.max_size or claim.max_size
    if budget.deep and _screen(claim):
        sieve = sieve_for(claim)
        if sieve.is_compiled(_DEEP_SIZE) and not sieve.needs_python():
            size = max(size, _DEEP_SIZE)
    return min(size, claim.size_limit or size)


def pieces(claim: Claim, size: int) -> Iterator[Piece]:
    """The pieces of one size, smallest networks first."""
    sieve = sieve_for(claim)
    for r in range(size):
        n = size - r
        if not claim.given.allows(n, r):
            continue
        if is_settled(claim, n, r):
            yield Piece(n, r, 0, 0)
            continue
        if size > MAX_SIZE or claim.by_cell:
            yield Piece(n, r, 0, 1)  # past the limit, it is never done
            continue
        cases: float = 1 if claim.by_shape else factorial(n)
        if claim.networks == 2:
            cases *= estimated_shapes(n, r, str(claim.given.network_class)) * factorial(n) / 20
        parts = sieve.parts(n, r, 0 if _screen(claim) else cases)
        parts *= r + 1 if claim.networks == 2 else 1  # see `_pairs`
        yield from (Piece(n, r, part, parts) for part in range(parts))


def is_settled(claim: Claim, leaves: int, reticulations: int) -> bool:
    """Whether the conclusion holds of the whole cell, by its leaves and reticulations alone."""
    screen, facts = _screen(claim), cell_facts(leaves, reticulations, claim.given.universe)
    return bool(leaves + reticulations > _SHOWN_SIZE and screen and screen.settled(facts))


def _screen(claim: Claim) -> Expression | None:
    usable = claim.by_shape and claim.networks == 1 and not claim.given.condition
    return claim.function.screen if usable and isinstance(claim.function, Screened) else None


def sieve_for(claim: Claim) -> Sieve:
    """Without `narrowed`: a claim must not assume itself."""
    member, screen = NetworkClass(str(claim.given.expression)), _screen(claim)
    if not screen:
        return Sieve(member, claim.given.universe)
    return Sieve(member, claim.given.universe, screen.names, lambda v: bool(screen.settled(v)))


def exhaust(claim: Claim, piece: Piece, deadline: Deadline) -> Evidence:
    """Stops at the first failure."""
    evidence, screen = Evidence(), _screen(claim)
    for group, networks in (_singles if claim.networks == 1 else _pairs)(claim, piece, deadline):
        if group.settled:
            evidence.cases += group.shapes
            evidence.compiled += group.shapes
            if claim.margin and screen and screen.names <= group.values.keys():
                evidence.come_close(screen.distance(group.values, False), group.witness)
            continue
        deadline.check()
        case = judge_every_way(claim, networks)
        if case.status == "passed" and _should_fail(claim, group):
            case = replace(
                case, status="error", reason="the compiled check fails, but the plain one passes"
            )
        evidence.add(case)
        if evidence.failure:
            break
    return evidence


def _should_fail(claim: Claim, group: Group) -> bool:
    function = claim.function
    exact = isinstance(function, Screened) and function.exact
    return bool(exact and (screen := _screen(claim)) and screen.settled(group.values) is False)


def _singles(
    claim: Claim, piece: Piece, deadline: Deadline, by_shape: bool = True
) -> Iterator[tuple[Group, Networks]]:
    if claim.by_cell:
        first = islice(sieve_for(claim).members(*piece, deadline), 1)
        yield from ((group, (group.witness,)) for group in first)
        return
    for group in sieve_for(claim).sift(*piece, deadline):
        if by_shape and claim.by_shape:
            yield group, (group.witness,)
        elif group.is_member or claim.given.network_class(group.witness):
            yield from (
                (group, (network,)) for network in labellings(group.witness, claim.given.universe)
            )


def _pairs(claim: Claim, piece: Piece, deadline: Deadline) -> Iterator[tuple[Group, Networks]]:
    """The larger is in the piece's cell. The parts go through the cells of the smaller."""
    n, r, part, parts = piece
    parts //= r + 1
    fewer, part = divmod(part, parts)
    smaller = _singles(claim, Piece(n, fewer, 0, 1), deadline, by_shape=False)
    others = [other for _, (other,) in smaller] if claim.given.allows(n, fewer) else []
    for group, (network,) in _singles(claim, Piece(n, r, part, parts), deadline):
        for other in others if group.is_member or claim.given.network_class(network) else ():
            yield group, (network, other)
            if fewer < r:
                yield group, (other, network)


def key(claim: Claim, piece: Piece) -> list[Any]:
    """A piece's place in a checkpoint."""
    return [
        claim.name,
        claim.origin.get("check"),
        str(claim.given),
        claim.given.universe.stored,
        *piece,
    ]


def code(claim: Claim) -> str | None:
    """The fingerprint of all in a claim that bears on its exhaustive evidence."""
    settings = claim.given.condition, claim.by_shape, claim.margin, claim.networks
    return fingerprint((claim.function, settings, [n.function for n in users_notions()]))


def as_record(evidence: Evidence) -> dict[str, Any]:
    """A piece that passed, for a checkpoint. One that failed is found again."""
    closest = [[margin, network.to_newick()] for margin, network in evidence.closest]
    return {
        "cases": evidence.cases,
        "compiled": evidence.compiled,
        "idle": evidence.idle,
        "closest": closest,
    }


def from_record(record: dict[str, Any]) -> Evidence:
    closest = [(margin, Network.from_newick(text)) for margin, text in record["closest"]]
    return Evidence(
        record["cases"], compiled=record["compiled"], idle=record["idle"], closest=closest
    )
