"""Twins of the classes."""

from orchard_search.kernel.bits import Array, lowest, members, unite
from orchard_search.kernel.compiling import compiled
from orchard_search.kernel.numbers import in_triangle, omnian_set, shortcuts, stacks, w_fences
from orchard_search.kernel.twins import Shape, Work, above, everything, twin


@twin
def tree(shape: Shape, work: Work) -> bool:
    return not shape.ret


@twin
def stack_free(shape: Shape, work: Work) -> bool:
    return not stacks(shape, work)


@twin
def tree_child(shape: Shape, work: Work) -> bool:
    return not omnian_set(shape)


@twin
def tree_sibling(shape: Shape, work: Work) -> bool:
    omnians, rest = omnian_set(shape), shape.ret
    while rest:
        if not above(shape, lowest(rest)) & ~omnians:
            return False
        rest &= rest - 1
    return True


@twin
def normal(shape: Shape, work: Work) -> bool:
    return not omnian_set(shape) and not shortcuts(shape, work)


@twin
def tree_based(shape: Shape, work: Work) -> bool:
    """By Hall's condition."""
    return not w_fences(shape, work)


@twin
def one_component(shape: Shape, work: Work) -> bool:
    return not shape.ret & ~shape.leafy


@twin
def labellable(shape: Shape, work: Work) -> bool:
    """Vertices with the same children are the two parents of each, and have no other child."""
    children = work.rows[0]
    for v in range(shape.m + 1):
        children[v] = 0
    for v in range(1, shape.m + 1):
        children[shape.parents[v, 0]] |= 1 << v
        children[shape.parents[v, 1]] |= 1 << v
    for v in range(1, shape.m + 1):
        same = children[shape.parents[v, 0]] == children[shape.parents[v, 1]]
        if shape.ret >> v & 1 and same and not above(shape, v) & shape.leafy:
            return False
    return True


@twin
def galled(shape: Shape, work: Work) -> bool:
    top = work.rows[0]
    for v in range(1, shape.m + 1):
        p, q = shape.parents[v, 0], shape.parents[v, 1]
        if not shape.ret >> v & 1:
            top[v] = top[p] if p and not shape.ret >> p & 1 else v
        elif above(shape, v) & shape.ret or top[p] != top[q]:
            return False
    return True


@twin
def time_consistent(shape: Shape, work: Work) -> bool:
    parents, m, ret = shape.parents, shape.m, shape.ret
    moment, earlier = work.rows[0], work.rows[1]
    for v in range(1, m + 1):
        moment[v] = 1 << v
        if ret >> v & 1:
            unite(moment, 1 << v | moment[parents[v, 0]] | moment[parents[v, 1]])
    for v in range(m + 1):
        earlier[v] = 0
    for v in range(1, m + 1):
        if not ret >> v & 1:
            earlier[lowest(moment[v])] |= 1 << parents[v, 0]
    dated, before = 1, 0
    while dated != before:
        before = dated
        for v in range(1, m + 1):
            if not earlier[lowest(moment[v])] & ~dated:
                dated |= moment[v]
    return dated == (2 << m) - 1


@compiled
def _dominating(shape: Shape, dominators: Array) -> tuple[int, int]:
    """The vertices that are on every path to some leaf, and those that are so for every leaf."""
    some, every = 0, -1
    dominators[0] = -1
    for v in range(1, shape.m + 1):
        common = dominators[shape.parents[v, 0]] & dominators[shape.parents[v, 1]]
        dominators[v] = (common if v > 1 else 0) | 1 << v
        if shape.leafy >> v & 1:
            some, every = some | dominators[v], every & dominators[v]
    return some, every


@twin
def reticulation_visible(shape: Shape, work: Work) -> bool:
    return not shape.ret & ~_dominating(shape, work.rows[0])[0]


@twin
def nearly_stable(shape: Shape, work: Work) -> bool:
    rest = hidden = everything(shape) & ~_dominating(shape, work.rows[0])[0]
    while rest:
        if above(shape, lowest(rest)) & hidden:
            return False
        rest &= rest - 1
    return True


@twin
def genetically_stable(shape: Shape, work: Work) -> bool:
    visible, rest = _dominating(shape, work.rows[0])[0], shape.ret
    while rest:
        if not above(shape, lowest(rest)) & visible:
            return False
        rest &= rest - 1
    return not shape.ret & ~visible


@twin
def recoverable(shape: Shape, work: Work) -> bool:
    """A lone leaf is its own lowest stable ancestor, and then its parent is common too."""
    return _dominating(shape, work.rows[0])[1] == 1 << 1


@twin
def stacks_in_triangles(shape: Shape, work: Work) -> bool:
    rest = shape.ret
    while rest:
        if members(above(shape, lowest(rest)) & shape.ret) > in_triangle(shape, lowest(rest)):
            return False
        rest &= rest - 1
    return True
