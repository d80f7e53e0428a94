"""The compiled search. Numba loads only when something has to be compiled.

A shape is held as the parents of its non-leaf vertices, since degrees then say where the leaves
hang. Vertices are numbered from 1, parents first, and 0 stands for "no parent". A set of vertices
is a bit mask, and three describe a shape: `ret`, its reticulations; `leafy`, the vertices with a
leaf child; and `cherry`, those with two.
"""
