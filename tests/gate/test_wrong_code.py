"""A gate on wrong code: it waits little, shows one bug once, and keeps each family's result."""

import json
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from itertools import permutations

import networkx as nx
import pytest

from orchard_core import Network, distance
from orchard_notions import contains
from orchard_properties import Budget, conformance, verify
from orchard_properties.engines.runner import expanded
from orchard_properties.gate.pairs import large_pairs
from orchard_properties.gate.subjects import Function
from orchard_properties.replay import replay
from orchard_properties.sentences.results import only_dialects
from orchard_reports import to_html, to_json
from orchard_reports.terminal import show_run

N = Network.from_newick
QUICK = Budget(max_size=3, examples=0, jobs=1)
SOME = ["names", "dialects:comments", "dialects:double-quotes", "dialects:mixed"]


def counts_at_most_one(text):
    return min(N(text).reticulation_number, 1)


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_bug_is_shown_and_stored_once_and_each_family_has_its_result(tmp_path, capsys, jobs):
    gate = conformance("reticulations", counts_at_most_one, families=SOME)
    run = verify([gate], replace(QUICK, store=tmp_path, jobs=jobs))
    usual, *families = json.loads(to_json(run))["claims"]
    assert (run.exit_status, usual["same_as"]) == (1, "")
    assert [(each["family"], each["verdict"], each["same_as"]) for each in families] == [
        (family, "refuted", "reticulations of counts_at_most_one") for family in SOME
    ]
    (stored,) = tmp_path.iterdir()
    assert {each["counterexample"]["path"] for each in [usual, *families]} == {str(stored)}
    assert all(each["counterexample"]["reticulations"] > 1 for each in families)
    show_run(run)
    screen = capsys.readouterr().out
    for shown in screen, to_html(run):
        assert shown.count("Under test:") == 1
        assert f"Refuted in the same way: {', '.join(SOME)}" in shown
    assert screen.startswith("reticulations (function counts_at_most_one): refuted")
    show_run(run, verbose=True)
    assert capsys.readouterr().out.count("Under test:") == 5


def test_different_bugs_are_each_shown():
    def has_four_bugs(text):
        if len(N(text).leaves) > 32:
            raise KeyError(text)
        return counts_at_most_one(text) + ('"' in text) + ("[" in text)

    gate = conformance("reticulations", has_four_bugs, families=["large", *SOME[1:]])
    run = verify([replace(gate, shrink_seconds=0)], QUICK)
    assert {result.verdict for result in run.claims} == {"refuted"}
    assert [result.family for result in run.claims if result.same_as] == ["dialects:mixed"]


def test_a_failure_that_does_not_recur_accounts_for_no_other(tmp_path):
    def fails_once_and_on_comments(text):
        is_first = "#" in text and not (tmp_path / "failed").exists()
        if is_first:
            (tmp_path / "failed").touch()
        return N(text).reticulation_number + (is_first or ("[" in text and text.count("#") > 2))

    gate = conformance("reticulations", fails_once_and_on_comments, families=SOME[1:2])
    usual, family = verify([gate], replace(QUICK, store=tmp_path / "store")).claims
    assert (usual.verdict, family.verdict, family.same_as) == ("error", "refuted", "")
    assert family.counterexample.path.exists()


@pytest.fixture
def hangs(monkeypatch):
    """Makes each function hang where `when` says, at no cost. `waits` has what each would take."""
    exchange = Function._exchange

    def hanging(self, arguments, seconds):
        if not hanging.when(arguments[0], seconds):
            return exchange(self, arguments, 60)
        hanging.waits.append(seconds)
        return None

    hanging.waits = []
    monkeypatch.setattr(Function, "_exchange", hanging)
    return hanging


def reticulations(text):
    return N(text).reticulation_number


def test_only_the_first_hang_is_waited_out(hangs):
    hangs.when = lambda text, _: text.count("#") > 2
    gate = conformance("reticulations", reticulations, families=SOME, timeout=1000)
    run = verify([gate], QUICK)
    usual, *families = run.claims
    assert (run.exit_status, usual.verdict) == (1, "refuted")
    assert {(each.verdict, each.same_as) for each in families} == {("inconclusive", usual.name)}
    assert (
        sum(hangs.waits) < 2000
    )  # one to find it, a half to confirm it, and a tenth for each family


def test_a_later_run_of_one_gate_is_in_no_hurry(hangs):
    gate = conformance("reticulations", reticulations, families=SOME[1:2], timeout=1000)
    hangs.when = lambda *_: True
    assert verify([gate], QUICK).exit_status == 1
    hangs.when = lambda _, seconds: seconds < 1000
    assert verify([gate], QUICK).exit_status == 0


