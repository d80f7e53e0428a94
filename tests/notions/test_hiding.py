"""A user's name hides a newer built-in one, but for the harness's own text."""

import json
from dataclasses import replace

import naive
import pytest
from support import N, shapes

from orchard_core import NetworkClass
from orchard_notions import let, notion
from orchard_notions.language.classes import pruning
from orchard_notions.language.expressions import Expression
from orchard_notions.language.syntax.parser import BuiltIn
from orchard_notions.vocabulary.table import BUILT_IN_NOTIONS, NOTIONS, is_reserved, own_notions
from orchard_properties import Budget, Run, conformance, conjecture, verify
from orchard_properties.prover import proving
from orchard_properties.prover.formulas import Unreadable
from orchard_properties.prover.search import Search
from orchard_properties.replay import replay
from orchard_properties.tables import atlas, closures
from orchard_search import census
from orchard_strategies.builders import narrowings

NEWER = [name for name in BUILT_IN_NOTIONS if not is_reserved(name)]
SMALL = Budget(max_size=4, examples=0, jobs=1)


def in_python(name):
    def function(network) -> bool:
        return network.reticulation_number == 2

    function.__name__ = name
    notion(function)


def in_the_language(name):
    let(f"{name} = reticulations == 2")


@pytest.fixture(autouse=True)
def forgetting():
    with own_notions():
        yield


@pytest.fixture(params=[in_python, in_the_language])
def hide(request):
    """Gives a name to the networks with two reticulations, which no pruned search would reach."""
    return request.param


def test_every_notion_that_is_added_may_be_hidden():
    assert len(BUILT_IN_NOTIONS) - len(NEWER) == 60, "declare it with may_be_hidden=True"
    assert all(BUILT_IN_NOTIONS[name].formula for name in NEWER)


@pytest.mark.parametrize("name", NEWER)
def test_the_name_has_the_users_meaning_and_our_text_keeps_ours(name, hide):
    earlier, ours = NetworkClass(name), NetworkClass(BuiltIn(name))
    assert pruning(earlier)
    assert name in narrowings(earlier)[0].names
    hide(name)
    for network in shapes(4):
        assert earlier(network) == (network.reticulation_number == 2)
        plain = getattr(naive, f"is_{name}")(network.to_networkx())
        assert ours(network) == NetworkClass(BuiltIn(name))(network) == plain
    assert not narrowings(earlier)[0].names
    (cell,) = census(None, network_class=name, leaves=2, reticulations=2, jobs=1).cells
    assert cell.networks == 18  # all of them


@pytest.mark.slow
@pytest.mark.parametrize("name", NEWER)
def test_so_it_has_in_the_kernel(name, hide):
    def count(member):
        (cell,) = census(None, network_class=member, leaves=4, reticulations=2, jobs=1).cells
        return cell.networks

    assert count(name) < count("all")
    hide(name)
    assert count(name) == count("all")


def test_the_prover_does_not_take_it_for_ours(hide, monkeypatch):
    monkeypatch.setattr(proving, "Search", lambda theory: Search(theory, 300_000))
    statement = "not any(parents(h) & Reticulations for h in Reticulations)"
    assert proving.proof_of(Expression(statement), Expression("galled_tree"))
    hide("galled_tree")
    with pytest.raises((proving.GaveUp, Unreadable)):
        proving.proof_of(Expression(statement), Expression("galled_tree"))


def test_the_atlas_and_the_closures_keep_ours(hide, monkeypatch):
    hide("galled_tree")
    let("mine = galled_tree")
    let("free = stack_free")
    chosen = ["galled_tree", "tree_child", "mine", "free"]
    monkeypatch.setattr(atlas, "names_of", lambda kind: [x for x in chosen if x in NOTIONS])
    monkeypatch.setattr(closures, "names_of", lambda kind: ["galled_tree"])
    found = atlas.atlas(SMALL)
    assert found.classes == ["galled_tree", "tree_child", "free"]
    assert not found.witness(("galled_tree", "tree_child"))
    assert {cell.verdict for cell in closures.with_closures(Run([]), SMALL).closures} == {"held"}
    assert not NetworkClass("galled_tree")(N)


def test_a_word_and_a_variable_are_hidden_too():
    assert NetworkClass("all(len(lcas(regular, root)) == 1 for regular in Leaves)")(N)
    let("lcas(a, b) = 7")
    assert NetworkClass("lcas(root, root) == 7")(N)


@pytest.mark.slow
def test_in_commands(orchard):
    mine = "--let", "regular = 7"
    shown = json.loads(orchard("inspect", N.to_newick(), "--json", *mine).stdout)
    assert '"regular": 7' in json.dumps(shown)
    assert '"regular": true' not in json.dumps(shown)
    listed = json.loads(orchard("notions", "--json", *mine).stdout)
    kinds = [x.get("kind") for x in listed["notions"] + listed["words"] if x["name"] == "regular"]
    assert kinds == ["number"]


@pytest.mark.parametrize("name", NEWER)
@pytest.mark.parametrize("make", [conjecture, lambda name: conformance(name, lambda _: None)])
def test_a_replay_never_takes_the_built_in_notion_for_the_users(name, make, tmp_path):
    def stored():
        (result,) = verify([make(name)], replace(SMALL, store=tmp_path, fresh=True)).claims
        return result.counterexample.path

    assert replay(stored(), subject=lambda _: None).exit_status == 1
    for path in tmp_path.iterdir():
        path.unlink()
    with own_notions():
        in_python(name)
        theirs = stored()
        assert replay(theirs, subject=lambda _: None).exit_status == 1
    (error,) = replay(theirs, subject=lambda _: None).errors
    assert f"give your own {name!r} again with --define" in error
