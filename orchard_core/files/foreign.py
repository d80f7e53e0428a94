"""Formats that we know and do not read, each with the way to one that we do."""

import re

_ARCS = "a CSV file with the header parent,child"
_FORMATS = [
    (
        r"\A\s*+<.*?nexml\b",
        "NeXML is not read; export the network as extended Newick, or put the source and target "
        f"of each <edge> in {_ARCS}",
    ),
    (
        r"\A\s*+<.*?phyloxml\b",
        "phyloXML is not read; Biopython converts its trees with "
        "Bio.Phylo.convert(IN, 'phyloxml', OUT, 'newick')",
    ),
    (
        r"\A\s*+<.*?gexf\b",
        "GEXF is not read; convert it with networkx.write_graphml(networkx.read_gexf(IN), OUT)",
    ),
    (
        r"\A\s*+<(?:\?xml|!doctype|html\b)",
        "XML other than GraphML is not read; export the network as extended Newick",
    ),
    (
        r"""^[ \t]*+demes[ \t]*+:[ \t]*+(?:$|[\[#&])|["']demes["']\s*+:\s*+\[""",
        f"a demes model is not read; put a row for each of a deme's `ancestors` in {_ARCS}, with "
        "new vertices for pulses, and for demes that live on after a split",
    ),
    (
        r"^[ \t]*+(?:segment[ \t]++\S++[ \t]++(?:t|twoN)[ \t]*+="
        r"|derive[ \t]++\S++[ \t]++from[ \t]++\S++[ \t]*+(?:$|#))",
        f"a Legofit model is not read; in {_ARCS}, write `derive A from B` as the row B,A and "
        "`mix A from B + m * C` as the rows B,A and C,A",
    ),
    (
        r"\A\s*+\d++(?:[ \t,;]++[^\s,;]++){2,3}[ \t,;]++(?:NOT_)?MIG\b",
        "TreeMix's .edges and .vertices files are not read, as each holds half of the graph; "
        "give the .treeout.gz file of the same run",
    ),
    (
        r"^\*vertices[ \t]++\d++[ \t]*+$",
        "Pajek is not read; convert it with networkx.write_graphml(networkx.read_pajek(IN), OUT)",
    ),
]


def refusal(start: str) -> str | None:
    """The message for text that starts like this, if it is in one of these formats."""
    found = (why for sign, why in _FORMATS if re.search(sign, start, re.I | re.M | re.S))
    return next(found, None)