def test_a_family_that_never_hangs_still_holds(hangs):
    hangs.when = lambda text, _: "[" in text
    gate = conformance("reticulations", reticulations, families=SOME[1:], timeout=1000)
    run = verify([gate], QUICK)
    assert [result.verdict for result in run.claims] == ["held", "refuted", "held", "inconclusive"]
    assert only_dialects(run).endswith("--without dialects:comments --without dialects:mixed")


def test_a_hang_is_shrunk_in_a_hurry_and_then_waited_out(hangs):
    hangs.when = lambda text, _: text.count(",") > 5 and "#" not in text
    gate = conformance("reticulations", reticulations, given="tree", timeout=1000)
    found = verify([gate], replace(QUICK, examples=50, min_leaves=20)).claims[0].counterexample
    assert (found.leaves, "within 1000 s" in found.reason) == (7, True)
    assert hangs.waits.count(1000) == 2


def test_an_answer_that_is_only_slow_is_no_counterexample(hangs):
    hangs.when = lambda text, seconds: 50 * len(N(text).leaves) >= seconds
    gate = conformance("reticulations", reticulations, given="tree", timeout=1000)
    budget = replace(QUICK, max_size=1, examples=50, min_leaves=20)
    (result,) = verify([gate], budget).claims
    assert (result.verdict, result.counterexample.leaves >= 20) == ("refuted", True)


@pytest.mark.parametrize(("again", "verdict"), [(900, "refuted"), (100, "error")])
def test_a_hang_is_confirmed_by_an_answer_that_is_nearly_as_slow(hangs, again, verdict):
    hangs.when = lambda _, seconds: not hangs.waits or seconds < again
    gate = conformance("reticulations", reticulations, timeout=1000)
    assert verify([gate], QUICK).claims[0].verdict == verdict


def test_a_failure_that_shrinks_to_where_it_does_not_recur_is_reported_as_found(tmp_path):
    def fails_once_at_the_edge(text):
        leaves = len(N(text).leaves)
        seen = tmp_path / "seen"
        is_new = not (seen.exists() and text in seen.read_text().split())
        with seen.open("a") as file:
            print(text, file=file)
        return leaves + (leaves >= 20 or (leaves > 10 and is_new))

    gate = conformance("leaves", fails_once_at_the_edge, given="tree")
    (result,) = verify([gate], replace(QUICK, examples=50, min_leaves=20)).claims
    assert (result.verdict, result.counterexample.leaves >= 20) == ("refuted", True)


PROJECT = """
from orchard_properties import conformance

test_wrong = conformance("tree", lambda _: True, families=["names", "dialects:comments"])
"""


def test_under_pytest_each_family_fails_and_one_bug_is_stored_once(tmp_path):
    (tmp_path / "test_project.py").write_text(PROJECT)
    command = [sys.executable, "-m", "pytest", "--orchard-max-size", "3", "--rootdir", tmp_path]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert " 3 failed " in done.stdout
    assert "fails in the same way as tree (function <lambda>)" in done.stdout
    assert len(list((tmp_path / ".orchard/counterexamples").iterdir())) == 1


def takes_four_frames_a_vertex(graph):
    heights = {}

    def height(v):
        if v not in heights:
            heights[v] = 1 + max((below(w) for w in graph[v]), default=0)
        return heights[v]

    def below(v):
        return height(v)

    return nx.is_tree(graph) and all(height(v) for v in graph if not graph.in_degree(v))


def test_a_function_has_the_same_room_to_recurse_wherever_it_is_started():
    def room(_):
        def depth():
            try:
                return 1 + depth()
            except RecursionError:
                return 0

        return depth()

    process = Function(room, int, 60)

    def started_under(frames):
        if frames:
            return started_under(frames - 1)
        process.close()
        return process.ask(("a;",)).answer

    rooms = {started_under(0), started_under(300)}
    process.close()
    (frames,) = rooms
    assert sys.getrecursionlimit() - 10 < frames <= sys.getrecursionlimit()


def test_a_recursion_error_is_a_refutation_and_its_network_is_cut_short(tmp_path, capsys):
    gate = conformance("tree", takes_four_frames_a_vertex, form="networkx", families=["deep"])
    run = verify([replace(gate, shrink_seconds=0.3)], replace(QUICK, store=tmp_path))
    found = run.claims[1].counterexample
    assert (run.exit_status, "RecursionError" in found.reason) == (1, True)
    assert replay(found.path, subject=takes_four_frames_a_vertex).exit_status == 1
    show_run(run)
    assert max(map(len, capsys.readouterr().out.splitlines())) <= 1002 < len(found.reason)


@pytest.mark.slow
def test_a_recursion_error_is_one_refutation_in_large_and_deep():
    def recurses(graph):
        takes_four_frames_a_vertex(nx.bfs_tree(graph, next(nx.topological_sort(graph))))
        return nx.is_tree(graph)

    def with_little_room(graph, frames=700):
        return with_little_room(graph, frames - 1) if frames else recurses(graph)

    gate = conformance("tree", with_little_room, form="networkx", families=["large", "deep"])
    usual, large, deep = (run := verify([gate], QUICK)).claims
    assert (usual.verdict, large.verdict, deep.verdict) == ("held", "refuted", "refuted")
    assert (run.exit_status, large.same_as, deep.same_as) == (1, "", large.name)


