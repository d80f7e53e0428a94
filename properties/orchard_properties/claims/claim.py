"""Claims: statements about all the networks that meet a hypothesis."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeVar, overload

from orchard_core import Network, OrchardError
from orchard_notions.language.classes import check_meaning
from orchard_notions.language.classes import statement as parse_statement
from orchard_notions.language.expressions import Expression
from orchard_notions.universes import SEMI_BINARY, Universe
from orchard_notions.vocabulary.table import NOTIONS, users_notions
from orchard_properties.claims import assertions
from orchard_properties.claims.given import Condition, Given
from orchard_properties.claims.results import Calls, Credit, Expected
from orchard_properties.claims.screens import Line, Screened
from orchard_properties.claims.weighing import Weigh, as_in_papers

if TYPE_CHECKING:
    from hypothesis import strategies as st

T = TypeVar("T")


class Choose(Protocol):
    """Picks one of the options. The exhaustive run tries every way, and Hypothesis draws one."""

    def __call__(self, options: Sequence[T], /) -> T: ...


class Asking(ABC):
    """A claim's function that asks another process, whose answers may depend on earlier calls."""

    @abstractmethod
    def __call__(self, network: Network, choose: Choose) -> None: ...

    @property
    @abstractmethod
    def subject(self) -> object:
        """The code that is asked."""

    @abstractmethod
    def repeat(self, calls: Calls) -> None:
        """Make exactly these calls to a new process, and judge the answer to the last."""

    @abstractmethod
    def in_this_process(self) -> "Asking": ...

    @abstractmethod
    def hurried(self, share: float) -> "Asking":
        """With this share of the timeout, after which it raises `SeemsHung`."""

    @abstractmethod
    def close(self) -> None: ...


