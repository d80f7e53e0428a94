"""The statements of Erdős, Semple and Steel (2019), their corrections, and some conjectures.

Each is checked as printed. `expected` is only compared with the verdict; no search looks at it.
"""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, permutations

import networkx as nx

from orchard_core import (
    Network,
    NetworkError,
    OrchardError,
    OutOfTimeError,
    ParallelArcsError,
    ProfileError,
    ancestral_sets,
    cherries,
    contract_stacks,
    is_binary,
    is_orchard,
    is_semi_binary,
    orchard_tuple,
    profile,
    reconstruct,
    reduce_pair,
    reducible_pairs,
    remainder,
    reticulated_cherries,
    shape,
)
from orchard_core.errors import unknown_name
from orchard_core.reconstruction import reticulated_cherries_from_sets
from orchard_notions.language.parsing import NetworkClass
from orchard_properties.catalogue.machine import SideBySide, reduction_machine
from orchard_properties.catalogue.rivals import (
    extended_rivals,
    orchard_rivals,
    profile_rivals,
    up_down_distances,
)
from orchard_properties.claims.declaring import Choose, Claim, Refuted, Undecided, claim, conjecture
from orchard_properties.claims.results import Expected

_BAI = "Bai et al., arXiv 2012.00109"
_TSTC = "tree_sibling and time_consistent"
_STACK_FREE_ORCHARD = "orchard and stack_free"


def _order_independence(network: Network, choose: Choose) -> None:
    state = SideBySide(network)
    while pairs := reducible_pairs(state.network):
        state.reduce(*choose(pairs))
    state.check_complete()


def _reduction_keeps_orchard(network: Network) -> None:
    for pair in reducible_pairs(network):
        if not is_orchard(reduced := reduce_pair(network, *pair)):
            raise Refuted(
                f"Reducing {pair} gives the second network, which is not orchard.", reduced
            )


def _reduction_gives_network(network: Network, semi_binary: bool) -> None:
    for pair in reducible_pairs(network):
        try:
            reduced = reduce_pair(network, *pair)
        except NetworkError as error:
            raise Refuted(f"Reducing {pair} gives no network: {error}.") from None
        if not (is_semi_binary if semi_binary else is_binary)(reduced):
            raise Refuted(
                f"Reducing {pair} gives the second network, which has a wrong degree.", reduced
            )


def _reduced_fully(network: Network, choose: Choose) -> tuple[Network, int]:
    steps = 0
    while pairs := reducible_pairs(network):
        network, steps = reduce_pair(network, *choose(pairs)), steps + 1
    return network, steps


def _sequence_length(network: Network, choose: Choose) -> None:
    _, steps = _reduced_fully(network, choose)
    if steps != len(network.leaves) + network.reticulation_number - 1:
        raise Refuted(f"A maximal sequence has {steps} steps.")


def _remainder_is_unique(network: Network, choose: Choose) -> None:
    one, other = remainder(network), _reduced_fully(network, choose)[0]
    if shape(one) != shape(other):
        raise Refuted("Maximal sequences end in both of the other two networks.", one, other)


def _ancestral_sets(network: Network) -> dict[str, frozenset[int]]:
    table = profile(network)
    return {leaf: table.ancestral_set(leaf) for leaf in network.leaves}


def _set_inclusion(network: Network) -> None:
    sets, graph = _ancestral_sets(network), nx.DiGraph(network.arcs)
    reached = {
        a: nx.descendants(graph, network.parent_of(a)) | {network.parent_of(a)} for a in sets
    }
    for a, b in permutations(sets, 2):
        if (sets[a] <= sets[b]) != (network.parent_of(b) in reached[a]):
            raise Refuted(f"γ({a}) ⊆ γ({b}) is {sets[a] <= sets[b]}, against reachability.")


def _cherry_from_sets(network: Network) -> None:
    sets = _ancestral_sets(network)
    equal = {(a, b) for a, b in combinations(sets, 2) if sets[a] == sets[b]}
    for pair in sorted(equal ^ set(cherries(network))):
        raise Refuted(f"{pair} has equal ancestral sets or is a cherry, but not both.")


def _reticulated_cherry_from_sets(network: Network) -> None:
    real, recognised = (
        set(reticulated_cherries(network)),
        set(reticulated_cherries_from_sets(profile(network))),
    )
    for a, b in sorted(real - recognised):
        raise Refuted(
            f"{{{a}, {b}}} is a reticulated cherry with reticulation leaf {b}, "
            "but does not meet conditions (i)–(iii)."
        )
    for a, b in sorted(recognised - real):
        raise Refuted(f"({a}, {b}) meets conditions (i)–(iii), but is no reticulated cherry.")


def _profile_reduction_commutes(network: Network) -> None:
    for pair in reducible_pairs(network):
        SideBySide(network).reduce(*pair)


