"""Checking a claim on every network of a cell, in pieces that workers can share."""

from collections.abc import Iterator
from math import ceil, factorial
from typing import Any, NamedTuple

from orchard_core import Network
from orchard_core.errors import Deadline
from orchard_notions.vocabulary import users_notions
from orchard_properties.claims.cases import Evidence, Networks, judge_every_way
from orchard_properties.claims.declaring import Claim
from orchard_search.cells import check_plain, estimated_shapes
from orchard_search.enumeration import PLAIN_SIZE, labellings, shapes_by_definition
from orchard_search.running.fingerprints import fingerprint
from orchard_search.running.shards import MAX_PARTS

_CASES_IN_A_PIECE = 20_000


class Piece(NamedTuple):
    leaves: int
    reticulations: int
    part: int
    parts: int


def pieces(claim: Claim, size: int) -> Iterator[Piece]:
    """The pieces of one size, smallest networks first."""
    network_class = str(claim.given.network_class)
    for r in range(size):
        n = size - r
        if claim.given.allows(n, r):
            cases = estimated_shapes(n, r, network_class) * (1 if claim.by_shape else factorial(n))
            if claim.networks == 2:
                cases *= estimated_shapes(n, r, network_class) * factorial(n)
            parts = min(MAX_PARTS, ceil(cases / _CASES_IN_A_PIECE))
            if claim.given.semi_binary:
                check_plain(n, r, network_class)
            if claim.networks == 2:
                parts *= r + 1  # see `_cases`
            elif not is_compiled(claim, size):
                parts = 1
            yield from (Piece(n, r, part, parts) for part in range(parts))


def is_compiled(claim: Claim, size: int) -> bool:
    return size > PLAIN_SIZE and not claim.given.semi_binary


def exhaust(claim: Claim, piece: Piece, deadline: Deadline) -> Evidence:
    """Stops at the first failure."""
    evidence = Evidence()
    for networks in _cases(claim, piece, deadline):
        deadline.check()
        evidence.add(judge_every_way(claim, networks))
        if evidence.failure:
            break
    return evidence


def _cases(claim: Claim, piece: Piece, deadline: Deadline) -> Iterator[Networks]:
    n, r, part, parts = piece

    def listed(r: int, part: int, parts: int, by_shape: bool) -> Iterator[Network]:
        member, semi_binary = str(claim.given.network_class), claim.given.semi_binary
        for shape in shapes_by_definition(n, r, member, semi_binary, part, parts, deadline):
            yield from [shape] if by_shape else labellings(shape)

    if claim.networks == 1:
        yield from zip(listed(r, part, parts, claim.by_shape))
        return
    # The larger of a pair is in the piece's cell. The parts go through the cells of the smaller.
    parts //= r + 1
    fewer, part = divmod(part, parts)
    others = list(listed(fewer, 0, 1, by_shape=False)) if claim.given.allows(n, fewer) else []
    for network in listed(r, part, parts, claim.by_shape):
        for other in others:
            yield network, other
            if fewer < r:
                yield other, network


def key(claim: Claim, piece: Piece) -> list[Any]:
    """A piece's place in a checkpoint."""
    return [
        claim.name,
        claim.origin.get("check"),
        str(claim.given),
        claim.given.semi_binary,
        *piece,
    ]


def code(claim: Claim) -> str | None:
    """The fingerprint of all in a claim that bears on its exhaustive evidence."""
    settings = claim.given.condition, claim.by_shape, claim.margin, claim.networks
    return fingerprint((claim.function, settings, [n.function for n in users_notions()]))


def as_record(evidence: Evidence) -> dict[str, Any]:
    """A piece that passed, for a checkpoint. One that failed is found again."""
    closest = [[margin, network.to_newick()] for margin, network in evidence.closest]
    return {"cases": evidence.cases, "idle": evidence.idle, "closest": closest}


def from_record(record: dict[str, Any]) -> Evidence:
    closest = [(margin, Network.from_newick(text)) for margin, text in record["closest"]]
    return Evidence(record["cases"], idle=record["idle"], closest=closest)
