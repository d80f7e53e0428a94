"""Makes each claim in a test module an ordinary test function, which pytest collects by itself.

pytest loads this in every project, so it imports nothing of ours until a project has a claim.
"""

import inspect
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from types import FunctionType
from typing import TYPE_CHECKING, Any
from zlib import crc32

import pytest

if TYPE_CHECKING:
    from orchard_properties.claims.claim import Claim
    from orchard_properties.claims.entries import Entry
    from orchard_properties.engines.budget import Budget

_BOUNDS = "min_leaves", "max_leaves", "min_reticulations", "max_reticulations"
_CLAIM = "orchard_claim"
"""The parameter by which a listed claim, or a gate's family, has its place in a node id."""


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("orchard", "claims about phylogenetic networks")
    group.addoption("--orchard-max-size", type=int, help="exhaust every size up to this")
    group.addoption("--orchard-examples", type=int, help="random cases for each claim")
    group.addoption(
        "--orchard-time", type=float, help="seconds for each claim, as in a nightly run"
    )
    group.addoption("--orchard-seed", type=int, help="the seed of the random cases")
    for bound in _BOUNDS:
        group.addoption(f"--orchard-{bound.replace('_', '-')}", type=int, help="of a random case")


def pytest_pycollect_makeitem(
    collector: pytest.Module | pytest.Class, name: str, obj: object
) -> list[pytest.Item] | None:
    """Each claim has a function of its own, so that it gets its own marks and fixtures alone."""
    if "orchard_properties.claims.claim" not in sys.modules:
        return None
    from orchard_core import OrchardError
    from orchard_properties.claims.entries import entries_in

    try:
        entries = _with_unique_ids(list(_parts(entries_in(collector.obj, name, obj))))
    except OrchardError as error:
        raise collector.CollectError(str(error)) from None
    items: list[pytest.Item] = []
    for entry in entries:
        test = _test_function(entry, name, collector)
        # pytest looks the function up by its name, which then goes back to being the claim's.
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(collector.obj, name, test)
            items += collector.ihook.pytest_pycollect_makeitem(
                collector=collector, name=name, obj=test
            )
    return items or None


@dataclass(frozen=True)
class _Id:
    text: str


@pytest.hookimpl(tryfirst=True)
def pytest_make_parametrize_id(val: object) -> str | None:
    """By any other way, pytest would escape the letters of a name that are not ASCII."""
    return val.text if isinstance(val, _Id) else None


def _parts(entries: Iterable["Entry"]) -> Iterator["Entry"]:
    for entry in entries:
        whole = entry.claim
        for claim in whole.parts(whole) if whole.parts else [whole]:
            family = claim.origin.get("family")
            if family and entry.id:
                yield entry._replace(claim=claim, id=f"{entry.id} [{family}]")
            else:
                yield entry._replace(claim=claim, id=entry.id or family)


def _with_unique_ids(entries: list["Entry"]) -> list["Entry"]:
    """Those that share an id are numbered."""
    uses = Counter(entry.id for entry in entries)
    unique = []
    for entry in entries:
        if uses[entry.id] > 1:
            numbered = (f"{entry.id}_{number}" for number in count())
            entry = entry._replace(id=next(text for text in numbered if text not in uses))
            uses[entry.id] = 1
        unique.append(entry)
    return unique


def _test_function(
    entry: "Entry", name: str, collector: pytest.Module | pytest.Class
) -> Callable[..., None]:
    """It asks pytest for the arguments of the claim's function that a run does not give."""
    claim, marks = entry.claim, list(entry.marks)
    in_class = isinstance(collector, pytest.Class)
    is_method = in_class and list(inspect.signature(claim.function).parameters)[:1] == ["self"]
    parametrized = _parametrized([*marks, *collector.iter_markers()])
    wanted = [
        parameter.name
        for parameter in claim._further_parameters(is_method)
        if parameter.default is parameter.empty or parameter.name in parametrized
    ]
    asked = dict.fromkeys([*wanted, "request"])
    if entry.id is not None:
        asked[_CLAIM] = None
        marks.insert(0, pytest.mark.parametrize(_CLAIM, [_Id(entry.id)]).mark)

    def check(instance: tuple[object, ...], arguments: dict[str, Any]) -> None:
        request, bound = arguments["request"], claim
        if is_method or wanted:
            given = {name: arguments[name] for name in wanted}
            bound = replace(claim, function=partial(claim.function, *instance * is_method, **given))
        if (
            bound is not claim
            or _is_set_up(request.node)
            or (in_class and "claims" in claim.origin)
        ):
            bound = _tied_to(request.node, bound)
        _check(bound, request)

    def body(*instance: object, **arguments: Any) -> None:
        __tracebackhide__ = True
        check(instance, arguments)

    # It belongs to the user's module: pytest reports its place, and reads the text of a `skipif`
    # in its globals.
    own = getattr(inspect.unwrap(claim.function), "__code__", None)
    line = own.co_firstlineno if own and own.co_filename == str(collector.path) else 1
    code = body.__code__.replace(co_filename=str(collector.path), co_firstlineno=line)
    test = FunctionType(code, vars(collector.module), name, closure=body.__closure__)
    test.__doc__ = claim.statement
    names = ["self", *asked] if in_class else list(asked)
    parameters = [inspect.Parameter(n, inspect.Parameter.POSITIONAL_OR_KEYWORD) for n in names]
    vars(test).update(__test__=True, __signature__=inspect.Signature(parameters), pytestmark=marks)
    return test