def _no_rival(among: str = "all") -> Callable[[Network, bool], None]:
    member = NetworkClass(among)

    def check(network: Network, semi_binary: bool) -> None:
        rivals = filter(member, profile_rivals(network, semi_binary))
        found: list[Network] = []
        try:
            for rival in rivals:
                found.append(rival)
                if len(found) == 10:
                    raise Undecided
            number = str(len(found) + 1)
        except (Undecided, OutOfTimeError):
            if not found:
                raise
            number = f"At least {len(found) + 1}"
        if found:
            kind = "" if among == "all" else f" in the class '{among}'"
            raise Refuted(f"{number} different networks{kind} have this profile.", *found[:2])

    return check


def _up_to_stacks(among: str) -> Callable[[Network, bool], None]:
    member = NetworkClass(among)

    def check(network: Network, semi_binary: bool) -> None:
        contracted = contract_stacks(network)
        for rival in filter(member, profile_rivals(network, semi_binary)):
            with suppress(ParallelArcsError):  # which `contracted` does not have
                if contract_stacks(rival) == contracted:
                    continue
            raise Refuted("These have one profile, and differ even with stacks contracted.", rival)

    return check


def _stack_implies_rival(network: Network, semi_binary: bool) -> None:
    if next(profile_rivals(network, semi_binary), None) is None:
        raise Refuted("No other network has its profile.")


def _orchard_tuple_reconstructs(network: Network) -> None:
    try:
        rebuilt = orchard_tuple(profile(network))
    except ProfileError as error:
        raise Refuted(f"{error}.") from None
    if rebuilt != network:
        raise Refuted("ORCHARD TUPLE returns the second network instead.", rebuilt)


def _reconstruct_realises_profile(network: Network) -> None:
    try:
        rebuilt = reconstruct(profile(network))
    except ProfileError as error:
        raise Refuted(f"reconstruct refuses: {error}.") from None
    if not is_orchard(rebuilt) or profile(rebuilt) != profile(network):
        raise Refuted("reconstruct returns the second network.", rebuilt)


def _extended_profile_determines(network: Network, semi_binary: bool) -> None:
    for rival in extended_rivals(network, semi_binary):
        raise Refuted("These different networks have one extended profile.", rival)


def _no_orchard_rival(
    code: Callable[[Network], Hashable], what: str
) -> Callable[[Network, bool], None]:
    def check(network: Network, semi_binary: bool) -> None:
        for rival in orchard_rivals(network, code, semi_binary):
            raise Refuted(f"These different orchard networks have the same {what}.", rival)

    return check


def _entry(
    name: str,
    statement: str,
    source: str,
    given: str,
    check: Callable[..., None] | str,
    expected: Expected = "holds",
    *,
    semi_binary: bool = False,
) -> Claim:
    if isinstance(check, str):
        made = conjecture(check, given=given, semi_binary=semi_binary)
    else:
        made = claim(given=given, by_shape=True, semi_binary=semi_binary)(check)
    return replace(
        made, name=name, statement=statement, source=source, expected=expected, origin={}
    )


