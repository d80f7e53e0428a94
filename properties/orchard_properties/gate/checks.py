"""What a gate can check: for each, the questions, the right answer and how answers are read."""

import json
from collections.abc import Callable, Iterable, Mapping
from collections.abc import Set as AbstractSet
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from operator import index
from typing import Any

from orchard_core import (
    Network,
    OrchardError,
    Profile,
    cherries,
    distance,
    profile,
    realisations,
    reconstruct,
    reduce_pair,
    reducible_pairs,
)
from orchard_core.errors import Deadline, time_limit, unknown_name
from orchard_core.isomorphism import in_canonical_order
from orchard_core.profiles import Code
from orchard_notions.facts import SECONDS
from orchard_notions.language.arithmetic import Number
from orchard_notions.universes import BINARY, Universe
from orchard_notions.vocabulary import NOTIONS, Notion
from orchard_properties.claims.declaring import Choose, Unmet
from orchard_properties.engines.moves import neighbour
from orchard_properties.gate.presenting import Presenter, as_network


@dataclass(frozen=True)
class Check:
    statement: str
    ask: Callable[[Presenter, Choose], tuple[Any, ...]]
    """The arguments of one call, as plain data."""
    core: Callable[..., Any]
    """The core's answer to those arguments."""
    read: Callable[[Any], Any]
    """From what a function returns, or a line that a program prints, to the core's form."""
    agrees: Callable[..., bool] = lambda answer, expected, *arguments: bool(answer == expected)
    given: str = "all"
    large_counts: bool = False
    """Whether to ask about networks with path counts past 64 bits too."""


def _one(presenter: Presenter, choose: Choose) -> tuple[Any, ...]:
    return (presenter.present(),)


def _with_pair(presenter: Presenter, choose: Choose) -> tuple[Any, ...]:
    return presenter.present(), *choose(reducible_pairs(presenter.network))


def _two(presenter: Presenter, choose: Choose) -> tuple[Any, ...]:
    """The network and one that is hard to tell from it. Two random ones never would be."""
    network, random = presenter.network, presenter.random
    kind = choose(["itself", "same profile", "leaves swapped", "one move away"])
    others: Iterable[Network | None] = [network]
    if kind == "same profile":
        others = islice(realisations(profile(network), seconds=5), 6)
    elif kind == "leaves swapped":
        pairs = (random.sample(network.leaves, 2) for _ in network.leaves[1:2])
        others = (network.renamed({a: b, b: a}) for a, b in pairs)
    elif kind == "one move away":
        others = (neighbour(network, random, BINARY) for _ in range(30))
    for other in others:
        if (
            other
            and other.leaves == network.leaves
            and presenter.allowed(other)
            and (kind in ("itself", "leaves swapped") or other != network)
        ):
            return presenter.present(), presenter.present(in_canonical_order(other))
    raise Unmet


def _table(presenter: Presenter, choose: Choose) -> tuple[Any, ...]:
    table = profile(presenter.network)
    columns = presenter.shuffled(list(range(len(table.leaves))))
    rows = [[row[i] for i in columns] for row in table.tuples]
    return [table.leaves[i] for i in columns], presenter.shuffled(rows)


def _data(answer: Any) -> Any:
    return json.loads(answer) if isinstance(answer, str) else answer


def _truth(answer: Any) -> bool:
    word = str(answer).strip().lower()
    if word not in ("true", "false", "1", "0"):
        raise ValueError("it is neither true nor false")
    return word in ("true", "1")


def _count(answer: Any) -> int:
    number = _data(answer)
    return int(number) if isinstance(number, float) and number.is_integer() else index(number)


def _number(answer: Any) -> Number:
    exact = isinstance(answer, Fraction) or (isinstance(answer, str) and "/" in answer)
    return Fraction(answer) if exact else _count(answer)


def _plain(answer: Any) -> Any:
    """Nested collections as lists, which can be sent from the process under test."""
    if hasattr(answer, "edges"):
        return as_network(answer)
    if isinstance(answer, str | Mapping) or not isinstance(answer, Iterable):
        return answer
    return list(map(_plain, answer))


def _same_set(answer: Any, expected: AbstractSet[Any], network: Any) -> bool:
    """Members may come in any order, and more than once."""

    def like(model: Any, value: Any) -> Any:
        if isinstance(model, Network):
            return _network(value)
        if isinstance(model, AbstractSet | tuple) and not isinstance(value, list):
            raise TypeError
        if isinstance(model, AbstractSet):
            return frozenset(like(next(iter(model), None), member) for member in value)
        if isinstance(model, tuple):
            return tuple(map(like, [*model, *model[-1:] * len(value)], value))
        return str(value) if isinstance(model, str) else value

    try:
        largest = max(expected, key=lambda member: len(repr(member)), default=None)
        return isinstance(answer, list) and {like(largest, member) for member in answer} == expected
    except (TypeError, ValueError):
        return False


