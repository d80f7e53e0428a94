"""Each false statement is found by search at its known size, and confirmed by the definitions."""

import naive
import networkx as nx
import pytest

from orchard_properties import CATALOGUE, Budget, verify

BY_NAME = {claim.name: claim for claim in CATALOGUE}
TSTC = naive.is_tree_sibling, naive.is_time_consistent


def sets(graph):
    return sorted([bool(count) for count in row] for row in naive.profile(graph))


def not_orchard(graph):
    return not naive.is_orchard(graph)


def search(name, **options):
    (result,) = verify([BY_NAME[name]], Budget(jobs=1, **options)).claims
    found = result.counterexample
    return found, [naive.read(network.to_newick()) for network in found.networks]


@pytest.mark.parametrize(
    ("name", "size", "code", "classes", "rival_too"),
    [
        ("profile-determines-orchard", (2, 2), naive.profile, [naive.is_orchard], False),
        ("profile-separates-orchards", (3, 2), naive.profile, [naive.is_orchard], True),
        ("profile-separates-non-orchards", (2, 2), naive.profile, [not_orchard], True),
        ("profile-separates-stack-free", (3, 3), naive.profile, [naive.is_stack_free], True),
        ("profile-separates-tree-based", (2, 2), naive.profile, [naive.is_tree_based], True),
        ("profile-separates-tstc", (4, 2), naive.profile, TSTC, True),
        ("sets-separate-orchards", (3, 2), sets, [naive.is_orchard], True),
        ("distances-determine-orchard", (2, 1), naive.up_down_lengths, [naive.is_orchard], True),
        (
            "profile-determines-stack-free-orchard-semi-binary",
            (2, 3),
            naive.profile,
            [naive.is_orchard, naive.is_stack_free],
            False,
        ),
    ],
)
def test_rivals(name, size, code, classes, rival_too):
    found, (graph, *rivals) = search(name, fresh=True)
    assert ((found.leaves, found.reticulations), found.minimal, found.found_by) == (
        size,
        True,
        "exhaustive",
    )
    assert rivals
    for rival in rivals:
        assert code(rival) == code(graph)
        assert not naive.is_isomorphic(graph, rival)
        for member in [graph, rival] if rival_too else [graph]:
            assert all(holds(member) for holds in classes)
        assert {(rival.in_degree(v) > 1, rival.out_degree(v)) for v in rival} <= {
            (False, 0),
            (False, 2),
            (True, 1),
        }


@pytest.mark.parametrize("name", ["reticulated-cherry-from-sets", "orchard-tuple-reconstructs"])
def test_condition_iii_fails_under_a_stack(name):
    found, (graph,) = search(name, fresh=True)
    ((a, b),) = naive.reducible_pairs(graph)
    assert ((found.leaves, found.reticulations), found.minimal) == ((2, 2), True)
    assert len(nx.ancestors(graph, b) - nx.ancestors(graph, a)) == 2


def test_tree_based_is_not_orchard():
    found, (graph,) = search("tree-based-is-orchard", fresh=True)
    assert ((found.leaves, found.reticulations), found.minimal) == ((1, 2), True)
    assert naive.is_tree_based(graph)
    assert not naive.is_orchard(graph)


@pytest.mark.parametrize("fresh", [False, True])
def test_the_bound_on_tree_sibling_time_consistent_networks(fresh):
    found, (graph,) = search("tstc-bound", fresh=fresh)
    assert (found.found_by == "stored") != fresh
    assert not found.minimal
    assert all(holds(graph) for holds in TSTC)
    assert max(degree for _, degree in graph.degree) == 3
    assert len(naive.reticulations(graph)) > 2 * len(naive.leaves(graph)) - 4


def test_a_search_for_rivals_that_finds_nothing_at_all_is_an_error(monkeypatch):
    monkeypatch.setattr(
        "orchard_properties.catalogue.rivals.realisations_in", lambda *_, **__: iter(())
    )
    (result,) = verify([BY_NAME["profile-determines-stack-free-orchard"]], Budget(jobs=1)).claims
    assert result.verdict == "error"