@dataclass(frozen=True, eq=False)
class Claim:
    """Make one with `claim` or `conjecture`. Calling it calls its function."""

    function: Callable[..., object]
    name: str
    statement: str
    given: Given
    source: str = ""
    expected: Expected = "holds"
    by_shape: bool = False
    margin: Callable[..., float] | None = None
    max_size: int = 6
    """The size to exhaust, unless the budget names one."""
    search_seconds: float = 0
    """Time for guided search in a run that has no budget of its own."""
    shrink_seconds: float = 30
    machine: Callable[..., Any] | None = None
    """Makes a Hypothesis state machine that draws further cases: see `machine.py`."""
    origin: Mapping[str, str] = field(default_factory=dict)
    """Stored with a counterexample, to tell `orchard replay` where the claim is."""
    networks: int = 1
    """2 for a claim about every pair on one set of leaves."""
    credit: Credit | None = None
    size_limit: int | None = None
    """The largest size that it can judge, rivals included. It then gets no random cases."""
    by_cell: bool = False
    """Whether it is about whole cells, so that one network stands for each. It gets no random
    cases."""
    plan: Sequence[Any] = ()
    """The stages of `engines/` that search for a counterexample, if not the usual ones."""
    parts: "Callable[[Claim], list[Claim]] | None" = None
    """Gives the claims that a run is to check in its place, each with a verdict of its own."""
    notes: tuple[str, ...] = ()
    """What its result is to say in any case."""
    deep_size: int = 9
    """The size that a deep run exhausts, if the claim is compiled."""
    deep_seconds: float = 0
    """What a deep run adds to `search_seconds`."""
    weigh: Weigh | None = None
    """Gives each case its lengths and probabilities, if the claim is about them."""
    title: str = ""
    """What a reader is shown, if not its name."""

    def __post_init__(self) -> None:
        if self.expected not in ("holds", "fails"):
            raise OrchardError(
                f"claim {self.name!r}: expected is 'holds' or 'fails', not {self.expected!r}"
            )
        if self.networks not in (1, 2):
            cause = f"networks is 1, 2 or 'cell', not {self.networks!r}"
            raise OrchardError(f"claim {self.name!r}: {cause}")
        if self.by_cell and self.weighing:
            raise OrchardError(f"claim {self.name!r}: a claim about cells has no weights")
        if self.by_cell and self.margin:
            raise OrchardError(f"claim {self.name!r}: a claim about cells has no margin")

    def __call__(self, *arguments: Any, **keywords: Any) -> object:
        return self.function(*arguments, **keywords)

    @cached_property
    def parameters(self) -> frozenset[str]:
        return frozenset(inspect.signature(self.function).parameters)

    def _further_parameters(self, is_method: bool = False) -> list[inspect.Parameter]:
        """Those of its function that a run does not fill, and so are for pytest's fixtures."""
        # `mock.patch` as a decorator adds an argument after the networks, unless it has a `new`.
        patches = getattr(self.function, "patchings", ())
        mocks = sum(not p.attribute_name and repr(p.new) == "sentinel.DEFAULT" for p in patches)
        parameters = list(inspect.signature(self.function).parameters.values())
        return [
            parameter
            for position, parameter in enumerate(parameters)
            if parameter.name not in ("choose", "universe", "semi_binary")
            and parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
            and (
                position >= is_method + self.networks + mocks
                or parameter.kind is parameter.KEYWORD_ONLY
            )
        ]

    @cached_property
    def must_answer(self) -> bool:
        return assertions.must_answer(self.function)

    @cached_property
    def _asserts(self) -> bool:
        return assertions.asserts(self.function)

    @property
    def expressions(self) -> list[Expression]:
        """What it says in the language: its hypothesis, and any statement of one line."""
        line = [self.function.screen] if isinstance(self.function, Line) else []
        return [self.given.expression, *line]

    @cached_property
    def weighing(self) -> Weigh | None:
        """Its `weigh`, or the usual one if it speaks of weights in the language."""
        if self.weigh or not any(part.has_weights for part in self.expressions):
            return self.weigh
        return as_in_papers

    @property
    def definitions(self) -> list[str]:
        """The user's definitions that it rests on, which are stored with a counterexample."""
        used = (found for part in self._with_gates_notion() for found in part.definitions)
        return list(dict.fromkeys(map(str, used)))

    def _with_gates_notion(self) -> list[Expression]:
        asked = users_notions([self.origin.get("gate", "")])
        return self.expressions + [Expression(n.name) for n in asked if n.kind != "operation"]

    def _notion_names(self) -> set[str]:
        names = {name for part in self._with_gates_notion() for name in part.names}
        return names | {self.origin.get("gate", "").partition(":")[0]}

    def _newer_notions(self) -> list[str]:
        """The built-in ones that it uses, whose names a user's own notions may have."""
        known = sorted(self._notion_names() & NOTIONS.keys())
        return [name for name in known if NOTIONS[name].may_be_hidden]

    @property
    def replay_options(self) -> tuple[str, ...]:
        """A stored file never runs code by itself, so the user names any that the claim needs."""
        code = "claims", "function", "command", "against", "against-command"
        needed = (key for key in code if self.origin.get(key))
        files = dict.fromkeys(n.file for n in users_notions(self._notion_names()) if n.file)
        files.pop(self.origin.get("claims", ""), None)
        options = [(f"--{key}", self.origin[key]) for key in needed]
        options += [("--define", str(file)) for file in files]
        return tuple(word for option in options for word in option)

    def extremes(self) -> "st.SearchStrategy[Network]":
        """Networks far outside the usual bounds that this claim should also meet."""
        from hypothesis.strategies import nothing

        return nothing()

    def unguarded(self) -> "Claim":
        """The same claim with all its code in this process, where a fuzzer can watch it."""
        if isinstance(self.function, Asking):
            return replace(self, function=self.function.in_this_process())
        return self

    def _hurried(self, share: float = 0.1) -> "Claim":
        """The same gate, which leaves a case undecided after this share of its timeout."""
        if isinstance(self.function, Asking):
            return replace(self, function=self.function.hurried(share))
        return self

    def close(self) -> None:
        """End any process that judging has started."""
        if isinstance(self.function, Asking):
            self.function.close()

    def widened(self) -> "Claim":
        """The same claim about semi-binary networks."""
        return over(self, SEMI_BINARY)


def over(claim: Claim, universe: Universe) -> Claim:
    """The same claim about another universe."""
    if claim.size_limit and universe is not claim.given.universe:
        raise OrchardError(f"it is about {claim.given.universe} networks alone")
    if isinstance(claim.function, Screened):
        check_meaning(claim.function.screen, universe)
    if (credit := claim.credit) and universe is not claim.given.universe:
        # Its authors did not say this, so a counterexample is no error of theirs.
        after = ", ".join(filter(None, [credit.whose, credit.place]))
        claim = replace(claim, credit=Credit("this project", "ours", f"widened from {after}"))
    return replace(claim, given=claim.given.over(universe))


