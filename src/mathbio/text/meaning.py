"""Turn a parsed tree into SymPy, refusing what would be undefined or take for ever."""

import math
import operator
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from typing import Any, NoReturn

import sympy as sp

from mathbio import limits
from mathbio.errors import EquationError, LimitError
from mathbio.text.grammar import Node, Parser

_FUNCTIONS: dict[str, Callable[..., sp.Expr]] = {
    "ln": sp.log, "log10": lambda x: sp.log(x, 10), "log2": lambda x: sp.log(x, 2),
    "abs": sp.Abs, "arcsin": sp.asin, "arccos": sp.acos, "arctan": sp.atan,
}  # fmt: skip
_RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "=": sp.Eq, "≠": sp.Ne}
_SIGNS: dict[str, Callable[[sp.Expr], sp.Expr]] = {"-": operator.neg, "/": lambda x: 1 / x}


class Meaning:
    """Gives trees their meaning. With `delays`, N(t - T) becomes the SymPy function call."""

    def __init__(self, parser: Parser, *, delays: bool = False, steps: bool = False) -> None:
        self.parser, self.delays, self.steps = parser, delays, steps

    def fail(self, problem: str, node: Node) -> NoReturn:
        raise EquationError(problem, self.parser.text, node.position)

    def anything(self, node: Node) -> Any:
        """An expression, a condition, a tuple or a matrix."""
        if node.kind == "group":
            return self.anything(node.parts[0])
        if node.kind in ("comparison", "and", "or"):
            return self.condition(node)
        if node.kind == "list" and all(row.kind == "list" for row in node.parts):
            if len({len(row.parts) for row in node.parts}) > 1:
                self.fail("The rows of this matrix differ in length.", node)
            rows = [[self.expression(entry) for entry in row.parts] for row in node.parts]
            return sp.ImmutableMatrix(rows)
        if node.kind in ("tuple", "list"):
            return sp.Tuple(*map(self.anything, node.parts))
        return self.expression(node)

    def condition(self, node: Node) -> Any:
        if node.kind == "group":
            return self.condition(node.parts[0])
        if node.kind in ("and", "or"):
            return (sp.And if node.kind == "and" else sp.Or)(*map(self.condition, node.parts))
        if node.kind != "comparison":
            self.fail("Expected a comparison, such as N <= 0.", node)
        sides = [self.expression(part) for part in node.parts]
        links = zip(node.signs[1:], sides, sides[1:], strict=False)
        return sp.And(*(_RELATIONS[sign](left, right) for sign, left, right in links))

    def expression(self, node: Node) -> sp.Expr:
        value = self._build(node)
        if node.kind in ("name", "group"):
            return value
        if value.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
            self.fail("This is undefined: it divides by zero or takes the log of zero.", node)
        for number in value.atoms(sp.Rational):
            _limit_digits(math.log10(max(abs(number.p), number.q)))
        for power in value.atoms(sp.Pow):
            _limit_exponent(power.exp)
        if value.is_number:
            number = complex(value)
            if number.imag:
                self.fail("This is not a real number.", node)
            if not math.isfinite(number.real):
                raise LimitError("A number in the text is beyond the largest, about 1.8e308.")
        return value

    def _build(self, node: Node) -> sp.Expr:
        match node.kind:
            case "number":
                _limit_digits(len(node.text))
                _limit_digits(abs(int(node.text.lower().partition("e")[2] or 0)))
                return sp.Rational(Fraction(node.text))
            case "name":
                return self.name(node)
            case "group":
                return self.expression(node.parts[0])
            case "negative":
                return -self.expression(node.parts[0])
            case "sum" | "product":
                parts = map(self.expression, node.parts)
                signed = (
                    _SIGNS.get(sign, operator.pos)(part)
                    for sign, part in zip(node.signs, parts, strict=True)
                )
                return (sp.Add if node.kind == "sum" else sp.Mul)(*signed)
            case "power":
                return self._power(*map(self.expression, node.parts))
            case "call":
                return self._call(node)
            case "timed" | "indexed":
                return self._state_at(node)
            case "tuple":
                self.fail("Expected one expression here. Decimals take a point, not a comma.", node)
            case "list":
                self.fail("Use round brackets for grouping.", node)
            case "infinity":
                self.fail("Expected a finite value here.", node)
        self.fail("Expected an expression here, not a comparison.", node)

    def name(self, node: Node) -> sp.Expr:
        return sp.pi if node.text == "pi" else sp.Symbol(node.text)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        _limit_exponent(exponent)
        return base ** (exponent if base.as_coeff_Mul()[0] == 1 else manageable(exponent))

    def _call(self, node: Node) -> sp.Expr:
        name, arguments = node.text, [self.expression(part) for part in node.parts]
        if name in ("min", "max"):
            if len(arguments) < 2:
                self.fail(f"{name} needs two or more values, separated by commas.", node)
            # Left to itself, SymPy spends seconds comparing every pair of arguments.
            numbers = all(argument.is_number for argument in arguments)
            return (sp.Min if name == "min" else sp.Max)(*arguments, evaluate=numbers)
        if len(arguments) > 1:
            self.fail(f"{name} takes one value. Decimals take a point, not a comma.", node)
        if name == "exp":  # SymPy rewrites exp(n*ln(x)) as the power x^n.
            terms = [term.as_coeff_Mul() for term in sp.Add.make_args(arguments[0])]
            for index, (power, rest) in enumerate(terms):
                if rest.has(sp.log):
                    _limit_exponent(power)
                    terms[index] = manageable(power), rest
            arguments = [sp.Add(*(power * rest for power, rest in terms))]
        return (_FUNCTIONS.get(name) or getattr(sp, name))(arguments[0])

    def _state_at(self, node: Node) -> sp.Expr:
        name, time = node.text, sp.Symbol(self.parser.time)
        if node.kind == "indexed" and not self.steps:
            self.fail(f"{name}[...] is for maps. Use round brackets for grouping.", node)
        if len(node.parts) > 1:
            self.fail(f"{name} is taken at one time, without commas.", node)
        lag = time - self.expression(node.parts[0])
        if lag == 0:
            return sp.Symbol(name)
        if self.steps:
            self.fail(
                f"A map may use only the present generation, {name}[{time}]. Keep an earlier one "
                f"in a second state, as in M' = {name}. For a product, write {name}*(...).",
                node,
            )
        if not self.delays:
            self.fail(f"A delayed value needs mb.DDE. For a product, write {name}*(...).", node)
        if {str(symbol) for symbol in lag.free_symbols} & {str(time), *self.parser.states}:
            self.fail("A delay must be constant: it cannot depend on time or on a state.", node)
        if lag.is_number and lag < 0:
            self.fail(f"A delay looks back in time, as in {name}({time} - 1).", node)
        return sp.Function(name)(time - lag)


