"""An expression: checking that it is in the language, its value, and how far it is from one."""

import ast
import math
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any, cast

from orchard_core import LimitError
from orchard_core.errors import unknown_name
from orchard_notions.language.arithmetic import FUNCTIONS, OPERATORS, Number, applied
from orchard_notions.language.parsing import ExpressionError, parse_expression
from orchard_notions.language.slips import find_slip, is_constant

Values = Mapping[str, Any]

_NEAR = 2.0**-20
"""How far `a <= b` is from false when a = b."""


class Expression:
    """An expression over some named truth values and numbers.

    With `counts`, it may call `count(n, r)` and `count(n, r, CLASS)`. Its values then have a
    function under "count", which gets the class as text.
    """

    def __init__(
        self, text: str, truths: Collection[str], numbers: Collection[str], counts: bool = False
    ) -> None:
        self.tree = parse_expression(text)
        self._text = ast.unparse(self.tree)
        self._truths, self._numbers, self._counts = tuple(truths), tuple(numbers), counts
        self.names: set[str] = set()
        self.is_statement = self._check(self.tree)
        """Whether it is true or false, rather than a number."""
        if slip := find_slip(self.tree, self._check):
            raise ExpressionError(slip)

    def __str__(self) -> str:
        return self._text

    @property
    def is_inequality(self) -> bool:
        return any(
            isinstance(n, ast.Lt | ast.LtE | ast.Gt | ast.GtE | ast.NotEq)
            for n in ast.walk(self.tree)
        )

    def conjuncts(self) -> list["Expression"]:
        """The parts that `and` joins at the top."""
        if not (isinstance(self.tree, ast.BoolOp) and isinstance(self.tree.op, ast.And)):
            return [self]
        parts = (Expression(ast.unparse(n), self._truths, self._numbers) for n in self.tree.values)
        return [conjunct for part in parts for conjunct in part.conjuncts()]

    def value(self, values: Values) -> Number:
        return cast(Number, evaluate(self.tree, values))

    def settled(self, values: Values) -> bool | None:
        """Its truth, if these values of only some of its names are enough to tell."""

        def truth(atom: ast.expr) -> bool | None:
            try:
                return bool(evaluate(atom, values))
            except (KeyError, ArithmeticError, LimitError):  # an error shows on the network
                return None

        try:
            return bool(evaluate(self.tree, values))
        except KeyError:
            return kleene(self.tree, truth)
        except (ArithmeticError, LimitError):
            return None

    def distance(self, values: Values, truth: bool) -> float:
        """How far it is from having this truth value: 0 if it has it. This steers the search."""
        return _distance(self.tree, values, truth)

    def _check(self, node: ast.expr) -> bool:
        """Refuse all that is not in the language. Gives whether the node is a truth value."""
        truth = False
        match node:
            case ast.Name(name):
                if name not in (*self._truths, *self._numbers):
                    raise ExpressionError(
                        unknown_name("name", name, [*self._truths, *self._numbers])
                    )
                self.names.add(name)
                return name in self._truths
            case ast.Constant(int(value) | float(value)) if abs(value) != math.inf:
                return isinstance(value, bool)
            case ast.BoolOp(_, operands):
                truth = sum(map(self._check, operands)) > 0
            case ast.UnaryOp(op, operand) if type(op) in OPERATORS:
                self._check(operand)
                truth = isinstance(op, ast.Not)
            case ast.BinOp(left, op, right) if type(op) in OPERATORS:
                truth = (
                    self._check(left)
                    & self._check(right)
                    & isinstance(op, ast.BitAnd | ast.BitOr | ast.BitXor)
                )
                if isinstance(op, ast.BitXor) and not truth:
                    raise ExpressionError(f"in {ast.unparse(node)!r}, write ** for a power, not ^")
            case ast.Compare(
                left,
                [ast.In() | ast.NotIn()],
                [ast.Tuple(items) | ast.List(items) | ast.Set(items)],
            ):
                truth = bool([self._check(operand) for operand in (left, *items)])
            case ast.Compare(left, ops, rest) if not any(
                isinstance(op, ast.In | ast.NotIn | ast.Is | ast.IsNot) for op in ops
            ):
                truth = bool([self._check(operand) for operand in (left, *rest)])
            case ast.IfExp(test, body, otherwise):
                self._check(test)
                truth = self._check(body) & self._check(otherwise)
            case ast.Call(ast.Name("count"), [n, r, *rest], []) if self._counts and len(rest) < 2:
                self._check(n)
                self._check(r)
                if rest and not isinstance(rest[0], ast.Constant):
                    node.args[2] = ast.Constant(ast.unparse(rest[0]))
            case ast.Call(ast.Name("always"), [statement], []) if self._truths:
                if not (truth := self._check(statement)):
                    raise ExpressionError(f"in {ast.unparse(node)!r}, always takes a statement")
            case ast.Call(ast.Name(name), arguments, []):
                if name not in FUNCTIONS:
                    raise ExpressionError(unknown_name("function", name, FUNCTIONS))
                if len(arguments) != (FUNCTIONS[name][1] or len(arguments) or 1):
                    raise ExpressionError(
                        f"{ast.unparse(node)!r} has the wrong number of arguments"
                    )
                for argument in arguments:
                    self._check(argument)
            case _:
                raise ExpressionError(
                    f"{ast.unparse(node)!r} at column {node.col_offset + 1} is not allowed"
                )
        if is_constant(node):
            try:
                evaluate(node, {})
            except (ArithmeticError, LimitError) as error:
                raise ExpressionError(f"in {ast.unparse(node)!r}: {error}") from None
        return truth


