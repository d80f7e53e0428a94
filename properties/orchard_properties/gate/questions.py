"""The arguments of one call, as plain data."""

import inspect
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice, permutations
from math import factorial
from random import Random
from typing import Any, Literal, get_args, get_origin

from orchard_core import Network, NetworkError, OrchardError, profile, realisations, reducible_pairs
from orchard_core.errors import unknown_name
from orchard_core.isomorphism import in_canonical_order
from orchard_notions import delete_arc
from orchard_notions.semi_directed import each_rooting
from orchard_notions.universes import BINARY, SEMI_DIRECTED
from orchard_notions.vocabulary.table import further_parameters
from orchard_properties.claims.claim import Choose
from orchard_properties.claims.outcomes import Unmet
from orchard_properties.engines.generators.moves import neighbour
from orchard_properties.gate.presentations import Presenter
from orchard_properties.gate.subjects import Question

Ask = Callable[[Presenter, Choose], Question]
_KINDS = "itself", "same profile", "leaves permuted", "one move away"
_MORE_KINDS = "heads traded", "arcs deleted", "arcs deleted, and a move"
WAY_TO_REPEAT = (_KINDS.index("itself"),)
"""The choices by which `two` sets a network beside itself."""
_PROFILED_VERTICES = 200
_FEW_LEAVES = 3
"""These may be permuted in any way. Of more, two are swapped."""
_SUPPLIED = "other", "leaves", "leaf", "outgroup", "name", "arc"


def one(presenter: Presenter, choose: Choose) -> Question:
    return (presenter.present(),)


def text(presenter: Presenter, choose: Choose) -> Question:
    return (presenter.newick(),)


def twice(presenter: Presenter, choose: Choose) -> Question:
    """One network with the same leaves, written in two ways."""
    first, second = (presenter.in_style(style).present() for style in (0, 1 + presenter.style % 3))
    if first == second and not isinstance(first, dict):
        raise Unmet
    return first, second


def with_pair(presenter: Presenter, choose: Choose) -> Question:
    return presenter.present(), *choose(reducible_pairs(presenter.network))


def two(presenter: Presenter, choose: Choose) -> Question:
    """The network and one that is hard to tell from it. Two random ones never would be."""
    network = presenter.network
    # Small networks are asked about in every way, and for these kinds one style is enough.
    kind = choose([*_KINDS, *_MORE_KINDS * (network.size > 5 or presenter.style == 1)])
    for other in _near(network, kind, presenter, choose):
        if (
            other
            and other.leaves == network.leaves
            and presenter.allowed(other)
            and (kind in ("itself", "leaves permuted", "heads traded") or other != network)
        ):
            return presenter.present(), presenter.present(in_canonical_order(other))
    raise Unmet


def ways_to_permute(network: Network) -> list[tuple[int, int]]:
    """The choices by which `two` sets a network of few leaves beside each of its relabellings."""
    kind = _KINDS.index("leaves permuted")
    return [(kind, order) for order in range(factorial(len(network.leaves)) - 1)]


def _near(
    network: Network, kind: str, presenter: Presenter, choose: Choose
) -> Iterator[Network | None]:
    random, universe = presenter.random, presenter.universe
    if kind == "itself":
        yield random.choice(list(each_rooting(network))) if universe is SEMI_DIRECTED else network
    elif kind == "same profile" and len(network.vertices) <= _PROFILED_VERTICES:
        yield from islice(realisations(profile(network)), 6)
    elif kind == "leaves permuted" and 1 < len(network.leaves) <= _FEW_LEAVES:
        _, *orders = permutations(network.leaves)
        order = choose(orders) if network.size > 5 else random.choice(orders)
        yield network.renamed(dict(zip(network.leaves, order, strict=True)))
    elif kind == "leaves permuted" and len(network.leaves) > 1:
        a, b = random.sample(network.leaves, 2)
        yield network.renamed({a: b, b: a})
    elif kind == "one move away":
        yield from (neighbour(network, random, BINARY) for _ in range(30))
    elif kind == "heads traded" and network.arcs:
        yield from (_with_heads_traded(network, random) for _ in range(10))
    elif kind.startswith("arcs deleted"):
        for _ in range(random.choice([1, 1, 2, 3, 5])):
            if network.reticulations:
                v = random.choice(network.reticulations)
                network = delete_arc(network, (random.choice(network.parents[v]), v))
        yield from (
            (neighbour(network, random, BINARY) for _ in range(30)) if "move" in kind else [network]
        )


