"""Evaluates the arithmetic and the conditions on columns that `calculate` and `where` hold.

Python's parser reads a formula, but nothing is ever compiled or run. The tree is walked here, and only numbers, texts,
columns, a few operators and a few functions have a meaning. Every value is an array with an element for each record.
A condition is 1 or 0. A blank is nan, and so is whatever depends on one.
"""

import ast
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Protocol

import numpy as np

from fuzzygen.support.arrays import Floats
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.cells.column import Column, label_codes
from fuzzygen.tables.cells.grid import text_of

_MOST_CHARACTERS = 1000
_TOKEN = re.compile(r"""\[[^\]]+\]|"[^"]*"|'[^']*'|\d[\d.]*(?:[eE][-+]?\d+)?|[^\W\d]\w*(?:\s*\()?|<>|[<>=!]=|=""")
_LOGICAL_WORDS = ("and", "or", "not")

_ARITHMETIC: dict[type, Callable[..., Floats]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
}
_COMPARISONS: dict[type, Callable[..., Floats]] = {
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
}
_DECIMALS = 9  # rounding to these first keeps 3.0000000000000004 from being rounded up to 4
_LARGEST_CONSTANT = 1e300  # a whole number may be too long to become a float


def _ceil(numbers: Floats) -> Floats:
    return np.ceil(np.round(numbers, _DECIMALS))


def _floor(numbers: Floats) -> Floats:
    return np.floor(np.round(numbers, _DECIMALS))


def _round(numbers: Floats) -> Floats:
    """Round halves away from zero, as a spreadsheet does."""
    return np.copysign(np.floor(np.abs(numbers) + 0.5), numbers)


_UNARY_FUNCTIONS: dict[str, Callable[[Floats], Floats]] = {
    "abs": np.abs,
    "ceil": _ceil,
    "floor": _floor,
    "round": _round,
}
_VARIADIC_FUNCTIONS: dict[str, Callable[[Floats, Floats], Floats]] = {"min": np.minimum, "max": np.maximum}
_GRAMMAR = (
    "A formula may hold numbers, texts in quotes, columns such as Weight or [Unit price], + - * / &, comparisons, "
    f"and, or, not, and the functions {format_list([*_VARIADIC_FUNCTIONS, *_UNARY_FUNCTIONS, 'if'])}."
)


class FormulaError(ValueError):
    """A formula cannot be understood. The message ends a sentence that starts with the formula."""


class FormulaColumns(Protocol):
    """A formula gets the columns that it names from an object with these methods."""

    def cells(self, name: str) -> Column:
        """Return a column as it was typed."""

    def numbers(self, name: str) -> Floats:
        """Return a column's checked numbers."""

    def anchor(self) -> Column:
        """Return any column, whose places the results will take."""


