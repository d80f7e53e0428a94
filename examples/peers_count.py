"""The functions of PhyloX and PhyloZoo on networks' topology, and which of them have no gate.

Every function, method and property is listed from the installed source, unless its own name or its
class's starts with an underscore. What `LEFT_OUT` does not match is counted.
"""

import ast
from fnmatch import fnmatchcase
from importlib.util import find_spec
from pathlib import Path

PACKAGES = "phylox", "phylozoo"

# Each pattern matches the end of a name such as module.Class.method.
LEFT_OUT = {
    "plotting": "phylozoo.viz.* preview to_preview_string",
    "plumbing, and formats other than Newick": """
        phylozoo.utils.* conversions.* to_dot from_dot to_phylozoo_dot from_phylozoo_dot
        to_edgelist from_edgelist parse_enewick""",
    "random generators": """
        generators.heath.* generators.lgt.* generators.mcmc.* generators.randomTC.*
        generators.zods.* add_edges.* beta_splitting_tree.* random_move""",
    "branch lengths, sequences and distances": """
        core.distance.* core.sequence.* distances is_ultrametric cherry_height CPHeuristicLengths
        Update_Heights Height_Pair Reduce_Trivial_Pairs_Lengths""",
    "bare graph primitives and attributes": """
        core.primitives.* get_* nodes edges number_of_nodes number_of_edges has_edge degree indegree
        outdegree undirected_degree parent parents child children neighbors incident_* copy graph
        labels label_to_node_dict find_unused_node""",
    "splits, quartets and triplets with no network": "core.split.* core.quartet.* core.triplet.*",
}
# A pattern above matches these, but they take or give a network.
KEPT = "get_indices_of_reducing_pairs tree_from_splitsystem to_network"

NOT_GATED = {
    "every network of a gate gets the same answer": """
        is_leaf_labeled_single_root_network has_parallel_edges *PhyNetwork.validate""",
    "many answers are right": """
        binary_resolution HybridizationProblem.CPSBound HybridizationProblem.CPHeuristic
        HybridizationProblem.CPHeuristicStorePairs HybridizationProblem.Improve_Sequence""",
    "a step of a heuristic": """
        add_roots_to_sequence Find_All_Pairs Update_Reducible_Pairs Reduce_Pair_In_All
        Reduce_Trivial_Pairs Reduce_Trivial_Pairs_Store_Pairs Trivial_Pair_With GL_Case1_Tail
        GL_Case3 check_green_line_requirements AllBelow LowestReticAndTreeNodeAbove
        HighestNodesBelow FindTreeNode FindLeaf FindRetic""",
    "it takes no network": """
        generate_balanced_tree generate_caterpillar Move.is_type Move.rename_nodes
        Quartet.to_network Triplet.to_network""",
    "level-k generators, which are multigraphs": "dnetwork.generator.* sdnetwork.generator.*",
    "not implemented in the package": "sdnetwork.features.omnians",
}


def public_functions(package):
    folder = Path(find_spec(package).origin).parent
    for path in sorted(folder.rglob("*.py")):
        module = ".".join(path.relative_to(folder.parent).with_suffix("").parts)
        for outer in ast.parse(path.read_bytes()).body:
            is_class = isinstance(outer, ast.ClassDef) and not outer.name.startswith("_")
            prefix = f"{module}.{outer.name}" if is_class else module
            for node in outer.body if is_class else [outer]:
                if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
                    yield f"{prefix}.{node.name}"


def matches(name, patterns):
    return any(fnmatchcase(f".{name}", f"*.{pattern}") for pattern in patterns.split())


def reason(name, table):
    return next((why for why, patterns in table.items() if matches(name, patterns)), None)


def on_topology(package):
    names = public_functions(package)
    return {name for name in names if matches(name, KEPT) or not reason(name, LEFT_OUT)}


def summary(gated):
    counted = {package: on_topology(package) for package in PACKAGES}
    counted["both"] = set().union(*counted.values())
    missing = sorted((reason(n, NOT_GATED) or "no reason", n) for n in counted["both"] - gated)
    lines = [f"not gated ({why}): {name}" for why, name in missing]
    lines += [
        f"{title}: {len(names & gated)} of {len(names)} gated" for title, names in counted.items()
    ]
    return "\n".join(lines)