# fmt: off
CATALOGUE: tuple[Claim, ...] = (
    # `orchard` is decided by one greedy sequence. That no other order does better, on any network,
    # is part of `remainder-is-unique`.
    replace(_entry("order-independence",
           "Every maximal reduction sequence of an orchard network is complete.",
           "Prop. 4.1", "orchard", _order_independence), machine=reduction_machine),
    _entry("reduction-keeps-orchard", "A reduction of an orchard network is orchard.",
           "Cor. 4.2", "orchard and leaves >= 2", _reduction_keeps_orchard),
    _entry("reduction-gives-network", "A reduction of a binary network is a binary network.",
           "§2", "cherries + reticulated_cherries > 0", _reduction_gives_network),
    _entry("sequence-length", "A complete sequence has n + r − 1 steps.",
           "§4", "orchard", _sequence_length),
    _entry("remainder-is-unique", "All maximal sequences of a network end in one shape.",
           "conjecture", "cherries + reticulated_cherries > 0", _remainder_is_unique),
    _entry("set-inclusion", "γ(a) ⊆ γ(b) exactly when a's parent reaches b's.",
           "Lemma 3.1", "leaves >= 2", _set_inclusion),
    _entry("cherry-from-sets", "γ(a) = γ(b) exactly for cherries.",
           "Cor. 3.2", "leaves >= 2", _cherry_from_sets),
    _entry("reticulated-cherry-from-sets",
           "Conditions (i)–(iii) on ancestral sets recognise reticulated cherries.",
           "Lemma 3.3", "leaves >= 2", _reticulated_cherry_from_sets, "fails"),
    _entry("reticulated-cherry-from-sets-stack-free",
           "Conditions (i)–(iii) recognise the reticulated cherries of a stack-free network.",
           _BAI, "stack_free and leaves >= 2", _reticulated_cherry_from_sets),
    _entry("profile-reduction-commutes",
           "Reducing the profile gives the profile of the reduced network.",
           "Lemma 5.1", "cherries + reticulated_cherries > 0", _profile_reduction_commutes),
    _entry("profile-determines-orchard", "No other network has an orchard network's profile.",
           "Thm. 2.2", "orchard", _no_rival(), "fails"),
    _entry("profile-separates-orchards",
           "Orchard networks differ in profile, so the path-tuple distance is a metric on them.",
           "§6", "orchard", _no_rival("orchard"), "fails"),
    _entry("profile-determines-stack-free-orchard",
           "No other binary network has a stack-free orchard network's profile.",
           _BAI, _STACK_FREE_ORCHARD, _no_rival()),
    _entry("profile-determines-up-to-stacks",
           "Orchard networks with one profile agree once each stack is contracted.",
           _BAI, "orchard", _up_to_stacks("orchard")),
    _entry("stack-implies-rival", "An orchard network with a stack shares its profile.",
           "conjecture", "orchard and not stack_free", _stack_implies_rival),
    _entry("orchard-tuple-reconstructs",
           "ORCHARD TUPLE, as printed, rebuilds every orchard network.",
           "§5.1", "orchard", _orchard_tuple_reconstructs, "fails"),
    _entry("orchard-tuple-reconstructs-stack-free",
           "ORCHARD TUPLE rebuilds every stack-free orchard network.",
           _BAI, _STACK_FREE_ORCHARD, _orchard_tuple_reconstructs),
    _entry("reconstruct-realises-profile",
           "`reconstruct` gives an orchard network with the same profile, stacks or not.",
           "this project", "orchard", _reconstruct_realises_profile),
    _entry("extended-profile-determines-orchard",
           "No other binary network has an orchard network's extended profile.",
           "Cardona et al., arXiv 2302.10015, rivals widened", "orchard",
           _extended_profile_determines),
    _entry("profile-separates-non-orchards", "Non-orchard networks differ in profile.",
           "refuted in §2", "not orchard", _no_rival("not orchard"), "fails"),
    _entry("profile-separates-stack-free", "Stack-free networks differ in profile.",
           "conjecture", "stack_free", _no_rival("stack_free"), "fails"),
    _entry("profile-separates-tree-based", "Tree-based networks differ in profile.",
           "refuted in §2", "tree_based", _no_rival("tree_based"), "fails"),
    _entry("sets-separate-orchards", "Orchard networks differ in ancestral sets.",
           "refuted in §2", "orchard", _no_orchard_rival(ancestral_sets, "ancestral sets"),
           "fails"),
    _entry("profile-separates-tree-child", "Tree-child networks differ in profile.",
           "Thm. 2.3 (ii)", "tree_child", _no_rival("tree_child")),
    _entry("profile-separates-tstc",
           "Tree-sibling time-consistent networks, as the paper defines them, differ in profile.",
           "Thm. 2.3 (i)", _TSTC, _no_rival(_TSTC), "fails"),
    _entry("profile-separates-stack-free-tstc",
           "Stack-free tree-sibling time-consistent networks differ in profile.",
           "this project", f"stack_free and {_TSTC}", _no_rival(f"stack_free and {_TSTC}")),
    _entry("tstc-is-orchard", "Tree-sibling time-consistent networks are orchard.",
           "Lemma 2.1", _TSTC, "orchard"),
    _entry("tree-child-is-orchard", "Tree-child networks are orchard.",
           "§2", "tree_child", "orchard"),
    _entry("orchard-is-tree-based", "Orchard networks are tree-based.",
           "§2", "orchard", "tree_based"),
    _entry("tree-based-is-orchard", "Tree-based networks are orchard.",
           "refuted in §2", "tree_based", "orchard", "fails"),
    _entry("tree-child-bound", "A tree-child network has r ≤ n − 1.",
           "§1", "tree_child", "reticulations <= leaves - 1"),
    replace(_entry("tstc-bound",
           "A tree-sibling time-consistent network with n ≥ 2 has r ≤ 2n − 4.",
           "§1", f"{_TSTC} and leaves >= 2", "reticulations <= 2*leaves - 4", "fails"),
           search_seconds=300),
    _entry("profile-determines-stack-free-orchard-semi-binary",
           "No other semi-binary network has a stack-free semi-binary orchard network's profile.",
           _BAI, _STACK_FREE_ORCHARD, _no_rival(), "fails", semi_binary=True),
    _entry("profile-determines-up-to-stacks-any-rival",
           "Any network with an orchard network's profile agrees with it up to stacks.",
           "conjecture", "orchard", _up_to_stacks("all")),
    _entry("distances-determine-orchard",
           "Orchard networks differ in their multisets of up-down path lengths between leaves.",
           "§2, citing Bordewich and Semple", "orchard",
           _no_orchard_rival(up_down_distances, "up-down path lengths"), "fails"),
)
# fmt: on


def select(claims: Sequence[Claim], names: Sequence[str]) -> list[Claim]:
    """The claims with these names; all of them if there is no name."""
    by_name = {claim.name: claim for claim in claims}
    for name in names:
        if name.replace("_", "-") not in by_name and name not in by_name:
            raise OrchardError(unknown_name("claim", name, by_name))
    return [by_name.get(name) or by_name[name.replace("_", "-")] for name in names] or list(claims)