@dataclass(frozen=True)
class Formula:
    """A formula is parsed once, and can then be evaluated on the columns of any sheet."""

    text: str
    tree: ast.expr
    names: tuple[str, ...]  # of the columns. In the tree, the first is `_0`.

    @classmethod
    def parse(cls, text: str) -> "Formula":
        """Return the formula that a text spells, or raise `FormulaError`."""
        if len(text) > _MOST_CHARACTERS:
            raise FormulaError(f"is longer than {_MOST_CHARACTERS} characters. Shorten it.")
        names: list[str] = []
        source = _TOKEN.sub(lambda token: _in_python(token[0], names), " ".join(text.split()))
        try:
            tree = ast.parse(source, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            raise FormulaError(f"is not a formula. Put [brackets] round a heading with spaces. {_GRAMMAR}") from error
        return cls(text, tree, tuple(names))

    def numbers(self, columns: FormulaColumns) -> Floats:
        """Return the formula's number for each record."""
        with np.errstate(all="ignore"):
            return _Evaluator(self, columns).numbers(self.tree)

    def cells(self, columns: FormulaColumns) -> Column:
        """Return the formula's text for each record."""
        with np.errstate(all="ignore"):
            return _Evaluator(self, columns).cells(self.tree)


def _in_python(token: str, names: list[str]) -> str:
    """Spell one token as Python's parser wants it. A column's name is added to `names`."""
    word = token.removesuffix("(").strip().lower()
    if token in ("=", "<>"):
        return "==" if token == "=" else "!="
    if token[0] in "\"'":
        return repr(token[1:-1])
    if word in _LOGICAL_WORDS:
        return token.lower()
    if token.endswith("("):
        return f"call_{word}("
    if token[0] == "[" or token[0].isalpha() or token[0] == "_":
        names.append(token.removeprefix("[").removesuffix("]"))
        return f"_{len(names) - 1} "
    return token


@dataclass(frozen=True)
class _Evaluator:
    """An evaluator walks the tree of one formula, over the columns of one sheet."""

    formula: Formula
    columns: FormulaColumns

    def _name(self, node: ast.Name) -> str:
        return self.formula.names[int(node.id.removeprefix("_"))]

    def numbers(self, node: ast.expr) -> Floats:
        """Return a node's number for each record."""
        match node:
            case ast.Constant(value=int() | float() as number):
                return np.full(len(self.columns.anchor()), float(min(number, _LARGEST_CONSTANT)))
            case ast.Name(id=name) if re.fullmatch(r"_\d+", name):
                return self.columns.numbers(self._name(node))
            case ast.UnaryOp(op=ast.USub()):
                return -self.numbers(node.operand)
            case ast.BinOp() if type(node.op) in _ARITHMETIC:
                return _ARITHMETIC[type(node.op)](self.numbers(node.left), self.numbers(node.right))
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return self._called(name.removeprefix("call_"), node.args)
        return self._condition(node)

    def _condition(self, node: ast.expr) -> Floats:
        """Return 1, 0 or nan for each record, or raise `FormulaError` if the node is no condition."""
        match node:
            case ast.UnaryOp(op=ast.Not()):
                return 1 - self._truth(node.operand)
            case ast.BoolOp():
                deciding_value = 1.0 if isinstance(node.op, ast.Or) else 0.0
                return _decided([self._truth(part) for part in node.values], by=deciding_value)
            case ast.Compare():
                sides = [node.left, *node.comparators]
                links = zip(node.ops, sides, sides[1:], strict=False)  # a < b < c means a < b and b < c
                return _decided([self._compared(operator, left, right) for operator, left, right in links], by=0)
        raise FormulaError(f"has a part that is not a number or a condition. {_GRAMMAR}")

    def cells(self, node: ast.expr) -> Column:
        """Return a node's cell for each record, which may be a text."""
        anchor = self.columns.anchor()
        match node:
            case ast.Constant(value=str() as text):
                return anchor.constant(text)
            case ast.Name(id=name) if re.fullmatch(r"_\d+", name):
                return self.columns.cells(self._name(node))
            case ast.BinOp(op=ast.BitAnd()):
                return _concatenated(self.cells(node.left), self.cells(node.right))
            case ast.Call(func=ast.Name(id="call_if"), args=[condition, when_true, when_false]):
                return _chosen(self._truth(condition), self.cells(when_true), self.cells(when_false))
        return anchor.with_numbers(self.numbers(node))

    def _truth(self, node: ast.expr) -> Floats:
        """Return 1 where a node's number is not 0, and 0 where it is. A blank stays nan."""
        return np.abs(np.sign(self.numbers(node)))

    def _is_text(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Name):
            return node.id.startswith("_") and not self.columns.cells(self._name(node)).is_numeric
        is_quoted = isinstance(node, ast.Constant) and isinstance(node.value, str)
        return is_quoted or (isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitAnd))

    def _compared(self, operator: ast.cmpop, left: ast.expr, right: ast.expr) -> Floats:
        if type(operator) not in _COMPARISONS:
            raise FormulaError(f"has a comparison that is not known. {_GRAMMAR}")
        compare = _COMPARISONS[type(operator)]
        if isinstance(operator, ast.Eq | ast.NotEq) and (self._is_text(left) or self._is_text(right)):
            codes = label_codes([self.cells(left), self.cells(right)])
            return compare(*np.split(codes, 2)).astype(np.float64)
        first = self.numbers(left)
        second = self.numbers(right)
        return np.where(np.isnan(first) | np.isnan(second), np.nan, compare(first, second))

    def _called(self, name: str, arguments: list[ast.expr]) -> Floats:
        if name in _UNARY_FUNCTIONS and len(arguments) == 1:
            return _UNARY_FUNCTIONS[name](self.numbers(arguments[0]))
        if name in _VARIADIC_FUNCTIONS and len(arguments) > 1:
            return reduce(_VARIADIC_FUNCTIONS[name], map(self.numbers, arguments))
        if name == "if" and len(arguments) == 3:
            holds = self._truth(arguments[0])
            return np.select([holds == 1, holds == 0], [self.numbers(part) for part in arguments[1:]], np.nan)
        raise FormulaError(f"calls {quoted(name)}, which is unknown or has the wrong number of values. {_GRAMMAR}")


def _decided(conditions: list[Floats], by: float) -> Floats:
    """Return "or" if `by` is 1, and "and" if it is 0. One deciding condition outweighs any that are unknown."""
    stacked = np.array(conditions)
    undecided = np.where(np.isnan(stacked).any(axis=0), np.nan, 1 - by)
    return np.where((stacked == by).any(axis=0), by, undecided)


def _concatenated(left: Column, right: Column) -> Column:
    """Join the texts of two columns. Spaces at their ends are kept, as `Carrier & " " & Service` needs."""

    def parts(column: Column) -> list[str]:
        texts = [cell if isinstance(cell, str) else text_of(cell) for cell in column.cells]
        return [texts[code] for code in column.codes.tolist()]

    return left.with_cells(map(str.__add__, parts(left), parts(right)))


def _chosen(holds: Floats, when_true: Column, when_false: Column) -> Column:
    """Return the cell of one column or the other for each record, or a blank where the condition is unknown."""
    cells = [*when_true.cells, *when_false.cells, ""]
    codes = np.select(
        [holds == 1, holds == 0], [when_true.codes, when_false.codes + len(when_true.cells)], len(cells) - 1
    )
    return when_true.with_cells(cells[code] for code in codes.tolist())
