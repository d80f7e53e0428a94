"""Random networks with exactly the leaves and reticulations asked for. A try may give None."""

from collections.abc import Callable
from functools import partial
from random import Random

from orchard_core import Network
from orchard_core.isomorphism import leaf_names
from orchard_strategies.orchards import Orchard

Builder = Callable[[int, int, bool, Random], Network | None]


def any_network(n: int, r: int, semi_binary: bool, random: Random) -> Network | None:
    """From the root down: an open arc splits in two, or two join."""
    parents: list[list[int]] = []
    tips, splits, joins = [-1], n - 1 + r, r
    while splits or joins:
        u = tips.pop(random.randrange(len(tips)))
        others = [tip for tip in tips if tip != u]
        if others and random.randrange(splits + joins) < joins:
            tips.remove(v := random.choice(others))
            if (
                semi_binary
                and len(parents[u]) > 1
                and v not in parents[u]
                and random.random() < 0.5
            ):
                parents[u].append(v)
            else:
                parents.append([u, v])
                u = len(parents) - 1
            tips.append(u)
            joins -= 1
        elif splits:
            tips += [len(parents)] * 2
            parents.append([u])
            splits -= 1
        else:
            return None
    return _named(parents, tips, random)


def _orchard(
    partners: Callable[[Orchard, int], list[int]],
    stacks: bool,
    n: int,
    r: int,
    semi_binary: bool,
    random: Random,
) -> Network | None:
    """By undoing reductions. A reticulated cherry that does not fit waits for another cherry."""
    orchard, due = Orchard(semi_binary), 0
    steps = [False] * (n - 1) + [True] * r
    random.shuffle(steps)
    for reticulated in steps:
        due += reticulated
        if not reticulated:
            orchard.add_cherry(random.randrange(len(orchard.tips)))
        for b in random.sample(range(len(orchard.tips)), len(orchard.tips)) if due else ():
            if due and (options := partners(orchard, b)):
                stacked = stacks and not (semi_binary and random.random() < 0.5)
                orchard.add_reticulated_cherry(random.choice(options), b, stacked)
                due -= 1
    return None if due else _named(orchard.parents, orchard.tips, random)


BUILDERS: list[Builder] = [
    any_network,
    partial(_orchard, Orchard.any_partners, True),
    partial(_orchard, Orchard.stack_free_partners, False),
    partial(_orchard, Orchard.tree_child_partners, False),
    partial(_orchard, Orchard.tstc_partners, True),
]


def _named(parents: list[list[int]], tips: list[int], random: Random) -> Network:
    arcs = [(u, v) for v, above in enumerate([*parents, *zip(tips)]) for u in above if u >= 0]
    names = random.sample(leaf_names(len(tips)), len(tips))
    return Network(arcs, dict(enumerate(names, len(parents))))
