"""From text to a syntax tree, within limits."""

import ast
import re
import warnings

from orchard_core.errors import LimitError, OrchardError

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