def evaluate(node: ast.expr, values: Values) -> Any:
    match node:
        case ast.Name(name):
            return values[name]
        case ast.Constant(value):
            return Fraction(repr(value)) if isinstance(value, float) else value
        case ast.BoolOp(op, operands):
            for operand in operands:
                if bool(result := evaluate(operand, values)) != isinstance(op, ast.And):
                    break
            return result
        case ast.Compare(left, ops, rest):
            sides = pairwise(evaluate(n, values) for n in (left, *rest))
            return all(OPERATORS[type(op)](*pair) for op, pair in zip(ops, sides, strict=True))
        case ast.IfExp(test, body, otherwise):
            return evaluate(body if evaluate(test, values) else otherwise, values)
        case ast.Tuple(items) | ast.List(items) | ast.Set(items):
            return [evaluate(item, values) for item in items]
        case ast.UnaryOp(unary, operand):
            return OPERATORS[type(unary)](evaluate(operand, values))
        case ast.BinOp(left, binary, right):
            return applied(OPERATORS[type(binary)], evaluate(left, values), evaluate(right, values))
        case ast.Call(ast.Name("always"), [statement]):
            return values["always"](statement)
        case ast.Call(ast.Name("count"), arguments):
            return values["count"](*(evaluate(n, values) for n in arguments))
        case _:
            assert isinstance(node, ast.Call)
            assert isinstance(node.func, ast.Name)
            return applied(FUNCTIONS[node.func.id][0], *(evaluate(n, values) for n in node.args))


def kleene(node: ast.expr, truth: Callable[[ast.expr], bool | None]) -> bool | None:
    """`and`, `or` and `not` over atoms that may be unknown, which is None."""
    match node:
        case ast.UnaryOp(ast.Not(), operand):
            known = kleene(operand, truth)
            return None if known is None else not known
        case ast.BoolOp(op, operands):
            decisive = isinstance(op, ast.Or)
            parts = [kleene(operand, truth) for operand in operands]
            return decisive if decisive in parts else None if None in parts else not decisive
    return truth(node)


def _distance(node: ast.expr, values: Values, truth: bool) -> float:
    try:
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return _distance(operand, values, not truth)
            case ast.BoolOp(op, operands):
                parts = [_distance(operand, values, truth) for operand in operands]
                return sum(parts) if isinstance(op, ast.And) == truth else min(parts)
            case ast.Compare(left, ops, rest) if not isinstance(ops[0], ast.In | ast.NotIn):
                sides = pairwise(evaluate(n, values) for n in (left, *rest))
                parts = [
                    0.0
                    if OPERATORS[type(op)](a, b) == truth
                    else float(min(abs(a - b), 10**300)) or _NEAR
                    for op, (a, b) in zip(ops, sides, strict=True)
                ]
                return sum(parts) if truth else min(parts)
            case ast.IfExp(test, body, otherwise):
                return _distance(body if evaluate(test, values) else otherwise, values, truth)
            case _:
                return float(bool(evaluate(node, values)) != truth)
    except (ArithmeticError, LimitError):  # in a part that `and` or `or` would have skipped
        return 1.0
