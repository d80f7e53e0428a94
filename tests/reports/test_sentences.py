"""What results say in words, where a reader could be misled."""

import json
import re
from dataclasses import replace

import networkx as nx
import pytest
from support import STACKED, N

from orchard_core import Network, ParallelArcsError, WeightedNetwork
from orchard_notions import let
from orchard_notions.vocabulary.table import NOTIONS
from orchard_properties import CATALOGUE, Budget, Refuted, Run, claim, conjecture, verify, verify_on
from orchard_properties.engines.stages.far_cells import FarCells
from orchard_properties.engines.stages.stored import Stored
from orchard_properties.sentences import results as wording
from orchard_properties.sentences import tables as table_wording
from orchard_properties.tables.bounds import faces
from orchard_reports import to_html, to_json
from orchard_search import census
from orchard_search.tables.extremes import tabulate

TRIANGLE = Network.from_newick("((b)#H1,(a,#H1));")
CHERRY = Network.from_newick("(a,b);")


def failure(text, network, **options):
    (result,) = verify_on([conjecture(text, **options)], [network]).claims
    return result.counterexample


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("all(x in Inner for x in children(root))", "It fails for x = [ab]."),
        ("all(a in Inner for a in children(root))", "It fails for a = leaf [ab]."),
        ("all(v1 in Leaves for v1 in Inner)", "It fails for v1 = vertex v0."),
        ("all(len(b) < 2 for b in subsets(Leaves))", "It fails for b = {leaf a, leaf b}."),
    ],
)
def test_a_vertex_cannot_be_taken_for_a_variable(text, reason):
    assert re.fullmatch(reason, failure(text, CHERRY).reason)


def test_a_witness_keeps_its_bare_names_for_programs():
    found = failure("all(not M.tree for M in Reductions for a in Leaves)", TRIANGLE)
    assert re.match(r"It fails for M = reduce\(leaf a, leaf b\) .*, a = leaf [ab]", found.reason)
    assert found.witness.values["a"] in ("a", "b")
    assert found.witness.derived[0].step == "reduce(a, b)"

    @claim()
    def fails(network):
        raise Refuted("No.", at={"a": "b"})

    (result,) = verify_on([fails], [CHERRY]).claims
    assert result.counterexample.reason == "No.\nIt fails for a = leaf b."


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("Vertices == Leaves", "Vertices has v0, which Leaves lacks."),
        ("Leaves == Vertices", "Vertices has v0, which Leaves lacks."),
        ("Leaves >= Vertices", "Vertices has v0, which Leaves lacks."),
        ("tree and not Leaves != Vertices", "Vertices has v0, which Leaves lacks."),
        ("all({v} <= Leaves for v in Vertices)", "{v} has v0, which Leaves lacks."),
        ("Leaves < Leaves", "It is false of this network."),
    ],
)
def test_a_failed_comparison_of_sets_names_a_member(text, ending):
    found = failure(text, CHERRY)
    assert found.reason.endswith(ending)
    assert ("v0" in ending) == ("v0" in wording.newicks(found)[0])


def test_a_failed_equality_of_sets_of_networks_names_one():
    found = failure("Reachable(TailMoves) == Networks(r)", TRIANGLE)
    said = re.fullmatch(
        r"Networks\(r\) has (.*), which Reachable\(TailMoves\) lacks.", found.reason
    )
    assert Network.from_newick(said[1]) == TRIANGLE.renamed({"a": "b", "b": "a"})
    assert (found.networks, found.witness) == ((TRIANGLE,), None)


def test_a_census_with_no_collision_reads_as_a_success():
    result = census("clusters", network_class="tree", rivals="tree", max_size=3, jobs=1)
    assert table_wording.census_summary(result).startswith(
        "No collision among 5 networks: clusters tells each from every other network in 'tree'."
    )
    cut = replace(result, cells=tuple(replace(cell, complete=False) for cell in result.cells))
    assert table_wording.census_summary(cut).startswith("Incomplete: no collision was found so far")


