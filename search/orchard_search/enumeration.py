"""Streams of all shapes, or all labelled networks, of one cell."""

from collections.abc import Iterator
from itertools import permutations

from orchard_core import Network
from orchard_core.canonical import canonical_labelling
from orchard_core.errors import Deadline, time_limit
from orchard_notions.language.classes import NetworkClass, hereditary_part
from orchard_search import reference
from orchard_search.cells import check_plain, choose_cells

PLAIN_SIZE = 5
"""Up to this size the plain enumerator is done before Numba has loaded."""


def enumerate_shapes(
    leaves: int, reticulations: int, network_class: str = "all", *, semi_binary: bool = False
) -> Iterator[Network]:
    """One network of each shape in the class, with leaves a, b, c, …"""
    return shapes_by_definition(leaves, reticulations, narrowed(network_class), semi_binary)


def enumerate_networks(
    leaves: int, reticulations: int, network_class: str = "all", *, semi_binary: bool = False
) -> Iterator[Network]:
    """Every network in the class on the leaves a, b, c, …, once each."""
    for shape in enumerate_shapes(leaves, reticulations, network_class, semi_binary=semi_binary):
        yield from labellings(shape)


def stream_newick(
    network_class: str,
    leaves: int | None,
    reticulations: int | None,
    max_size: int | None,
    shapes: bool,
    semi_binary: bool,
    seconds: float | None,
) -> Iterator[str]:
    """The networks, or shapes, of several cells as text: much faster than writing out each."""
    deadline = Deadline(seconds)
    cells = choose_cells(leaves, reticulations, max_size)
    for cell in cells if semi_binary else ():
        check_plain(*cell, narrowed(network_class))
    for cell in cells:
        for shape in shapes_by_definition(
            *cell, narrowed(network_class), semi_binary, deadline=deadline
        ):
            template = shape.to_newick()
            for i, leaf in enumerate(shape.leaves):  # single letters, up to the size limit
                template = template.replace(leaf, f"{{{i}}}")
            for names in [shape.leaves] if shapes else namings(shape):
                deadline.check()
                yield template.format(*names)


def narrowed(network_class: str) -> str:
    """Add "orchard" to a class of tree-child networks, which lets the kernel grow them faster."""
    parsed = NetworkClass(network_class)
    return f"({parsed}) and orchard" if parsed.implies("tree_child or normal") else str(parsed)


def shapes_by_definition(
    leaves: int,
    reticulations: int,
    network_class: str,
    semi_binary: bool,
    part: int = 0,
    parts: int = 1,
    deadline: Deadline | None = None,
) -> Iterator[Network]:
    """One part of `enumerate_shapes`, without `narrowed`: a claim must not assume itself."""
    choose_cells(leaves, reticulations, None)
    member = NetworkClass(network_class)
    if semi_binary or leaves + reticulations <= PLAIN_SIZE:
        check_plain(leaves, reticulations, network_class)
        with time_limit(deadline or Deadline()):
            listed = reference.shapes(leaves, reticulations, semi_binary, hereditary_part(member))
        yield from (shape for shape in listed[part::parts] if member(shape, semi_binary))
        return
    from orchard_search.kernel.batches import as_network, batches

    for shapes, facts in batches(leaves, reticulations, str(member), None, part, parts):
        if deadline:
            deadline.check()
        yield from map(as_network, shapes, facts)


def labellings(shape: Network) -> Iterator[Network]:
    """Each different network that renaming the leaves among themselves gives."""
    for names in namings(shape):
        yield shape.renamed(dict(zip(shape.leaves, names, strict=True)))


def namings(shape: Network) -> Iterator[tuple[str, ...]]:
    """New names for `shape.leaves`, one for each different network."""
    # Of the namings that symmetries exchange, exactly one gives each leaf a lesser name than any
    # leaf that it could be moved to while the leaves before it stay put.
    vertices = [shape.vertex_of[leaf] for leaf in shape.leaves]
    fixed: dict[int, str] = {}
    ordered = []
    for i, vertex in enumerate(vertices):
        if canonical_labelling(shape.children, shape.parents, fixed).automorphisms == 1:
            break
        marked = [
            canonical_labelling(shape.children, shape.parents, fixed | {v: "?"}).form
            for v in vertices[i:]
        ]
        ordered += [(i, j) for j in range(i + 1, len(vertices)) if marked[j - i] == marked[0]]
        fixed[vertex] = str(i)
    for names in permutations(shape.leaves):
        if all(names[i] < names[j] for i, j in ordered):
            yield names
