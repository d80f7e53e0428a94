"""A layout in near-linear time: a spanning tree without crossings, and the other arcs across it."""

from orchard_core import Network
from orchard_reports.drawing.geometry import Layout, Point, heights

_GAP = 14
_PASSES = 6


def cladogram(network: Network, leaf_widths: dict[int, float], vertex_size: float) -> Layout:
    """Each end of the tree has a column of its own, and each vertex stands amid its children.

    Subtrees then have disjoint columns, so no two vertices meet and no two arcs of the tree cross.
    """
    height = heights(network)
    hangs_from = [0] * len(height)
    tree: list[list[int]] = [[] for _ in height]
    for v in network.vertices[1:]:
        # The lowest parent keeps the arc short; the least laden spreads reticulations out.
        hangs_from[v] = min(network.parents[v], key=lambda u: (height[u], len(tree[u])))
        tree[hangs_from[v]].append(v)
    across = [(u, v) for u, v in network.arcs if hangs_from[v] != u]
    widths = [leaf_widths.get(v, vertex_size) + _GAP for v in network.vertices]
    for u in reversed(network.vertices):
        widths[u] = sum(widths[v] for v in tree[u]) or widths[u]

    xs = _places(tree, widths)
    tried = [xs]
    for _ in range(_PASSES if 0 < len(across) <= 2 * len(tree) else 0):  # a dense tangle stays one
        _lean(tree, across, tried[-1])
        tried.append(_places(tree, widths))
    xs = min(tried, key=lambda xs: sum(abs(xs[u] - xs[v]) for u, v in across))

    # A wide, flat drawing gets taller rows, or its arcs could not be told apart.
    step = max(vertex_size + _GAP, min(widths[0] / 8 / (height[0] or 1), 160))
    at = [(x, vertex_size / 2 + step * (height[0] - h)) for x, h in zip(xs, height, strict=True)]
    arcs = {
        (u, v): _down(at[u], at[v], step) if hangs_from[v] == u else _across(at[u], at[v])
        for u, v in network.arcs
    }
    return Layout(at, arcs, widths[0], vertex_size + step * height[0])


def _places(tree: list[list[int]], widths: list[float]) -> list[float]:
    lefts = [0.0] * len(tree)
    for u, below in enumerate(tree):
        left = lefts[u]
        for v in below:
            lefts[v] = left
            left += widths[v]
    xs = [left + width / 2 for left, width in zip(lefts, widths, strict=True)]
    for u in reversed(range(len(tree))):
        if below := tree[u]:
            xs[u] = (xs[below[0]] + xs[below[-1]]) / 2
    return xs


def _lean(tree: list[list[int]], across: list[tuple[int, int]], xs: list[float]) -> None:
    """Sort siblings by how many more arcs leave their subtrees to the right than to the left."""
    pull = [0] * len(tree)
    for u, v in across:
        rightwards = (xs[v] > xs[u]) - (xs[v] < xs[u])
        pull[u] += rightwards
        pull[v] -= rightwards
    for u in reversed(range(len(tree))):
        tree[u].sort(key=pull.__getitem__)
        pull[u] += sum(pull[v] for v in tree[u])


def _down(top: Point, bottom: Point, step: float) -> list[Point]:
    """Over to the child's column within one row, where nothing is in the way, and then down."""
    (x, y), (end_x, end_y) = top, bottom
    bend = [top, ((x + end_x) / 2, y + step / 4), (end_x, y + step / 2)]
    if end_y - y < 1.5 * step:
        return [*bend, bottom]
    corner = end_x, y + step
    return [*bend, corner, corner, bottom, bottom]


def _across(top: Point, bottom: Point) -> list[Point]:
    """Nearly straight, but bowed where it would hide behind an upright arc of the tree."""
    (x, y), (end_x, end_y) = top, bottom
    bow = _GAP if abs(end_x - x) < _GAP else 0
    third_x, third_y = (end_x - x) / 3, (end_y - y) / 3
    return [top, (x + third_x + bow, y + third_y), (end_x - third_x + bow, end_y - third_y), bottom]
