"""Adapters for PhyloX, which puts the leaf that is removed first in a pair."""

from contextlib import suppress
from itertools import permutations

import networkx as nx
from peers_gate import Gate, after, without_inner_names
from peers_notions import Drawing, first_sequence, tally
from phylox import DiNetwork, dinetwork, isomorphism, newick_parser
from phylox.cherrypicking import base as picking
from phylox.cherrypicking import tree_child_sequences as sequences
from phylox.classes import dinetwork as classes
from phylox.constants import MUVECTOR_ATTR, MUVECTOR_UNLABELED_ATTR
from phylox.exceptions import InvalidMoveDefinitionException, InvalidMoveException
from phylox.networkproperties import murepresentation, properties
from phylox.rearrangement import invertsequence, movability
from phylox.rearrangement.move import Move, all_valid_moves, apply_move, apply_move_sequence
from phylox.rearrangement.movetype import MoveType
from phylox.rearrangement.rearrangementproblem import RearrangementProblem as Problem

from orchard_core import Network, from_sequence

CHERRY, RETICULATED = picking.CHERRYTYPE.CHERRY, picking.CHERRYTYPE.RETICULATEDCHERRY


def read(newick):
    """With the arc above the root that its reductions and moves expect."""
    return DiNetwork.from_newick(without_inner_names(newick), add_root_edge=True)


def built(graph):
    labels = [(leaf, leaf) for leaf in graph if not graph.out_degree(leaf)]
    return DiNetwork(edges=list(graph.edges), labels=labels)


def write(function, graph):
    return function(built(graph))


def names(network):
    return nx.get_node_attributes(network, "label")


def vertices(find):
    def adapter(function, graph):
        network = built(graph)
        return Drawing(network.edges, names(network)).vertices(find(function, network))

    return adapter


listed = vertices(lambda function, network: function(network))
tested = vertices(lambda function, network: [v for v in network if function(network, v)])


def pairs(find):
    def adapter(function, newick):
        name = names(network := read(newick))
        return [(name[a], name[b]) for b, a in find(function, network)]

    return adapter


def at_each_leaf(side):
    # Only the other leaf is taken from the answer, so that a pair filed under the wrong one shows.
    return pairs(
        lambda function, network: [
            (x, pair[1]) if side == 0 else (pair[0], x)
            for x in network.leaves
            for pair in function(network, x)
        ]
    )


def each_two(wanted):
    return pairs(lambda f, n: [two for two in permutations(n.leaves, 2) if f(n, *two) == wanted])


def turned(sequence):
    return [(b, a) for a, b in sequence]


def steps(newick):
    return turned(first_sequence(Network.from_newick(newick)))


def reducing_steps(function, newick, other):
    vertex = (network := read(other)).label_to_node_dict
    return function([(vertex[x], vertex[y]) for x, y in steps(newick)], network) or []


def reduced(function, newick, a, b):
    return function(read(newick), b, a, nodes_by_label=True)[0]


def added(function, newick, a, b):
    # With a height above a reticulation's, it adds a third parent to that one.
    return function(read(newick), b, a, height=[1e-4, 1e-4], nodes_by_label=True)


def without_arc(function, graph, arc):
    network = built(graph)
    network.remove_edge(*arc)
    while any(function(network, v) for v in list(network)):
        pass
    return network


def without_labels(function, newick, leaves):
    for v, name in names(network := read(newick)).items():
        if name not in leaves:
            del network.nodes[v]["label"]
    return function(network)


def vectors(function, graph, attribute):
    function(network := built(graph))
    return [network.nodes[v][attribute] for v in network if network.out_degree(v)]


def ends(network):
    """Each end of each arc but the root's, as it is given to PhyloX and as it is answered."""
    (top,) = network.roots
    arcs = [arc for arc in network.edges if arc[0] != top]
    spot = Drawing(arcs, names(network)).spot | {top: "top"}
    return spot, [(arc, end, [spot[v] for v in (*arc, end)]) for arc in arcs for end in arc]


def can_move(network, arc, end):
    """A tail at a tree vertex, or a head at a reticulation."""
    return (network.out_degree if end == arc[0] else network.in_degree)(end) == 2


def movable_ends(function, newick):
    _, found = ends(network := read(newick))
    return tally(shown for arc, end, shown in found if function(network, arc, end))


def origins(function, newick):
    spot, found = ends(network := read(newick))
    return tally(
        (shown, [spot[v] for v in function(network, arc, end)])
        for arc, end, shown in found
        if can_move(network, arc, end)
    )


def results(function, newick, kind):
    network = read(newick)
    return [apply_move(network, move) for move in function(network, MoveType[kind.upper()])]


