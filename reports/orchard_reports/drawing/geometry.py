"""What every layout gives."""

from typing import NamedTuple

from orchard_core import Network

Point = tuple[float, float]
"""In points, from the top left."""


class Layout(NamedTuple):
    vertices: list[Point]
    arcs: dict[tuple[int, int], list[Point]]
    """Cubic Bézier splines: a start, and then three points for each piece."""
    width: float
    height: float


def heights(network: Network) -> list[int]:
    """The length of each vertex's longest path to a leaf."""
    height = [0] * len(network.vertices)
    for u in reversed(network.vertices):
        if below := network.children[u]:
            height[u] = 1 + max([height[v] for v in below])
    return height
