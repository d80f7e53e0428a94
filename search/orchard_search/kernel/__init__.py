"""The compiled search. Importing this package loads Numba.

A shape is held as the parents of its non-leaf vertices, since degrees then say where the leaves
hang. Vertices are numbered from 1, parents first, and 0 stands for "no parent". A set of vertices
is a bit mask, and three describe a shape: `ret`, its reticulations; `leafy`, the vertices with a
leaf child; and `cherry`, those with two.
"""

COMPILED = (
    *("all", "binary", "tree", "stack_free", "tree_child", "tree_sibling", "normal", "orchard"),
    *("time_consistent", "tree_based", "reticulation_visible"),
    *("profile", "extended_profile", "ancestral_sets"),
)