@pytest.mark.parametrize(
    ("text", "is_false"), [("n <= 40", True), ("n <= 40 or height > 1", False)]
)
def test_far_cells_are_not_called_guided_search(text, is_false):
    far = replace(conjecture(text, given="tree"), plan=[FarCells()])
    run = verify([far], Budget(jobs=1))
    assert "guided" not in str(run)
    assert re.search(r"built for (its|their) numbers of leaves and reticulations", str(run))
    (data,) = json.loads(to_json(run))["claims"]
    assert data["counterexample"]["found_by"] == "guided" if is_false else data["guided_cases"]


def test_a_bundled_counterexample_is_not_said_to_be_from_a_run(tmp_path):
    budget = Budget(jobs=1, store=tmp_path)
    (bundled,) = (each for each in CATALOGUE if each.name == "tstc-bound-orchard")
    verify_on([conjecture("tree")], [N], budget)
    claims = [replace(each, plan=[Stored()]) for each in (bundled, conjecture("tree"))]
    found = [result.counterexample for result in verify(claims, budget).claims]
    assert [each.found_by for each in found] == ["stored", "stored"]
    assert wording.about(found[0]).endswith("stored with the catalogue")
    assert wording.about(found[1]).endswith("stored by an earlier run")


def test_a_question_has_no_expected_answer():
    run = verify_on([conjecture("tree")], [N])
    assert (wording.summary(run), run.exit_status) == ("1 claim: 1 refuted.", 1)
    assert "expected" not in to_html(run).rpartition("</style>")[2].lower()
    wrong = Run([*run.claims, replace(run.claims[0], expected="fails")])
    assert wording.summary(wrong).endswith("1 verdict is not as expected.")
    assert "<th>Expected</th>" in to_html(wrong)


def test_arithmetic_with_no_value_names_its_place():
    (result,) = verify_on([conjecture("n + 2**(r/2) >= 1")], [N]).claims
    assert result.message.endswith("a whole number is needed, not 1/2, in '2 ** (r / 2)'")


@pytest.mark.parametrize("number", ["r", "reticulations", "2 * r + 1"])
def test_a_number_is_not_bounded_by_itself(number):
    bounds = faces(tabulate(number, "tree_child", max_size=5, jobs=1))
    assert not any(bound.reticulations for bound in bounds)
    assert any(bound.relation == "<=" and bound.leaves for bound in bounds)  # as r < n


@pytest.mark.parametrize("kind", [Network, WeightedNetwork])
def test_a_function_advises_no_option_that_it_lacks(kind):
    graph = nx.DiGraph([("r", "a"), ("r", "u"), ("u", "a")])
    with pytest.raises(ParallelArcsError, match=r"^parallel arcs[^-]*$"):
        kind.from_networkx(graph)
    with pytest.raises(ValueError, match=r"parallel arcs[^-]*$"):
        kind.from_newick("(a,((b)#H1,#H1));")


@pytest.mark.parametrize(
    ("newick", "options"),
    [("(a,b,c);", []), (STACKED.to_newick(), []), (N.to_newick(), ["--semi-directed"])],
)
@pytest.mark.slow
def test_inspect_and_its_summary_agree_on_determined(orchard, newick, options):
    command = "inspect", newick, "--json", "--time", 300, *options
    (alone,) = json.loads(orchard(*command).stdout)["networks"]
    summary = json.loads(orchard(*command, "--summary").stdout)
    expected = newick != STACKED.to_newick()
    assert alone["classes"]["determined"] is expected
    assert summary["classes"]["determined"] == expected


def test_a_sentence_to_quote_has_its_definitions():
    texts = "fanout(v) = len(children(v))", "top = fanout(root)"
    before = dict(NOTIONS)
    try:
        let("\n".join(texts))
        run = verify_on([conjecture("top > 2")], [N])
        sentences = [
            wording.quotation(run, run.claims[0]),
            table_wording.table_quotation(tabulate("top", max_size=2, jobs=1)),
            table_wording.census_quotation(census("top", max_size=2, jobs=1)),
            table_wording.census_quotation(census(rivals="top > 0", max_size=2, jobs=1)),
        ]
    finally:
        for key in NOTIONS.keys() - before.keys():
            del NOTIONS[key]
    assert all(f"“{text}”" in sentence for text in texts for sentence in sentences)
