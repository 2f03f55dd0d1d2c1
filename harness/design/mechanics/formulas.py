"""Formulas as a committee would write them: arithmetic only, and for all cases at once.

The syntax tree is walked here rather than by an evaluator library, so that a mistake can be pointed at.
"""

import ast
import operator
import re
from collections.abc import Callable, Collection, Iterator
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from sidesway.cases.reading.files import plain_spaces
from sidesway.models.errors import unknown_name
from sidesway.models.units import Array

MOST_CHARACTERS, MOST_TERMS = 500, 150
_OPERATORS: dict[type, Callable[..., Any]] = {
    **{ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power},
    **{ast.USub: np.negative, ast.UAdd: np.positive},
    **{ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge, ast.Eq: operator.eq},
}
FUNCTIONS: dict[str, tuple[Callable[..., Any], range]] = {
    "min": (lambda *values: reduce(np.minimum, values), range(2, 20)),
    "max": (lambda *values: reduce(np.maximum, values), range(2, 20)),
    **{name: (getattr(np, name), range(1, 2)) for name in ("sqrt", "exp", "log", "abs")},
    "clip": (lambda x, low, high: np.where(low <= high, np.clip(x, low, high), np.nan), range(3, 4)),
    "where": (np.where, range(3, 4)),
}
"""Each with the numbers of values that it takes."""
_COMMA_BETWEEN_DIGITS = re.compile(r"(?<![\w.])(\d+),(?=(\d+)(?![\d.]))")


def _spelt(text: str) -> str:
    """The formula on one line, without its comments and with plain operators."""
    return (
        plain_spaces(re.sub("#.*", "", text)).strip().translate(str.maketrans("×·−\n\r\t", "**-   ")).replace("^", "**")
    )


def _pointing(text: str, at: int, cause: str) -> ValueError:
    return ValueError(f"{cause}\n    {text}\n    {' ' * at}^")


def _fault(node: ast.AST) -> str:
    match node:
        case ast.Call(func=ast.Name(id=name), args=values, keywords=[]):
            if name not in FUNCTIONS:
                return unknown_name("function", name, FUNCTIONS)
            return "" if len(values) in FUNCTIONS[name][1] else f"{name} cannot take {len(values)} value(s)"
        case ast.Constant(value=value):
            return "" if type(value) in (int, float) and abs(value) < 1e100 else "is not a usable number"  # type: ignore[arg-type]
        case ast.BinOp(op=op) | ast.UnaryOp(op=op) | ast.Compare(ops=[op]) if type(op) in _OPERATORS:
            return ""
        case ast.Name() | ast.IfExp():
            return ""
    return f"only + - * / ^, one comparison at a time, and {', '.join(FUNCTIONS)} are allowed"


def _terms(node: ast.expr) -> list[ast.expr]:
    children = (
        node.args if isinstance(node, ast.Call) else [n for n in ast.iter_child_nodes(node) if isinstance(n, ast.expr)]
    )
    return [node, *(term for child in children for term in _terms(child))]


def _column(text: str, node: ast.expr) -> int:
    return len(text.encode()[: node.col_offset].decode())


def _tree(text: str) -> ast.expr:
    try:
        tree = ast.parse(text, mode="eval").body
        terms = _terms(tree)
    except SyntaxError as error:
        raise _pointing(text, max((error.offset or len(text) + 1) - 1, 0), f"is not a formula: {error.msg}") from None
    except (RecursionError, MemoryError, ValueError):
        raise ValueError("is not a formula, or is nested too deeply") from None
    if len(terms) > MOST_TERMS:
        raise ValueError(f"a formula may have at most {MOST_TERMS} terms")
    for term in terms:
        if cause := _fault(term):
            raise _pointing(text, _column(text, term), cause)
    return tree


def _is_formula(text: str) -> bool:
    try:
        _tree(text)
    except ValueError:
        return False
    return True


def _refuse_decimal_commas(text: str) -> None:
    """`clip(x,0,1)` can be read only one way, but `min(x, 0,9)` can be read two."""
    all_points = _COMMA_BETWEEN_DIGITS.sub(r"\1.", text)
    for comma in _COMMA_BETWEEN_DIGITS.finditer(text):
        if _is_formula(f"{text[: comma.end() - 1]}.{text[comma.end() :]}") or _is_formula(all_points):
            whole, rest = comma.groups()
            cause = (
                f"{whole},{rest} looks like a decimal comma; write {whole}.{rest}, or {whole}, {rest} for two values"
            )
            raise _pointing(text, comma.end() - 1, cause)


@lru_cache(maxsize=256)
def _parsed(text: str) -> ast.expr:
    if len(text := _spelt(text)) > MOST_CHARACTERS:
        raise ValueError(f"a formula may have at most {MOST_CHARACTERS} characters")
    _refuse_decimal_commas(text)
    return _tree(text)


def comparisons(text: str) -> Iterator[tuple[str, str, str]]:
    """Each comparison with its two sides.

    Two values that are added, divided or chosen between count too. They have "+", "/" or "min" in place of a text.
    """
    for term in _terms(_parsed(text)):
        if isinstance(term, ast.Compare):
            yield ast.unparse(term), ast.unparse(term.left), ast.unparse(term.comparators[0])
        elif isinstance(term, ast.BinOp) and isinstance(term.op, ast.Add | ast.Sub | ast.Div):
            yield "/" if isinstance(term.op, ast.Div) else "+", ast.unparse(term.left), ast.unparse(term.right)
        elif isinstance(term, ast.Call) and ast.unparse(term.func) in ("min", "max", "clip"):
            yield from (("min", ast.unparse(term.args[0]), ast.unparse(other)) for other in term.args[1:])


def names_in(text: str) -> set[str]:
    return {term.id for term in _terms(_parsed(text)) if isinstance(term, ast.Name)}


def check(text: str, names: Collection[str], elsewhere: Collection[str] = ()) -> str:
    """Raises ValueError, pointing at the mistake. `elsewhere` are the names that only other fields may use."""
    for term in _terms(_parsed(text)):
        if isinstance(term, ast.Name) and term.id not in names:
            cause = (
                f"{term.id} cannot be used in this field"
                if term.id in elsewhere
                else "unknown name 'm'; for the unit, write metre"
                if term.id == "m"
                else unknown_name("name", term.id, names)
            )
            raise _pointing(_spelt(text), _column(_spelt(text), term), cause)
    return text


def _value(node: Any, look_up: Callable[[str], Any]) -> Any:
    match node:
        case ast.Constant():
            return float(node.value)  # type: ignore[arg-type]
        case ast.Name():
            return 1.0 * look_up(node.id)
        case ast.IfExp():
            return np.where(*(_value(part, look_up) for part in (node.test, node.body, node.orelse)))
        case ast.Call(func=ast.Name(id=name)):
            return FUNCTIONS[name][0](*(_value(value, look_up) for value in node.args))
        case ast.Compare():
            return 1.0 * _OPERATORS[type(node.ops[0])](_value(node.left, look_up), _value(node.comparators[0], look_up))
        case ast.UnaryOp():
            return _OPERATORS[type(node.op)](_value(node.operand, look_up))
    return _OPERATORS[type(node.op)](_value(node.left, look_up), _value(node.right, look_up))


def evaluate(text: str, look_up: Callable[[str], Any]) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray(_value(_parsed(text), look_up), float)
