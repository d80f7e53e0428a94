"""Conformance: the claim that someone else's function or program agrees with the core."""

import json
import sys
from collections.abc import Callable
from collections.abc import Set as AbstractSet
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from hypothesis import strategies as st

from orchard_core import Network, OrchardError, from_sequence
from orchard_core.errors import unknown_name
from orchard_core.isomorphism import leaf_names
from orchard_notions.universes import Universe
from orchard_properties.claims.declaring import Choose, Claim, Refuted
from orchard_properties.claims.given import Condition, Given
from orchard_properties.defaults import TIMEOUT
from orchard_properties.gate.checks import Check, check_named
from orchard_properties.gate.presenting import STYLES, Presenter
from orchard_properties.gate.subjects import (
    Function,
    Process,
    Program,
    Reply,
    Subject,
    as_line,
    call,
)


@dataclass(frozen=True)
class _Comparison:
    """The function of a conformance claim."""

    name: str
    check: Check
    subject: Subject
    ask: Callable[[tuple[Any, ...]], Reply]
    graphs: bool = False
    root_arc: bool = False
    allowed: Callable[[Network], bool] = bool

    def __call__(self, network: Network, choose: Choose) -> None:
        presenter = Presenter(
            network, choose(range(STYLES)), self.graphs, self.root_arc, self.allowed
        )
        self.compare(self.check.ask(presenter, choose))

    def compare(self, arguments: tuple[Any, ...]) -> None:
        check = self.check
        expected, (answer, fault) = check.core(*arguments), self.ask(arguments)
        if not fault and check.agrees(answer, expected, *arguments):
            return
        listed = ", ".join(map(repr, arguments))
        if isinstance(self.subject, str):
            subject, shown = repr(self.subject), as_line(arguments)
        else:
            name = getattr(self.subject, "__qualname__", "<")
            subject, shown = (
                "your_function" if "<" in name else name,
                listed,
            )
        lines = [
            f"Given:      {shown}",
            f"The core:   {_shown(expected)}",
            f"Under test: {fault or _shown(answer)}",
            f"As a regression test: assert_conforms({self.name!r}, {subject}, {listed})",
        ]
        raise Refuted("\n".join(lines))


def _shown(answer: Any) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, AbstractSet):
            return sorted(value, key=_shown)
        return value.to_newick() if isinstance(value, Network) else str(value)

    return (
        plain(answer)
        if isinstance(answer, Network | Fraction)
        else json.dumps(answer, default=plain)
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class _Conformance(Claim):
    function: _Comparison
    process: Process
    _is_guarded = True

    def extremes(self) -> st.SearchStrategy[Network]:
        if not self.function.check.large_counts:
            return st.nothing()
        # Arcs back and forth between two lineages give Fibonacci numbers: past 2⁶⁴ by r = 92.
        first, *others = leaf_names(min((n for n, _ in self.given.cells if n > 1), default=2))
        ladder = [(first, others[0]), (others[0], first)] * 50
        return st.just(from_sequence([*ladder, *((first, leaf) for leaf in others)]))

    def unguarded(self) -> Claim:
        subject = self.function.subject
        if isinstance(subject, str):
            raise OrchardError("--fuzz follows the coverage of Python code, so it needs --function")
        return replace(
            self, function=replace(self.function, ask=partial(call, subject, self.process.read))
        )

    def close(self) -> None:
        self.process.close()


def conformance(
    check: str,
    subject: Subject,
    *,
    form: str = "newick",
    root_arc: bool = False,
    given: str | Condition | None = None,
    semi_binary: bool = False,
    universe: str | None = None,
    timeout: float = TIMEOUT,
) -> Claim:
    """The claim that a function, or a program given as a command line, agrees with the core.

    It gets each network as extended Newick or, with `form="networkx"`, as a graph; with
    `root_arc`, under an extra root. docs/gating.md lists the checks.
    """
    name, found = check_named(check, kind := Universe.of(universe, semi_binary))
    if form not in ("newick", "networkx"):
        raise OrchardError(unknown_name("form", form, ["newick", "networkx"]))
    process = _process(found, subject, timeout)
    origin = {"gate": name, "form": form, "timeout": str(timeout)} | (
        {"root_arc": "yes"} if root_arc else {}
    )
    if isinstance(subject, str):
        title = origin["command"] = subject
    else:
        title = getattr(subject, "__name__", type(subject).__name__)
        if "<" not in getattr(subject, "__qualname__", "<") and (
            code := getattr(subject, "__code__", None)
        ):
            module = sys.modules.get(subject.__module__)
            place = subject.__module__ if getattr(module, "__package__", "") else code.co_filename
            origin["function"] = f"{place}:{subject.__qualname__}"
    needed = found.given
    given, condition = (None, given) if callable(given) else (given, None)
    if given and name != "reconstruct" and needed != "all":
        given = f"({given}) and {needed}"
    hypothesis = Given(given or needed, kind, condition)
    return _Conformance(
        function=_Comparison(
            name, found, subject, process.ask, form == "networkx", root_arc, hypothesis
        ),
        name=f"{name} of {title}",
        statement=found.statement,
        given=hypothesis,
        max_size=5,
        shrink_seconds=30 + 15 * timeout,  # each step towards a smaller hang waits it out
        origin=origin,
        process=process,
    )


def assert_conforms(
    check: str, subject: Subject, *arguments: Any, timeout: float = TIMEOUT
) -> None:
    """Check one call against the core. A failure of a gate prints the line that repeats it."""
    name, found = check_named(check)
    with closing(_process(found, subject, timeout)) as process:
        _Comparison(name, found, subject, process.ask).compare(arguments)


def _process(check: Check, subject: Subject, timeout: float) -> Process:
    if not 0 < timeout <= 86_400:
        raise OrchardError(f"a timeout is more than 0 and at most 86,400 seconds, not {timeout}")
    if isinstance(subject, str):
        return Program(subject, check.read, timeout)
    return Function(subject, check.read, timeout)
