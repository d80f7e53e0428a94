"""A claim's hypothesis, and what it tells the generators."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from itertools import product

from orchard_core import LimitError, Network, OrchardError, is_binary, is_semi_binary
from orchard_notions.language.parsing import ExpressionError, NetworkClass
from orchard_notions.vocabulary import facts_of, statement

Condition = Callable[[Network], object]

MAX_LEAVES, MAX_RETICULATIONS = 200, 100
"""How far random and guided search follow a hypothesis."""


class Given:
    """Call it on a network to test the hypothesis, by the core's definitions."""

    def __init__(
        self, text: str | Condition, semi_binary: bool, condition: Condition | None = None
    ) -> None:
        if not isinstance(text, str):
            if not callable(text):
                raise OrchardError(f"given is a statement or a function, not {text!r:.60}")
            condition, text = text, "all"
        self.expression = statement(text)
        self.condition = condition
        """The part that is written in Python."""
        self.semi_binary = semi_binary
        conjuncts = self.expression.conjuncts()
        classes = []
        for conjunct in conjuncts:
            with suppress(ExpressionError):
                classes.append(f"({NetworkClass(str(conjunct))})")
        self.network_class = NetworkClass(" and ".join(classes) or "all")
        """A class that holds every network that meets the hypothesis."""
        settled = self._cell_values(1, 0).keys()
        self._on_cells = [conjunct for conjunct in conjuncts if conjunct.names <= settled]

    def __str__(self) -> str:
        parts = [str(self.expression)]
        if self.condition:
            name = getattr(self.condition, "__name__", "a function")
            parts = [name] if parts == ["all"] else [f"({parts[0]})", name]
        return " and ".join(parts)

    def __call__(self, network: Network) -> bool:
        if not (
            self._in_universe(network)
            and self.expression.value(facts_of(network, self.semi_binary))
        ):
            return False
        answer = self.condition(network) if self.condition else True
        if not is_truth_value(answer):
            raise TypeError(f"the hypothesis returned {answer!r:.60}, not True or False")
        return bool(answer)

    def widened(self) -> "Given":
        return Given(str(self.expression), True, self.condition)

    def distance(self, network: Network) -> float:
        """How far the network is from meeting it: infinite outside `network_class`."""
        facts = facts_of(network, self.semi_binary)
        if not (
            self._in_universe(network) and self.network_class.holds(lambda name: bool(facts[name]))
        ):
            return float("inf")
        return self.expression.distance(facts, True)

    def allows(self, leaves: int, reticulations: int) -> bool:
        """False if no network with these leaves and reticulations can meet it."""
        values = self._cell_values(leaves, reticulations)
        try:
            return all(conjunct.value(values) for conjunct in self._on_cells)
        except (ArithmeticError, LimitError):
            return True  # it will be reported for a network

    @cached_property
    def cells(self) -> list[tuple[int, int]]:
        """The allowed (leaves, reticulations), as far as random and guided search go."""
        box = product(range(1, MAX_LEAVES + 1), range(MAX_RETICULATIONS + 1))
        return [cell for cell in box if self.allows(*cell)]

    def _cell_values(self, n: int, r: int) -> dict[str, int]:
        values = {"leaves": n, "reticulations": r, "size": n + r}
        if self.semi_binary:
            return values
        return values | {"vertices": 2 * (n + r) - 1, "arcs": 2 * n + 3 * r - 2}

    def _in_universe(self, network: Network) -> bool:
        return is_semi_binary(network) if self.semi_binary else is_binary(network)


def is_truth_value(value: object) -> bool:
    return type(value).__name__ == "bool"  # NumPy's too
