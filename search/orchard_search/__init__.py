"""Exhaustive search: enumeration and the collision census. Numba loads only when it is needed."""

from orchard_search.cells import MAX_SIZE, Cell
from orchard_search.enumeration import enumerate_networks, enumerate_shapes
from orchard_search.extended import extended_realisations
from orchard_search.running.checkpoints import CheckpointError
from orchard_search.searches import Census, census, count_networks

__all__ = [
    "MAX_SIZE",
    "Cell",
    "Census",
    "CheckpointError",
    "census",
    "count_networks",
    "enumerate_networks",
    "enumerate_shapes",
    "extended_realisations",
]