def _network(answer: Any) -> Network:
    return as_network(
        _data(answer)
        if isinstance(answer, str) and answer.lstrip().startswith(("[[", "{", "[]"))
        else answer
    )


def _pairs(answer: Any) -> list[tuple[str, str]]:
    return sorted({(str(a), str(b)) for a, b in _data(answer)})


def _same_pairs(
    answer: list[tuple[str, str]], expected: list[tuple[str, str]], network: Any
) -> bool:
    """A cherry may be given either way round, or both."""
    reversible = set(cherries(as_network(network)))
    return {*answer, *((b, a) for a, b in answer if (min(a, b), max(a, b)) in reversible)} == set(
        expected
    )


def _rows(answer: Any) -> list[list[int]]:
    """Path tuples with the leaves in sorted order, or the ancestral tuple of each leaf by name."""
    table = _data(answer)
    if isinstance(table, Code):
        table = table.tuples
    elif isinstance(table, Mapping):
        table = zip(*(table[leaf] for leaf in sorted(table, key=str)), strict=True)
    return sorted(([_count(entry) for entry in row] for row in table), reverse=True)


OPERATIONS: dict[str, Check] = {
    "reducible_pairs": Check(
        "It lists the cherries and reticulated cherries.",
        _one,
        lambda n: reducible_pairs(as_network(n)),
        _pairs,
        _same_pairs,
    ),
    "reduce": Check(
        "It reduces a cherry or cuts a reticulated cherry.",
        _with_pair,
        lambda n, a, b: reduce_pair(as_network(n), a, b),
        _network,
        given="cherries + reticulated_cherries > 0",
    ),
    "reconstruct": Check(
        "It gives a network with the profile.",
        _table,
        lambda *table: _realisation(Profile(*table)),
        _network,
        lambda answer, expected, *table: profile(answer) == Profile(*table),
        "orchard",
        large_counts=True,
    ),
    "isomorphic": Check(
        "It tells whether two networks are isomorphic.",
        _two,
        lambda m, n: as_network(m) == as_network(n),
        _truth,
    ),
    "distance": Check(
        "It gives the path-tuple distance.",
        _two,
        lambda m, n: distance(as_network(m), as_network(n)),
        _count,
    ),
    "read_newick": Check(
        "It reads extended Newick.",
        lambda presenter, _: (presenter.newick(lengths=presenter.style % 2 == 1),),
        as_network,
        _network,
    ),
    "write_newick": Check(
        "It writes extended Newick.",
        lambda presenter, _: (presenter.graph(),),
        as_network,
        lambda text: as_network(str(text)),
    ),
}
_ALIASES = {
    "isomorphism": "isomorphic",
    "reduce_pair": "reduce",
    "reduction": "reduce",
    "reconstruction": "reconstruct",
}


def _realisation(table: Profile) -> Network:
    with suppress(OrchardError):
        return reconstruct(table)
    for network in realisations(table, semi_binary=True, seconds=5):
        return network
    raise OrchardError("no network has this profile")


def check_named(text: str, universe: Universe = BINARY) -> tuple[str, Check]:
    """Each notion is a check, as is each operation."""
    name = text.replace("-", "_")
    if name not in NOTIONS:
        name = name.removeprefix("is_")
        name = _ALIASES.get(name, name)
    if name in NOTIONS and name in OPERATIONS:
        raise OrchardError(f"{name!r} is a built-in check: call your notion something else")
    if name in OPERATIONS:
        return name, OPERATIONS[name]
    if name not in NOTIONS or name == "all":
        raise OrchardError(unknown_name("check", text, [*OPERATIONS, *NOTIONS.keys() - {"all"}]))
    return name, _of_notion(NOTIONS[name], universe)


def _of_notion(notion: Notion, universe: Universe) -> Check:
    def value(network: Any) -> Any:
        with time_limit(Deadline(SECONDS)):
            return notion(as_network(network), universe)

    gives = f"It gives the {notion.name.replace('_', ' ')}."
    if notion.kind == "class":
        statement = f"It tells whether a network is in the class {notion.name}."
        return Check(statement, _one, value, _truth)
    if notion.kind == "number":
        return Check(gives, _one, value, _number)
    if notion.kind == "set":
        return Check(gives, _one, value, lambda answer: _plain(_data(answer)), _same_set)
    return Check(gives, _one, lambda network: _rows(value(network)), _rows, large_counts=True)