def _parametrized(marks: Iterable[pytest.Mark]) -> set[str]:
    names: set[str] = set()
    for mark in marks:
        if mark.name == "parametrize":
            given = mark.args[0] if mark.args else mark.kwargs.get("argnames", ())
            names.update(given.replace(",", " ").split() if isinstance(given, str) else given)
    return names


def _has_parameters(item: pytest.Function) -> bool:
    return hasattr(item, "callspec") and bool(item.callspec.params.keys() - {_CLAIM})


def _is_set_up(item: pytest.Function) -> bool:
    return _has_parameters(item) or item.get_closest_marker("usefixtures") is not None


def _tied_to(item: pytest.Function, claim: "Claim") -> "Claim":
    """Its counterexamples are this test's alone, and `orchard replay` sends the user back here."""
    if _has_parameters(item):
        claim = replace(claim, name=item.name, title="")
    return replace(claim, origin={**claim.origin, "test": item.nodeid})


class _Refutation(pytest.fail.Exception, AssertionError):  # type: ignore[misc, name-defined]
    """So that `xfail(raises=AssertionError)` tells a counterexample from a missing verdict."""


def _check(claim: "Claim", request: pytest.FixtureRequest) -> None:
    from orchard_core import OrchardError
    from orchard_notions.vocabulary.user_code import isolation
    from orchard_properties.engines.runner import verify
    from orchard_properties.sentences import results as wording

    try:
        with isolation():
            run = verify([_with_hypothesis_options(claim, request.config)], _budget(request.config))
    except OrchardError as error:
        raise pytest.fail.Exception(str(error), pytrace=False) from None
    if run.interrupted:
        raise KeyboardInterrupt
    (result,) = run.claims
    request.node.user_properties += [
        ("verdict", result.verdict),
        ("drawn_cases", result.drawn_cases),
        ("evidence", wording.evidence(result)),
    ]
    if result._skip is not None:
        pytest.skip(result._skip)
    if run.exit_status:
        if result.counterexample and "test" in claim.origin:  # only this test can replay it
            result.counterexample = replace(result.counterexample, path=None)
        failure: Any = _Refutation if result.counterexample else pytest.fail.Exception
        raise failure(wording.details(result), pytrace=False)


def _budget(config: pytest.Config) -> "Budget":
    from orchard_properties.defaults import STORE
    from orchard_properties.engines.budget import Budget

    options = {"seconds": "time"} | {x: x for x in ("max_size", "examples", "seed", *_BOUNDS)}
    values = {field: config.getoption(f"orchard_{option}") for field, option in options.items()}
    given = {field: value for field, value in values.items() if value is not None}
    return Budget(jobs=1, store=config.rootpath / STORE, **given)


def _with_hypothesis_options(claim: "Claim", config: pytest.Config) -> "Claim":
    """`--hypothesis-seed` and `--hypothesis-profile` apply to the cases that it draws."""
    from hypothesis import settings

    from orchard_properties.engines.plans import SEARCH
    from orchard_properties.engines.stages.drawn import Drawn

    seed, profile = (config.getoption(f"hypothesis_{x}", None) for x in ("seed", "profile"))
    if seed is not None:  # which may be any text
        seed = int(seed) if seed.isdecimal() else crc32(seed.encode())
    drawn = Drawn(seed, settings.get_profile(profile) if profile else None)
    plan = [drawn if isinstance(stage, Drawn) else stage for stage in claim.plan or SEARCH]
    return replace(claim, plan=plan)
