"""One-line conjectures and formulas: Python's syntax, exact arithmetic, and a whitelist.

An expression is parsed and then interpreted here. It never reaches `eval`.
"""

import ast
import math
import operator
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any, cast

from orchard_core import LimitError
from orchard_core.errors import unknown_name
from orchard_notions.language.parsing import ExpressionError, parse_expression
from orchard_notions.language.slips import find_slip, is_constant

Number = int | Fraction
Values = Mapping[str, Number]

MAX_BITS = 100_000
_NEAR = 2.0**-20
"""How far `a <= b` is from false when a = b."""


def _check_size(bits: Number) -> None:
    if bits > MAX_BITS:
        raise LimitError(f"a number would have more than {MAX_BITS:,} bits, which is the limit")


def _bits(x: Number) -> int:
    return max(x.numerator.bit_length(), x.denominator.bit_length())


def _whole(x: Number) -> int:
    if x.denominator != 1:
        raise ArithmeticError("a whole number is needed")
    return x.numerator


def _power(base: Number, exponent: Number) -> Number:
    _check_size(abs(_whole(exponent)) * (_bits(base) - 1))
    return Fraction(base) ** _whole(exponent)


def _shift(x: Number, places: Number) -> int:
    _check_size(places)
    return _whole(x) << _whole(places)


def _factorial(x: Number) -> int:
    _check_size(x * (_bits(x) - 2))
    return math.factorial(_whole(x))


def _double_factorial(x: Number) -> int:
    _check_size(x * (_bits(x) - 2) // 2)
    return math.prod(range(_whole(x), 0, -2))


def _binomial(n: Number, k: Number) -> int:
    _check_size(min(k, n - k) * _bits(n) // 8)
    return math.comb(_whole(n), _whole(k)) if k >= 0 else 0


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: Fraction,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: _power,
    ast.LShift: _shift,
    ast.RShift: lambda x, y: _whole(x) >> _whole(y),
    ast.BitAnd: lambda x, y: _whole(x) & _whole(y),
    ast.BitOr: lambda x, y: _whole(x) | _whole(y),
    ast.BitXor: lambda x, y: bool(x) != bool(y),
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Not: operator.not_,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda x, options: x in options,
    ast.NotIn: lambda x, options: x not in options,
}
FUNCTIONS: dict[
    str, tuple[Callable[..., Number], int]
] = {  # with the number of arguments; 0 is any
    "abs": (abs, 1),
    "floor": (math.floor, 1),
    "ceil": (math.ceil, 1),
    "min": (lambda *xs: min(xs), 0),
    "max": (lambda *xs: max(xs), 0),
    "factorial": (_factorial, 1),
    "double_factorial": (_double_factorial, 1),
    "binomial": (_binomial, 2),
}


class Expression:
    """An expression over some named truth values and numbers."""

    def __init__(self, text: str, truths: Collection[str], numbers: Collection[str]) -> None:
        self._tree = parse_expression(text)
        self._truths, self._numbers = tuple(truths), tuple(numbers)
        self.names: set[str] = set()
        self.is_statement = self._check(self._tree)
        """Whether it is true or false, rather than a number."""
        if slip := find_slip(self._tree, self._check):
            raise ExpressionError(slip)

    def __str__(self) -> str:
        return ast.unparse(self._tree)

    @property
    def is_inequality(self) -> bool:
        return any(
            isinstance(n, ast.Lt | ast.LtE | ast.Gt | ast.GtE | ast.NotEq)
            for n in ast.walk(self._tree)
        )

    def conjuncts(self) -> list["Expression"]:
        """The parts that `and` joins at the top."""
        if not (isinstance(self._tree, ast.BoolOp) and isinstance(self._tree.op, ast.And)):
            return [self]
        parts = (Expression(ast.unparse(n), self._truths, self._numbers) for n in self._tree.values)
        return [conjunct for part in parts for conjunct in part.conjuncts()]

    def value(self, values: Values) -> Number:
        return cast(Number, _value(self._tree, values))

    def distance(self, values: Values, truth: bool) -> float:
        """How far it is from having this truth value: 0 if it has it. This steers the search."""
        return _distance(self._tree, values, truth)

    def _check(self, node: ast.expr) -> bool:
        """Refuse all that is not in the language. Gives whether the node is a truth value."""
        truth = False
        match node:
            case ast.Name(name):
                if name not in (*self._truths, *self._numbers):
                    raise ExpressionError(
                        unknown_name("name", name, [*self._numbers, *self._truths])
                    )
                self.names.add(name)
                return name in self._truths
            case ast.Constant(int(value) | float(value)) if abs(value) != math.inf:
                return isinstance(value, bool)
            case ast.BoolOp(_, operands):
                truth = sum(map(self._check, operands)) > 0
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                self._check(operand)
                truth = isinstance(op, ast.Not)
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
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
                _value(node, {})
            except (ArithmeticError, LimitError) as error:
                raise ExpressionError(f"in {ast.unparse(node)!r}: {error}") from None
        return truth


def _value(node: ast.expr, values: Values) -> Any:
    match node:
        case ast.Name(name):
            return values[name]
        case ast.Constant(value):
            return Fraction(repr(value)) if isinstance(value, float) else value
        case ast.BoolOp(op, operands):
            for operand in operands:
                if bool(result := _value(operand, values)) != isinstance(op, ast.And):
                    break
            return result
        case ast.Compare(left, ops, rest):
            sides = pairwise(_value(n, values) for n in (left, *rest))
            return all(_OPERATORS[type(op)](*pair) for op, pair in zip(ops, sides, strict=True))
        case ast.IfExp(test, body, otherwise):
            return _value(body if _value(test, values) else otherwise, values)
        case ast.Tuple(items) | ast.List(items) | ast.Set(items):
            return [_value(item, values) for item in items]
        case ast.UnaryOp(unary, operand):
            return _OPERATORS[type(unary)](_value(operand, values))
        case ast.BinOp(left, binary, right):
            return _applied(_OPERATORS[type(binary)], _value(left, values), _value(right, values))
        case _:
            assert isinstance(node, ast.Call)
            assert isinstance(node.func, ast.Name)
            return _applied(FUNCTIONS[node.func.id][0], *(_value(n, values) for n in node.args))


def _applied(function: Callable[..., Number], *arguments: Number) -> Number:
    try:
        result = function(*arguments)
    except ZeroDivisionError:
        raise ArithmeticError("division by zero") from None
    except LimitError:
        raise
    except ValueError as error:
        raise ArithmeticError(error) from None
    _check_size(_bits(result))
    return result


def _distance(node: ast.expr, values: Values, truth: bool) -> float:
    try:
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return _distance(operand, values, not truth)
            case ast.BoolOp(op, operands):
                parts = [_distance(operand, values, truth) for operand in operands]
                return sum(parts) if isinstance(op, ast.And) == truth else min(parts)
            case ast.Compare(left, ops, rest) if not isinstance(ops[0], ast.In | ast.NotIn):
                sides = pairwise(_value(n, values) for n in (left, *rest))
                parts = [
                    0.0
                    if _OPERATORS[type(op)](a, b) == truth
                    else float(min(abs(a - b), 10**300)) or _NEAR
                    for op, (a, b) in zip(ops, sides, strict=True)
                ]
                return sum(parts) if truth else min(parts)
            case ast.IfExp(test, body, otherwise):
                return _distance(body if _value(test, values) else otherwise, values, truth)
            case _:
                return float(bool(_value(node, values)) != truth)
    except (ArithmeticError, LimitError):  # in a part that `and` or `or` would have skipped
        return 1.0
