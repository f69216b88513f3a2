"""A random formula is read back as itself in every notation, and a small change never passes."""

import math
import operator
import random
import re

import pytest
import sympy as sp

import mathbio as mb

NAMES = {"r": "r", "K": "K", "N0": "N_0", "k1": "k_{1}", "alpha": r"\alpha ", "beta": r"\beta "}
UNICODE = {"N0": "N₀", "k1": "k₁", "alpha": "α", "beta": "β"}
FUNCTIONS = {"exp": math.exp, "ln": math.log, "sqrt": math.sqrt}
OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": pow,
}
SEEDS = range(60)


def random_tree(rng, depth=3):
    """A name, a whole number, or (operation, parts). Roots and logarithms get positive parts."""
    if depth == 0:
        return rng.choice([*NAMES, *NAMES, 2, 3, 5])
    operation = rng.choice([*"++--***//^", *FUNCTIONS])
    if operation in FUNCTIONS:
        inside = (rng.choice("+*/"), rng.choice([*NAMES]), random_tree(rng, 0))
        return operation, rng.choice([inside, inside[1]])
    if operation == "^":
        return operation, random_tree(rng, depth - 1), rng.choice([2, 3])
    return operation, random_tree(rng, depth - 1), random_tree(rng, rng.randrange(depth))


def value(tree, point):
    """The formula in plain floats, which owes nothing to the package."""
    if not isinstance(tree, tuple):
        return point.get(tree, tree)
    operation, *parts = tree
    return (FUNCTIONS | OPERATIONS)[operation](*(value(part, point) for part in parts))


def values(tree):
    rng = random.Random(0)
    return [value(tree, {name: rng.uniform(0.5, 2) for name in NAMES}) for _ in range(5)]


def usable_tree(rng):
    while True:
        try:
            tree = random_tree(rng)
            if all(1e-3 < abs(found) < 1e6 for found in values(tree)):
                return tree
        except (ArithmeticError, ValueError):
            continue


def printed(tree, style):
    """In one of the styles "python", "spaced", "joined", "unicode" or "latex"."""
    if not isinstance(tree, tuple):
        looks = {"latex": NAMES, "unicode": UNICODE}.get(style, {})
        return looks.get(tree, str(tree))
    operation, *parts = tree

    def part(index, loose=""):
        text, inner = printed(parts[index], style), parts[index]
        if not isinstance(inner, tuple) or inner[0] not in loose:
            return text
        return rf"\left({text}\right)" if style == "latex" else f"({text})"

    if operation == "exp":
        forms = {"python": "exp({})", "latex": "e^{{{}}}"}
        return forms.get(style, "e^({})").format(part(0))
    if operation in FUNCTIONS:
        if style == "latex":
            return rf"\sqrt{{{part(0)}}}" if operation == "sqrt" else rf"\ln({part(0)})"
        return f"{'√' if (operation, style) == ('sqrt', 'unicode') else operation}({part(0)})"
    if operation == "^":
        power = {"python": f"**{parts[1]}", "unicode": "²³"[parts[1] - 2]}.get(style)
        return part(0, [*"+-*/^", "exp"]) + (power or f"^{parts[1]}")
    if operation == "/":
        if style == "latex":
            return rf"\frac{{{part(0)}}}{{{part(1)}}}"
        return f"{part(0, '+-')}/{part(1, '+-*/')}"
    if operation == "*":
        left, right = part(0, "+-/"), part(1, "+-/")
        times = {"python": "*", "latex": r" \cdot ", "unicode": " × "}.get(style, " * ")
        if style == "python" or right[0].isdigit():
            return left + times + right
        return left + ("" if style in ("joined", "unicode", "latex") else " ") + right
    sign = "−" if (operation, style) == ("-", "unicode") else operation
    return f"{part(0)} {sign} {part(1, '+-')}"


def notations(tree):
    yield from (printed(tree, style) for style in ("python", "spaced", "joined", "unicode"))
    yield f"${printed(tree, 'latex')}$"
    yield f"y = {printed(tree, 'spaced').replace('(', '[').replace(')', ']')}"
    yield re.sub(r"ln\((\w+)\)(?![\^(\w])", r"ln \1", printed(tree, "spaced"))
    yield sp.latex(mb.symbolic.parse(printed(tree, "python")))


def changed(tree, rng):
    """The tree with one name, number or operation altered."""
    if not isinstance(tree, tuple):
        nudged = ("*", tree, ("+", 1, ("/", 1, 1000)))
        return rng.choice([nudged, rng.choice([name for name in NAMES if name != tree])])
    operation, *parts = tree
    if operation == "^" and rng.random() < 0.3:
        return operation, parts[0], 5 - parts[1]
    if operation in "+-*/" and rng.random() < 0.3:
        return {"+": "-", "-": "+", "*": "/", "/": "*"}[operation], *parts
    index = 0 if operation == "^" else rng.randrange(len(parts))
    return operation, *parts[:index], changed(parts[index], rng), *parts[index + 1 :]


def mark(answer, tree):
    return mb.check.expression(answer, printed(tree, "python"), names=list(NAMES))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_formula_is_read_back_in_every_notation(seed):
    tree = usable_tree(random.Random(seed))
    assert [(text, v) for text in notations(tree) if not (v := mark(text, tree))] == []


@pytest.mark.parametrize("seed", SEEDS)
def test_a_small_change_is_never_correct(seed):
    rng = random.Random(seed)
    tree = usable_tree(rng)
    while True:  # until the change is a real one, and not r*K for K*r
        try:
            if values(other := changed(tree, rng)) != pytest.approx(values(tree), rel=1e-9):
                break
        except (ArithmeticError, ValueError):
            continue
    assert [text for text in rng.sample(list(notations(other)), 3) if mark(text, tree)] == []


@pytest.mark.parametrize("seed", range(15))
def test_a_range_is_read_back_and_its_ends_count(seed):
    rng = random.Random(seed)
    low, high = sorted(sp.Rational(n, 7) for n in rng.sample(range(1, 60), 2))
    shut = [rng.random() < 0.5 for _ in range(2)]

    def ways(shut):
        a, b = ("<=" if end else "<" for end in shut)
        interval = f"{'(['[shut[0]]}{low}, {high}{')]'[shut[1]]}"
        latex = rf"${sp.latex(low)} {a} r {b} {sp.latex(high)}$".replace("<=", r"\le")
        return (
            f"{low} {a} r {b} {high}",
            interval,
            f"r ∈ {interval}",
            latex,
            f"r {b} {high} and {low} {a} r",
        )

    key, other = ways(shut)[0], list(shut)
    other[seed % 2] = not other[seed % 2]
    assert all(mb.check.expression(text, key).correct for text in ways(shut))
    assert {mb.check.expression(text, key).status for text in ways(other)} == {"wrong"}