def others(found, newick):
    return set(map(Network.from_networkx, found)) - {Network.from_newick(newick)}


def neighbours(function, newick, kind):
    return others(results(function, newick, kind), newick)


def rspr_moves(network):
    """Valid or not, and listed without `all_valid_moves`, which has gates of its own."""
    for arc, target in permutations(network.edges, 2):
        for kind, end in zip((MoveType.TAIL, MoveType.HEAD), arc, strict=True):
            if can_move(network, arc, end):
                yield Move(move_type=kind, moving_edge=arc, target=target, network=network)


def unless_refused(call, network):
    for move in rspr_moves(network):
        with suppress(InvalidMoveException, InvalidMoveDefinitionException):
            yield call(move)


def applied(function, newick, _):
    network = read(newick)
    return others(unless_refused(lambda move: function(network, move), network), newick)


def accepted(function, newick, _):
    def made(move):
        function(network, move)
        graph, v = nx.DiGraph(network), move.moving_node
        if v not in move.target:
            graph.remove_edges_from([move.target, (move.origin[0], v), (v, move.origin[1])])
            graph.add_edge(*move.origin)
            nx.add_path(graph, [move.target[0], v, move.target[1]])
        return graph

    return others(unless_refused(made, network := read(newick)), newick)


def there_and_back(kind):
    def adapter(function, newick):
        network = read(newick)
        moves = all_valid_moves(network, kind)
        move = next(m for m in moves if kind != MoveType.TAIL or m.moving_node not in m.target)
        return apply_move(apply_move(network, move), function(move, network))

    return adapter


def problem(newick, other):
    return Problem(read(newick), read(other), MoveType.RSPR)


def followed(renumbered, **options):
    def adapter(function, newick, other):
        task = problem(newick, other)
        if renumbered:  # it refuses two networks whose leaves have the same numbers
            task.network2 = nx.convert_node_labels_to_integers(task.network2, 1000)
        return apply_move_sequence(task.network1, function(task, **options))

    return adapter


def shortest(task):
    return task.solve_depth_first(show_bounds=False)


def solved_by_one_move(function, newick, other):
    task = problem(newick, other)
    return function(task, []) or any(unless_refused(lambda m: function(task, [m]), task.network1))


direct, GRAPHS = after(read), {"form": "networkx"}
SMALL, TINY = "size <= 6", "size <= 4"  # for what lists moves, and what searches among them