def test_after_an_interruption_a_family_that_never_started_says_only_that():
    def interrupt(stage, *_):
        if stage == "size 2":
            raise KeyboardInterrupt

    run = verify([conformance("reticulations", reticulations, families=SOME)], QUICK, interrupt)
    assert run.exit_status == 130
    assert {result.message for result in run.claims[1:]} == {"interrupted"}


@pytest.mark.parametrize(
    ("check", "right"),
    [("distance", distance), ("isomorphic", Network.__eq__), ("contains", contains)],
)
@pytest.mark.parametrize(("n", "r"), [(2, 9), (3, 16), (3, 4)])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow_but_one_in(13)
def test_no_seed_misses_a_network_beside_itself_relabelled(check, right, n, r, seed):
    def wrong_on_one_order(*texts):
        first, second = map(N, texts)
        *_, order = permutations(first.leaves)
        turned = first.renamed(dict(zip(first.leaves, order, strict=True)))
        is_wrong = (len(order), first.reticulation_number) == (n, r) and first != turned == second
        return "wrong" if is_wrong else right(first, second)

    gate = replace(conformance(check, wrong_on_one_order), shrink_seconds=0)
    (result,) = verify([gate], Budget(max_size=1, examples=1, seed=seed, jobs=1)).claims
    assert (result.counterexample.leaves, result.counterexample.reticulations) == (n, r)


def test_a_large_family_has_such_pairs_too():
    def wrong_on_many(*texts):
        first, second = map(N, texts)
        is_wrong = (
            len(first.leaves) == 3 and first.reticulation_number == second.reticulation_number == 17
        )
        return "wrong" if is_wrong else distance(first, second)

    gate = conformance("distance", wrong_on_many, given="leaves == 3", families=["large"])
    _, large = expanded([replace(gate, shrink_seconds=0)])
    assert verify([large], QUICK).claims[0].counterexample.reticulations == 17


def path_tuples(network):
    below = {v: [int(name == leaf) for leaf in network.leaves] for v, name in network.names.items()}
    inner = [v for v in reversed(network.vertices) if v not in below]
    for v in inner:
        below[v] = list(map(sum, zip(*(below[w] for w in network.children[v]), strict=True)))
    return [below[v] for v in inner]


@pytest.mark.parametrize(
    "stored",
    [
        lambda counts: tuple(map(float, counts)),
        lambda counts: tuple(count % 2**64 for count in counts),
        lambda counts: sum(count << 32 * place for place, count in enumerate(counts)),
        lambda counts: sum(count << 64 * place for place, count in enumerate(counts[::-1])),
    ],
    ids=["floats", "64 bits", "packed in 32 bits", "packed in 64 bits"],
)
def test_inexact_path_counts_give_a_wrong_distance_on_a_listed_pair(stored):
    def is_wrong(network):
        swapped = network.renamed({"a": "b", "b": "a"})
        x, y = (Counter(map(stored, path_tuples(each))) for each in (network, swapped))
        return (x - y).total() + (y - x).total() != distance(network, swapped)

    ways = large_pairs(conformance("distance", distance).given, counts_paths=True)
    assert any(is_wrong(way.network) for way in ways if way.network.leaves == ("a", "b"))


@pytest.mark.parametrize("seed", [0, 1])
def test_no_seed_misses_a_search_for_an_isomorphism_that_never_goes_back(seed):
    def greedy(first, second):
        """It matches two vertices of one colour, and refines the colours again."""
        both = nx.union(first, second, rename=("1", "2"))
        colour = {v: v[1:] * (not both.succ[v]) for v in both}
        while True:
            for _ in range(12):
                colour = {
                    v: hash(
                        (c, *(tuple(sorted(map(colour.get, x[v]))) for x in (both.succ, both.pred)))
                    )
                    for v, c in colour.items()
                }
            ones, twos = ([v for v in both if v[0] == side] for side in "12")
            counts = Counter(map(colour.get, ones))
            if counts != Counter(map(colour.get, twos)):
                return False
            if not (v := next((v for v in ones if counts[colour[v]] > 1), None)):
                return True
            w = next(w for w in twos if colour[w] == colour[v])
            colour[v] = colour[w] = colour[v] + 1

    gate = conformance("isomorphic", greedy, form="networkx", given="leaves == 1")
    budget = Budget(max_size=1, examples=1, seed=seed, jobs=1)
    (result,) = verify([replace(gate, shrink_seconds=0)], budget).claims
    first, second = result.counterexample.networks
    assert nx.is_isomorphic(nx.DiGraph(first.arcs), nx.DiGraph(second.arcs))