def _with_heads_traded(network: Network, random: Random) -> Network | None:
    """Between two arcs whose ends look alike from below, so that no local count changes."""
    looks = [0] * len(network.vertices)
    weight = {leaf: random.getrandbits(60) for leaf in network.leaves}
    for v in reversed(network.vertices):
        below = sum(looks[w] for w in network.children[v])
        looks[v] = (
            weight[network.names[v]]
            if v in network.names
            else hash((len(network.parents[v]), below))
        )
    groups = defaultdict(list)
    for u, v in network.arcs:
        groups[looks[v]].append((u, v))
    options = [arcs for arcs in groups.values() if len({v for _, v in arcs}) > 1] or [network.arcs]
    (u, v), (w, x) = random.sample(random.choice(options), 2)
    with suppress(NetworkError):
        traded = {(u, v): (u, x), (w, x): (w, v)}
        return Network([traded.get(arc, arc) for arc in network.arcs], network.names)
    return None


def table(presenter: Presenter, choose: Choose) -> Question:
    codeword = profile(presenter.network)
    columns = presenter.shuffled(list(range(len(codeword.leaves))))
    rows = [[row[i] for i in columns] for row in codeword.tuples]
    return [codeword.leaves[i] for i in columns], presenter.shuffled(rows)


def parameters_of(operation: Callable[..., Any]) -> list[inspect.Parameter]:
    """Those after the network that a gate supplies. A new leaf's name is never left open."""
    name = inspect.signature(operation).parameters.get("name")
    needed = further_parameters(operation)
    return needed + ([name] if name and name not in needed else [])


def for_operation(operation: Callable[..., Any], option: str) -> Ask:
    """Each further argument is told by its name, or by the options of its `Literal`."""
    parameters = parameters_of(operation)
    names = [parameter.name for parameter in parameters]
    options = {}
    for p in (p for p in parameters if p.name not in _SUPPLIED):
        annotation = p.annotation
        if get_origin(annotation) is not Literal:
            raise OrchardError(
                f"the gate cannot supply {p.name!r} to {operation.__name__}: it knows "
                f"{', '.join(_SUPPLIED)}, and any argument that is annotated with a Literal"
            )
        listed = get_args(annotation)
        options[p.name] = [value for value in listed if str(value) == option] or listed
    known = [str(value) for values in options.values() for value in values]
    if option and option not in known:
        raise OrchardError(unknown_name("option", option, known or ["none"]))

    def ask(presenter: Presenter, choose: Choose) -> Question:
        network, random = presenter.network, presenter.random
        values: dict[str, Any] = {"name": "new"}
        if "other" in names:
            first, values["other"] = two(presenter, choose)
        elif "arc" in names:  # only a graph has names for the ends of an arc
            first = presenter.graph(plain=True)
            arcs = [[u, v] for u in first for v in first[u]]
            if random.random() < 0.5:  # some operations take no others, and they may be few
                parents = Counter(v for _, v in arcs)
                arcs = [[u, v] for u, v in arcs if parents[v] > 1] or arcs
            values["arc"] = random.choice(arcs) if arcs else None
        else:
            first = presenter.present()
        n = len(network.leaves)
        some = random.choice([min(n, 2), min(n, 3), max(1, n - 1), random.randint(1, n)])
        values["leaves"] = random.sample(network.leaves, some)
        values["leaf"] = values["outgroup"] = random.choice(network.leaves)
        return first, *(
            choose(options[name]) if name in options else values[name] for name in names
        )

    return ask
