"""The table of what keeps each class, against the definitions."""

import json
import re
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations

import naive
import networkx as nx
import pytest
from support import ROOT, networks, shapes, some

from orchard_core import Network, reduce_pair, reducible_pairs
from orchard_notions import add_leaf, delete_arc, restrict
from orchard_notions.vocabulary.table import names_of
from orchard_properties import Budget, Run
from orchard_properties.sentences.tables import as_closure
from orchard_properties.tables import closures
from orchard_reports.data import to_json
from orchard_reports.pages import to_html, write_findings

CLASSES = names_of("class")[2:]


def graph_of(network):
    return naive.read(network.to_newick())


@cache
def profiles(size):
    return Counter(str(naive.profile(graph_of(n))) for n in networks(size) if n.size == size)


def belongs(graph, name):
    hybrids = set(naive.reticulations(graph))
    if name == "determined":
        return profiles(len(naive.leaves(graph)) + len(hybrids))[str(naive.profile(graph))] == 1
    if name == "stacks_in_triangles":
        stacks = graph.subgraph(hybrids).edges
        return all(set(graph.pred[u]) & set(graph.pred[v]) for u, v in stacks)
    return getattr(naive, f"is_{name}")(graph)


def without(graph, arc):
    rest = nx.restricted_view(graph, [], [arc])
    alive = {v for x in naive.leaves(graph) for v in (x, *nx.ancestors(rest, x))}
    rest = nx.DiGraph(rest.subgraph(alive))
    for v in list(rest) * len(rest):
        if v in rest:
            naive.suppress(rest, v)
    return rest


def subsets(names, least):
    return [part for k in range(least, len(names) + 1) for part in combinations(names, k)]


PLAIN = {
    "reduction": lambda g: [naive.reduce(g, *pair) for pair in naive.reducible_pairs(g)],
    "restriction": lambda g: (
        [nx.DiGraph({"a": []})] + [naive.restrict(g, part) for part in subsets(naive.leaves(g), 2)]
    ),
    "deleting an arc": lambda g: [without(g, (u, v)) for u, v in g.edges if g.in_degree(v) > 1],
    "adding a leaf": lambda g: [
        nx.DiGraph([*(g.edges - {(u, v)}), (u, 0), (0, v), (0, "new")]) for u, v in g.edges
    ],
}
RELEASED = {
    "reduction": lambda n: [reduce_pair(n, *pair) for pair in reducible_pairs(n)],
    "restriction": lambda n: [restrict(n, part) for part in subsets(n.leaves, 1)],
    "deleting an arc": lambda n: [delete_arc(n, a) for a in n.arcs if n.is_reticulation(a[1])],
    "adding a leaf": lambda n: [add_leaf(n, arc, "new1") for arc in n.arcs],
}


def confirm(name, operation, network, derived):
    before, after = graph_of(network), graph_of(derived)
    assert belongs(before, name)
    assert not belongs(after, name)
    assert derived in RELEASED[operation](network)
    assert any(naive.is_isomorphic(after, made, names=False) for made in PLAIN[operation](before))


def table(classes, **budget):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(closures, "names_of", lambda kind: classes)
        return closures.with_closures(Run([]), Budget(**{"examples": 0, "jobs": 1, **budget}))


@pytest.fixture(scope="module")
def small():
    return table(["tree", "normal"], max_size=4)


@pytest.mark.parametrize(
    ("classes", "size"),
    [
        (["tree", "time_consistent", "one_component", "terminal_planar"], 4),
        pytest.param(CLASSES, 5, marks=pytest.mark.slow),
    ],
)
def test_each_cell_is_what_the_definitions_give(classes, size):
    graphs = [(shape.size, graph_of(shape)) for shape in shapes(size)]
    cells = table(classes, max_size=size).closures
    assert len(cells) == 4 * len(classes)
    for cell in cells:
        name, step = cell.network_class, PLAIN[cell.operation]
        members = [(k, graph) for k, graph in graphs if belongs(graph, name)]
        lost = (k for k, g in members if not all(belongs(made, name) for made in step(g)))
        if smallest := next(lost, None):
            found = cell.result.counterexample
            confirm(name, cell.operation, *found.networks)
            assert (found.networks[0].size, found.minimal) == (smallest, True)
        elif any(step(graph) for _, graph in members):
            assert as_closure(cell) == f"held to size {size}"
            assert cell.result.exhaustive_cases == len(members)
        else:
            assert as_closure(cell) == "never applied"


def test_a_random_case_finds_what_lies_past_the_exhausted_size():
    cell = table(["normal"], max_size=3, examples=10).closures[1]
    found = cell.result.counterexample
    confirm("normal", "restriction", *found.networks)
    assert (found.found_by, cell.result.exhausted_size) == ("random", 3)
    doubted = replace(cell.result, counterexample=replace(found, minimal=False))
    assert "not shown minimal" in as_closure(replace(cell, result=doubted))


def test_with_no_time_nothing_is_said_to_hold():
    assert {as_closure(c) for c in table(["galled"], max_size=4, seconds=0).closures} == {
        "inconclusive"
    }


def test_an_interruption_keeps_the_run_and_says_so():
    def interrupt(*_):
        raise KeyboardInterrupt

    run = closures.with_closures(Run([], seed=7), Budget(max_size=4, jobs=1), interrupt)
    assert (run.seed, run.exit_status) == (7, 130)
    assert {cell.verdict for cell in run.closures} == {"inconclusive"}


def test_each_report_has_the_table(small, tmp_path):
    cells = {(c["class"], c["operation"]): c for c in json.loads(to_json(small))["closures"]}
    assert cells["tree", "deleting an arc"]["verdict"] == "never applied"
    assert cells["normal", "deleting an arc"]["verdict"] == "held"
    (derived,) = cells["normal", "restriction"]["counterexample"]["witness"]["derived"]
    html, markdown = to_html(small), write_findings(small, tmp_path, "").read_text()
    assert set(re.findall(r'href="#([^"]+)"', html)) <= set(re.findall(r' id="([^"]+)"', html))
    assert html.count("<svg") == 2
    assert (tmp_path / "normal-kept-by-restriction.svg").exists()
    for page in html, markdown:
        assert re.findall(r"[>\[](held to size 4|never applied|fails at 3, 1)[<\]]", page) == list(
            map(as_closure, small.closures)
        )
        assert "X = " + derived["step"].removeprefix("restrict(").removesuffix(")") in page
        assert derived["network"] in page


def test_the_published_counterexamples_are_what_the_page_says():
    page = (ROOT / "reports" / "findings" / "README.md").read_text()
    found = some(re.findall(r"#### (\S+)-kept-by-(\S+)\n[^#]*?\n    (.*)\n    (.*)\n", page))
    assert len(found) == page.count("[fails at ")
    for name, operation, *texts in found:
        pair = map(Network.from_newick, texts)
        confirm(name.replace("-", "_"), operation.replace("-", " "), *pair)


@pytest.mark.slow
def test_the_command_reports_the_built_in_classes_whatever_a_user_defines(orchard, tmp_path):
    mine = "--let", "Reductions = Leaves", "--let", "mine = leaves > 2"
    orchard("verify", "--all", "--max-size", 3, "--examples", 0, *mine, "--report", "out")
    cells = json.loads((tmp_path / "out" / "report.json").read_text())["closures"]
    reductions = [c for c in cells if c["operation"] == "reduction"]
    assert [(c["class"], c["verdict"]) for c in reductions] == [(c, "held") for c in CLASSES]
    assert "What keeps a class" in (tmp_path / "out" / "index.html").read_text()