@overload
def claim(function: Callable[..., object], /) -> Claim: ...
@overload
def claim(
    *,
    given: str | Condition = ...,
    name: str | None = ...,
    source: str | Credit = ...,
    expected: Expected = ...,
    semi_binary: bool = ...,
    universe: str | None = ...,
    by_shape: bool = ...,
    margin: Callable[..., float] | None = ...,
    networks: int | Literal["cell"] = ...,
    weighted: bool = ...,
) -> Callable[[Callable[..., object]], Claim]: ...
def claim(
    function: Callable[..., object] | None = None,
    /,
    *,
    given: str | Condition = "all",
    name: str | None = None,
    source: str | Credit = "",
    expected: Expected = "holds",
    semi_binary: bool = False,
    universe: str | None = None,
    by_shape: bool = False,
    margin: Callable[..., float] | None = None,
    networks: int | Literal["cell"] = 1,
    weighted: bool = False,
) -> Claim | Callable[[Callable[..., object]], Claim]:
    """Turn a function of a network into a claim about every network that meets a hypothesis.

    The first paragraph of the function's docstring is the claim's statement.

    Args:
        function: Returning False or failing an `assert` refutes the claim, and any other exception
            is an error in it. With a `choose` argument it is a claim about every way to choose, and
            with a `universe` argument it is told its range. Under pytest, any other argument is a
            fixture or a parameter.
        given: The hypothesis, as a statement of the language or a function of a network.
        name: What reports call it: by default, the function's name.
        source: Where the statement is from, for the reports.
        expected: "holds", or "fails" for a claim that passes only when it is refuted.
        semi_binary: The same as `universe="semi-binary"`.
        universe: "binary" (the default), "semi-binary", "non-binary" or "semi-directed".
        by_shape: A promise that leaf names do not matter, so that one network of each shape will
            do.
        margin: Gives a number that falls as a network comes closer to breaking the claim. It steers
            the random and guided searches.
        networks: With 2, the function and the margin take two networks on one set of leaves, which
            both meet `given`. With "cell", the function takes a `Cell`.
        weighted: Whether the function takes a `WeightedNetwork`, whose numbers are then sampled.

    Returns:
        The claim, which `verify` and pytest can run.

    Raises:
        OrchardError: If `given` is no statement, or the function cannot be a claim.

    Examples:
        >>> from orchard_properties import Budget, verify
        >>> @claim(given="tree_child")
        ... def few_reticulations(network):
        ...     return network.reticulation_number < len(network.leaves)
        >>> verify([few_reticulations], Budget(max_size=4, examples=0, jobs=1)).claims[0].verdict
        'held'
    """

    def decorate(function: Callable[..., object]) -> Claim:
        if not callable(function):
            raise OrchardError(f"@claim takes keywords only: write @claim(given={function!r})")
        if fault := assertions.find_fault(function):
            raise OrchardError(f"{function.__name__} {fault}")
        title = name or function.__name__.strip("_").replace("_", "-")
        text = " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())
        code = getattr(inspect.unwrap(function), "__code__", None)
        origin = {"claims": code.co_filename if code else ""}
        return Claim(
            function,
            title,
            text,
            Given(given, Universe.of(universe, semi_binary)),
            str(source),
            expected,
            by_shape,
            margin,
            max_size=6 if networks == 1 else 5,
            origin=origin,
            networks=1 if networks == "cell" else networks,
            by_cell=networks == "cell",
            weigh=as_in_papers if weighted else None,
            credit=None if isinstance(source, str) else source,
        )

    return decorate if function is None else decorate(function)


def conjecture(
    text: str,
    *,
    given: str | Condition = "all",
    name: str | None = None,
    source: str | Credit = "",
    expected: Expected = "holds",
    semi_binary: bool = False,
    universe: str | None = None,
    statement: str = "",
) -> Claim:
    """A claim in one line, as for `orchard check`.

    Args:
        text: A statement of the language.
        given: The hypothesis, as a statement of the language or a function of a network.
        name: What reports call it: by default, its text.
        source: Where the statement is from, for the reports.
        expected: "holds", or "fails" for a claim that passes only when it is refuted.
        semi_binary: The same as `universe="semi-binary"`.
        universe: "binary" (the default), "semi-binary", "non-binary" or "semi-directed".
        statement: The claim in words.

    Returns:
        The claim, which `verify` and pytest can run.

    Raises:
        ExpressionError: If `text` or `given` is no statement. The message marks the place.

    Examples:
        >>> conjecture("reticulations < leaves", given="tree_child").name
        'reticulations < leaves'
    """
    expression = parse_statement(text)
    check_meaning(expression, kind := Universe.of(universe, semi_binary))
    line = Line(expression, kind)
    plain_text = str.__str__(str(expression))  # pytest takes no subclass of `str` for a name
    return Claim(
        line,
        name or plain_text,
        statement or plain_text,
        Given(given, kind),
        str(source),
        expected,
        by_shape=True,
        margin=line.margin if expression.is_inequality else None,
        origin={"check": str(expression)},
        credit=None if isinstance(source, str) else source,
    )
