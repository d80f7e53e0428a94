"""Classes combined with `and`, `or` and `not`. The text is parsed, and never run as code."""

import ast
import re
import warnings
from collections.abc import Callable
from itertools import product

from orchard_core.classes import CLASSES
from orchard_core.errors import LimitError, OrchardError, unknown_name
from orchard_core.network import Network

MAX_LENGTH = 1000
MAX_DEPTH = 60
_HINTS = (
    (r"<=>|<->|\biff\b", "for 'A exactly when B' write '(A) == (B)'"),
    (r"=>|->|\bimplies\b", "for 'A implies B' write 'not (A) or (B)', or give A with --given"),
    (r"&&|\|\||!(?=\s*[a-z])", "join statements with 'and', 'or' and 'not'"),
    (r"(?<![<>=!])=(?!=)", "write == to compare"),
)


class ExpressionError(OrchardError):
    """An expression is malformed, or uses something outside its language."""


def parse_expression(text: str) -> ast.expr:
    """The syntax tree of a short expression, shallow enough to walk by recursion."""
    if len(text) > MAX_LENGTH:
        raise LimitError(
            f"the expression has {len(text):,} characters; the limit is {MAX_LENGTH:,}"
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(" ".join(text.split()), mode="eval").body
    except SyntaxError as error:
        place = f"column {error.offset}" if error.offset else "its end"
        cause = next((hint for sign, hint in _HINTS if re.search(sign, text)), error.msg)
        raise ExpressionError(f"cannot read {text!r} at {place}: {cause}") from None
    except (ValueError, RecursionError, MemoryError):
        raise ExpressionError(f"cannot read {text!r}: it is not an expression") from None
    layer: list[ast.AST] = [tree]
    for _ in range(MAX_DEPTH):
        layer = [child for node in layer for child in ast.iter_child_nodes(node)]
    if layer:
        raise LimitError(f"the expression is nested more than {MAX_DEPTH} deep")
    return tree


class NetworkClass:
    """A class of networks given as text. Call it on a network to test membership.

    >>> NetworkClass("tree or not orchard")(Network.from_newick("(a,b);"))
    True
    """

    def __init__(self, text: str) -> None:
        self._tree = parse_expression(text)
        names = set()
        for node in ast.walk(self._tree):
            if isinstance(node, ast.Name):
                if node.id not in CLASSES:
                    raise ExpressionError(unknown_name("class", node.id, CLASSES))
                names.add(node.id)
            elif isinstance(node, ast.expr) and not (
                isinstance(node, ast.BoolOp)
                or (isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not))
            ):
                raise ExpressionError(
                    f"{ast.unparse(node)!r} is not a class: combine names such as tree_child "
                    "with 'and', 'or' and 'not'"
                )
        self.names = frozenset(names - {"all"})

    def __call__(self, network: Network) -> bool:
        return self.holds(lambda name: CLASSES[name](network))

    def holds(self, member_of: Callable[[str], bool]) -> bool:
        """The truth of the expression, given that of each named class."""

        def truth(node: ast.expr) -> bool:
            if isinstance(node, ast.BoolOp):
                return (all if isinstance(node.op, ast.And) else any)(map(truth, node.values))
            if isinstance(node, ast.UnaryOp):
                return not truth(node.operand)
            assert isinstance(node, ast.Name)
            return node.id == "all" or member_of(node.id)

        return truth(self._tree)

    def implies(self, other: "NetworkClass | str") -> bool:
        """Whether this class lies in the other by logic alone.

        No theorem is assumed, not even that tree-child networks are orchard: those are under test.
        """
        wider = NetworkClass(str(other))
        names = sorted(self.names | wider.names)
        rows = (
            dict(zip(names, row, strict=True)) for row in product((False, True), repeat=len(names))
        )
        return all(wider.holds(row.__getitem__) for row in rows if self.holds(row.__getitem__))

    @property
    def required(self) -> list[str]:
        """The named classes that this one lies in by logic alone."""
        return [name for name in sorted(self.names) if self.implies(name)]

    def __str__(self) -> str:
        return ast.unparse(self._tree)

    def __repr__(self) -> str:
        return f"NetworkClass({str(self)!r})"
