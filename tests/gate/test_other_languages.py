"""The gate on published readers in R and JavaScript, through the adapters in `examples`."""

import re
import shlex
import shutil
import subprocess

import pytest
from support import ROOT

from orchard_properties import Budget, assert_conforms, conformance, verify

pytestmark = pytest.mark.slow
SMALL = Budget(max_size=4, examples=20, jobs=1)


def succeeds(*command):
    return (
        shutil.which(command[0])
        and not subprocess.run(command, capture_output=True, check=False, timeout=300).returncode
    )


@pytest.fixture(scope="module")
def ape():
    if not succeeds("Rscript", "-e", "library(ape)"):
        pytest.skip("needs Rscript and the R package ape")
    return shlex.join(["Rscript", str(ROOT / "examples" / "ape.R")])


@pytest.fixture(scope="module")
def newick_js(tmp_path_factory):
    if not shutil.which("node"):
        pytest.skip("needs node")
    with pytest.MonkeyPatch.context() as patch:
        if not succeeds("node", "-e", "require('newick-js')"):
            folder = tmp_path_factory.mktemp("js")
            if not succeeds("npm", "install", "--prefix", folder, "newick-js@1.2.1"):
                pytest.skip("needs newick-js on NODE_PATH, or an npm that can install it")
            patch.setenv("NODE_PATH", str(folder / "node_modules"))
        yield shlex.join(["node", str(ROOT / "examples" / "newick.js")])


def results(command, **options):
    run = verify([conformance("read_newick", command, **options)], SMALL)
    return {"".join(re.findall(r"\[(.*)]$", claim.name)): claim for claim in run.claims}


def test_ape_invents_a_nameless_tip(ape):
    assert "leaf '' needs a name" in results(ape)[""].counterexample.reason
    with pytest.raises(AssertionError, match="leaf '' needs a name"):
        assert_conforms("read_newick", ape, "(((a)#H1,(b)#H2),(#H1,#H2));")


def test_ape_reads_trees(ape):
    assert results(ape, given="tree")[""].verdict == "held"
    assert_conforms("read_newick", ape, "((a,(b)#H1),(#H1,c));")


def test_newick_js_fails_on_supports_and_comments_but_not_on_plain_text(newick_js):
    found = results(newick_js, families=["dialects"])
    assert found[""].verdict == found["dialects:inner-names"].verdict == "held"
    # A vertex that is merged with its parent is its own child.
    assert "directed cycle" in found["dialects:supports"].counterexample.reason
    assert re.search(r"Under test: .*(y=2|4\})\]", found["dialects:comments"].counterexample.reason)


@pytest.mark.parametrize(
    ("text", "fault"),
    [("((a,b)100,(c,d)100);", "parallel arcs"), ("(a[&x=1,y=2]:1,b);", r"Under test: .*'y=2\]'")],
)
def test_newick_js_merges_clades_and_makes_an_extra_leaf(newick_js, text, fault):
    with pytest.raises(AssertionError, match=fault):
        assert_conforms("read_newick", newick_js, text)