GATES = [
    Gate(DiNetwork.from_newick, "read_newick", lambda f, text: f(text)),
    Gate(newick_parser.extended_newick_to_dinetwork, "read_newick", lambda f, text: f(text)),
    Gate(DiNetwork.newick, "write_newick", write),
    Gate(newick_parser.dinetwork_to_extended_newick, "write_newick", write),
    Gate(DiNetwork.newick, "round_trip", after(DiNetwork.from_newick)),
    Gate(DiNetwork.leaves, "leaf_vertices", listed, **GRAPHS),
    Gate(DiNetwork.roots, "root_vertex", listed, **GRAPHS),
    Gate(DiNetwork.reticulations, "hybrid_vertices", listed, **GRAPHS),
    Gate(DiNetwork.is_leaf, "leaf_vertices", tested, **GRAPHS),
    Gate(DiNetwork.is_root, "root_vertex", tested, **GRAPHS),
    Gate(DiNetwork.is_reticulation, "hybrid_vertices", tested, **GRAPHS),
    Gate(DiNetwork.is_tree_node, "tree_vertices", tested, **GRAPHS),
    Gate(DiNetwork.reticulation_number, "reticulations", direct, universe="non-binary"),
    Gate(dinetwork.suppress_node, "delete_arc", without_arc, "stack_free"),
    Gate(dinetwork.remove_unlabeled_leaves, "pruned", without_labels),
    Gate(classes.is_binary, "binary", direct, universe="non-binary"),
    Gate(classes.is_orchard, "orchard", direct),
    Gate(classes.is_stack_free, "stack_free", direct),
    Gate(classes.is_tree_child, "tree_child", direct),
    Gate(classes.is_tree_based, "tree_based", direct),
    Gate(properties.level, "level", direct),
    Gate(properties.level, "level", direct, "not tree"),
    Gate(properties.blob_properties, "blob_sizes", after(read, tally)),
    Gate(properties.b2_balance, "b2_millionths", after(read, lambda b2: round(1e6 * b2))),
    Gate(properties.count_reducible_pairs, "cherries", after(read, lambda n: n["cherries"])),
    Gate(
        properties.count_reducible_pairs,
        "reticulated_cherries",
        after(read, lambda n: n["reticulate_cherries"]),
    ),
    Gate(
        murepresentation.add_mu_vectors_as_attribute,
        "profile",
        lambda f, graph: [row[1:] for row in vectors(f, graph, MUVECTOR_ATTR)],
        **GRAPHS,
    ),
    Gate(
        murepresentation.add_unlabeled_mu_vectors_as_attribute,
        "unlabelled_profile",
        lambda f, graph: tally(
            sorted(map(int, row)) for row in vectors(f, graph, MUVECTOR_UNLABELED_ATTR)
        ),
        **GRAPHS,
    ),
    Gate(isomorphism.is_isomorphic, "isomorphic", direct),
    Gate(isomorphism.count_automorphisms, "automorphisms", direct, "size <= 10"),
    Gate(
        isomorphism.count_automorphisms,
        "shape_automorphisms",
        lambda f, text: f(read(text), ignore_labels=True),
        "size <= 10",
    ),
    Gate(picking.find_all_reducible_pairs, "reducible_pairs", pairs(lambda f, n: f(n))),
    Gate(picking.find_reducible_pairs_with_first, "ordered_pairs", at_each_leaf(0)),
    Gate(picking.find_reducible_pairs_with_second, "ordered_pairs", at_each_leaf(1)),
    Gate(picking.find_cherries_with_first, "cherry_pairs", at_each_leaf(0)),
    Gate(picking.find_reticulated_cherry_with_first, "reticulated_pairs", at_each_leaf(0)),
    Gate(
        picking.is_second_in_reducible_pair,
        "ordered_pairs",
        pairs(lambda f, n: filter(None, (f(n, x) for x in n.leaves))),
    ),
    Gate(picking.check_reducible_pair, "cherry_pairs", each_two(CHERRY)),
    Gate(picking.check_reducible_pair, "reticulated_pairs", each_two(RETICULATED)),
    Gate(picking.has_cherry, "cherry_pairs", each_two(True)),
    Gate(picking.reduce_pair, "reduce", reduced),
    Gate(picking.add_pair, "with_cherry", added),
    Gate(picking.add_pair, "with_cherry", added, lengths=True),
    Gate(
        picking.add_pair,
        "with_reticulated_cherry",
        lambda f, n, two: added(f, n, *two[:2]),
        lengths=True,
    ),
    Gate(picking.get_indices_of_reducing_pairs, "reducing_steps", reducing_steps, "orchard"),
    Gate(DiNetwork.from_cherry_picking_sequence, "itself", lambda f, n: f(steps(n)), "orchard"),
    Gate(
        sequences.find_tree_child_sequence,
        "itself",
        lambda f, text: from_sequence(turned(f(read(text), labels=True))),
        "tree_child",
    ),
    Gate(
        sequences.check_cherry_picking_sequence,
        "reduces",
        lambda f, text, other: f(read(other), steps(text), labels=True),
        "orchard",
    ),
    Gate(
        sequences.tree_child_network_contains,
        "contains",
        lambda f, *texts: f(*map(read, texts), labels=True),
        "tree_child",
    ),
    Gate(movability.check_movable, "movable_ends", movable_ends),
    Gate(invertsequence.from_edge, "origins", origins),
    Gate(movability.check_valid, "neighbours:rspr", accepted, SMALL),
    Gate(apply_move, "neighbours:rspr", applied, SMALL),
    Gate(all_valid_moves, "neighbours:tail", neighbours, SMALL),
    Gate(all_valid_moves, "neighbours:head", neighbours, SMALL),
    Gate(all_valid_moves, "arc_additions", lambda f, text: results(f, text, "vplu"), TINY),
    Gate(all_valid_moves, "arc_removals", lambda f, text: results(f, text, "vmin"), SMALL),
    Gate(Move.invert, "itself", there_and_back(MoveType.VPLU)),
    Gate(Move.invert, "itself", there_and_back(MoveType.TAIL), "leaves > 2 and tree_child"),
    Gate(
        apply_move_sequence,
        "destination",
        lambda f, *texts: f((task := problem(*texts)).network1, shortest(task)),
        TINY,
    ),
    Gate(Problem.check_solution, "within_one_move", solved_by_one_move, TINY),
    Gate(
        Problem.solve_depth_first,
        "rspr_distance",
        lambda f, *texts: len(f(problem(*texts), show_bounds=False)),
        TINY,
    ),
    Gate(
        Problem.solve_depth_first_bounded,
        "within_one_move",
        lambda f, *texts: f(problem(*texts), max_depth=1) is not False,
        TINY,
    ),
    Gate(Problem.heuristic_green_line, "destination", followed(renumbered=False)),
    Gate(Problem.heuristic_green_line, "destination", followed(renumbered=True)),
    Gate(Problem.heuristic_green_line_random, "destination", followed(renumbered=True, seed=1)),
]
