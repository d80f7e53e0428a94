"""A claim's compiled form: a statement over the kernel's twins that stands in front of it."""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any

from orchard_notions.language.expressions import Expression


class Screened:
    """A function that passes on every shape of which the screen is true.

    So a search need call it only on the others, and it still confirms every counterexample. If the
    screen is `exact`, the function must fail on those.
    """

    def __init__(self, function: Callable[..., Any], screen: Expression, exact: bool) -> None:
        update_wrapper(self, function)
        self.function, self.screen, self.exact = function, screen, exact

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.function(*arguments, **keywords)


def screened(twin: str, *, exact: bool = True) -> Callable[[Callable[..., Any]], Screened]:
    """For a built-in claim: the name of a twin that is a class, perhaps after `not`."""
    return lambda function: Screened(function, Expression(twin, twin.split()[-1:], ()), exact)
