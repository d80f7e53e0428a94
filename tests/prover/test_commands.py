"""Proofs, wherever verdicts show."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from orchard_notions import let
from orchard_notions.vocabulary.table import own_notions
from orchard_properties import Budget, claim, conjecture, prove, repair
from orchard_properties.prover import proving
from orchard_properties.prover.search import Search
from orchard_properties.prover.stage import attempts_at
from orchard_reports import to_html, to_junit

BRIEF = "--max-size", 3, "--examples", 0
BUDGET = Budget(max_size=3, examples=0, jobs=1)
HAS_LEAF = "all(cluster(v) for v in Vertices)"


def test_a_proved_statement_has_held_and_has_a_certificate(orchard, tmp_path):
    arguments = "check", HAS_LEAF, "--given", "galled", "--prove", "--examples", 0
    done = orchard(*arguments)
    assert done.returncode == 0
    assert f"{HAS_LEAF}: proved for every binary network with: galled" in done.stdout
    (result,) = json.loads(orchard(*arguments, "--json").stdout)["claims"]
    assert (result["verdict"], result["proof"]["method"]) == ("held", "induction")
    assert (result["exhausted_size"], result["guided_cases"]) == (5, 0)  # the search ends there
    path = Path(result["proof"]["certificate"])
    assert path.parent == Path(".orchard/proofs")
    assert f"Certificate: {path}" in done.stdout
    assert "(check-sat)" in (tmp_path / path).read_text()


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["level <= r"], 2, "the prover cannot read level"),
        (["all(M.n <= n for M in Reductions)"], 2, "the prover cannot read Reductions"),
        ([HAS_LEAF, "--semi-binary"], 2, "only binary networks"),
        (["tree_child"], 1, "Counterexample"),
        (["tree", "--on", "(a,b);"], 2, "does not go with --on"),
    ],
)
def test_what_is_not_proved_says_why(orchard, arguments, status, words):
    done = orchard("check", *arguments, "--prove", *BRIEF)
    assert done.returncode == status
    assert words in done.stdout + done.stderr


def test_giving_up_is_no_pass(monkeypatch):
    monkeypatch.setattr(proving, "Search", lambda theory: Search(theory, 100_000))
    run = prove([conjecture("all(depth(v) < 50 for v in Vertices)")], BUDGET)
    (result,) = run.claims
    assert (run.exit_status, result.verdict, result.proof) == (2, "held", None)
    assert "the search for a proof ended" in result.message
    assert "a narrower hypothesis may help" in result.message
    assert "the search for a proof ended" in to_junit(run)


def test_a_formula_that_is_too_deep_is_refused():
    body = "(" * 20 + "x" + "".join(f" if depth(v) > {k} else 0) + 1" for k in range(20))
    with own_notions():
        let(f"f(x, v) = {body}")
        deep = conjecture(f"all({'f(' * 25}1{', v)' * 25} > 0 for v in Vertices)")
        (result,) = prove([deep], BUDGET).claims
    assert "the prover cannot read a statement that is so long" in result.message


def test_a_hypothesis_in_python_is_not_dropped_or_read():
    @claim
    def in_python(network):
        return True

    claims = [in_python, conjecture(HAS_LEAF, given=lambda network: True)]
    for result in prove(claims, BUDGET).claims:
        assert (result.proof, result.message) == (None, "not proved: the prover cannot read Python")


def test_a_proof_about_no_network_is_inconclusive():
    run = prove([conjecture("galled", given="tree_child and not stack_free")], BUDGET)
    assert (run.exit_status, run.claims[0].verdict) == (2, "inconclusive")
    assert run.claims[0].proof
    assert "no network is known to meet its hypothesis" in to_html(run)


def test_a_counterexample_outranks_a_proof(monkeypatch):
    true = proving.proof_of(*conjecture(HAS_LEAF).expressions[::-1])
    monkeypatch.setattr(proving, "proof_of", lambda statement, given: true)
    monkeypatch.setattr("orchard_properties.prover.stage.FIRST", ())
    (result,) = prove([conjecture("tree_child")], BUDGET).claims
    assert (result.verdict, result.proof) == ("refuted", None)
    assert "a fault in the harness" in result.message


def test_a_certificate_that_cannot_be_written_is_not_lost(tmp_path):
    (tmp_path / "proofs").touch()
    budget = Budget(max_size=3, examples=0, jobs=1, store=tmp_path)
    (result,) = prove([conjecture(HAS_LEAF)], budget).claims
    assert "the certificate could not be written" in result.message
    assert (result.proof.certificate, "(check-sat)" in result.proof.script) == (None, True)


@pytest.mark.slow
def test_verify_proves_what_it_can(orchard):
    done = orchard("verify", "--prove", "--examples", 10, "--json")
    assert done.returncode == 0
    proved = [x["name"] for x in json.loads(done.stdout)["claims"] if x["proof"]]
    assert "tree-child-bound" in proved
    assert orchard("verify", "tree-child-is-orchard", "--prove", *BRIEF).returncode == 2


@pytest.mark.slow
def test_a_repair_that_is_proved_comes_first():
    claims = [conjecture("stack_free")]
    budget = Budget(max_size=5, seconds=25)
    (result,) = repair(
        claims, budget, using=["tree_based", "tree_child", "level"], prove=True
    ).claims
    assert result.repairs[0].given == "tree_child"
    assert result.repairs[0].evidence.proof


@pytest.mark.slow
def test_a_narrower_repair_is_shown_only_if_it_is_proved():
    """Tree-child networks are orchard, and an orchard network has a pair to reduce."""
    claims = [conjecture("cherries + reticulated_cherries >= 1", given="leaves >= 2")]
    budget, names = Budget(max_size=5, seconds=40), ["orchard", "tree_child"]
    (plain,) = repair(claims, budget, using=names).claims
    assert [each.given for each in plain.repairs] == ["orchard"]
    run = repair(claims, budget, using=names, prove=True)
    proved = [(each.given, bool(each.evidence.proof)) for each in run.claims[0].repairs]
    assert proved == [("tree_child", True), ("orchard", False)]
    assert "Not proved: " in to_html(run)


@pytest.mark.slow
def test_a_narrower_repair_that_is_not_proved_is_left_out(monkeypatch):
    tried = []

    def without_proofs(claims, *rest):
        results = attempts_at(claims, *rest)
        tried.extend(result.name for result in results)
        return [replace(result, proof=None) for result in results]

    monkeypatch.setattr("orchard_properties.prover.stage.attempts_at", without_proofs)
    claims = [conjecture("cherries + reticulated_cherries >= 1", given="leaves >= 2")]
    budget, names = Budget(max_size=5, seconds=40), ["orchard", "tree_child"]
    (result,) = repair(claims, budget, using=names, prove=True).claims
    assert any(name.startswith("tree_child repairs") for name in tried)
    assert [each.given for each in result.repairs] == ["orchard"]


def test_an_outline_sets_apart_the_lemmas_that_only_other_lemmas_need():
    statement = conjecture("stack_free", given="reticulation_visible")
    outline = proving.proof_of(*statement.expressions[::-1]).outline
    cited, others = outline.split("Those lemmas rest on:")
    assert "visible reticulations do not stack" in cited
    assert "dominat" in others


def test_replay_says_how_a_certificate_is_checked(orchard, tmp_path):
    (tmp_path / "lemma.smt2").write_text("(check-sat)")
    done = orchard("replay", tmp_path / "lemma.smt2")
    assert done.returncode == 2
    assert "it is the certificate of a proof, which `z3 FILE` checks" in done.stderr


def test_the_solver_loads_only_for_a_proof():
    code = (
        "import sys, orchard_cli.commands.claims, orchard_reports.pages\n"
        "from orchard_properties import prove, repair\n"
        "sys.exit('z3' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