def manageable(exponent: sp.Expr) -> sp.Expr:
    """An awkward fraction as a 70-digit float: SymPy takes hours over 1.23457^0.968123 exactly."""
    awkward = exponent.is_Rational and exponent.q > 24
    return sp.Float(exponent, 70) if awkward else exponent


def put_in(expression: Any, values: Mapping[sp.Symbol, sp.Expr]) -> Any:
    """Replace names by exact numbers, keeping the powers manageable."""
    if not values:
        return expression
    tamed = expression.replace(
        lambda part: part.is_Pow, lambda part: part.base ** manageable(part.exp.xreplace(values))
    )
    return tamed.xreplace(values)


def _limit_exponent(exponent: sp.Expr) -> None:
    if exponent.is_number and abs(exponent) > limits.EXPONENT:
        raise LimitError(f"A power in the text is beyond the limit of {limits.EXPONENT:,}.")


def _limit_digits(digits: float) -> None:
    if digits > limits.NUMBER_DIGITS:
        raise LimitError(f"A number in the text runs to over {limits.NUMBER_DIGITS} digits.")


def single(parser: Parser) -> Node:
    first, *others = parser.statements(parser.condition)
    if others:
        parser.fail("Expected one expression, but here is a second.", others[0].position)
    return first


def parse(text: str) -> Any:
    """Read an expression, comparison, tuple or matrix as SymPy, by the grammar of the models.

    >>> import mathbio as mb
    >>> mb.symbolic.parse("2γ - 0.5 N²")
    -N**2/2 + 2*gamma
    >>> mb.symbolic.parse("[[1, a], [0, 2]]").det()
    2
    """
    parser = Parser(text)
    return Meaning(parser).anything(single(parser))


def parse_expression(text: str, states: Collection[str] = (), time: str = "t") -> sp.Expr:
    parser = Parser(text, states, time)
    return Meaning(parser).expression(single(parser))


def parse_condition(text: str, states: Collection[str] = (), time: str = "t") -> Any:
    parser = Parser(text, states, time)
    return Meaning(parser).condition(single(parser))
