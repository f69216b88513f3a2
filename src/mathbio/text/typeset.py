"""LaTeX for equations, in the order they were written, which SymPy would not keep."""

from collections.abc import Mapping

from mathbio.text import names
from mathbio.text.grammar import Node

_SIGNS = {"<=": r"\le", ">=": r"\ge", "≠": r"\ne", "≈": r"\approx"}
_WRAPPERS = {
    "sqrt": r"\sqrt{%s}",
    "abs": r"\left|%s\right|",
    "log10": r"\log_{10}\left(%s\right)",
    "log2": r"\log_{2}\left(%s\right)",
}


def typeset(node: Node, special: Mapping[str, str]) -> str:
    """LaTeX for `node`. `special` overrides the look of some names, such as N_t for a map's N."""

    def show(part: Node) -> str:
        return typeset(part, special)

    def bare(part: Node) -> str:
        return show(part.parts[0] if part.kind == "group" else part)

    def row(factors: list[Node]) -> str:
        text = show(factors[0])
        for factor in factors[1:]:
            shown = rf"\left({show(factor)}\right)" if factor.kind == "negative" else show(factor)
            text += (r" \cdot " if shown[0] in "0123456789." else r"\,") + shown
        return text

    match node.kind:
        case "latex":
            return node.text
        case "number":
            return _number(node.text)
        case "name" | "indexed":
            return special.get(node.text) or names.latex(node.text)
        case "timed":
            return special.get(node.text) or f"{names.latex(node.text)}({show(node.parts[0])})"
        case "group":
            return rf"\left({bare(node)}\right)"
        case "negative":
            return "-" + show(node.parts[0])
        case "power":
            base, power = node.parts
            shown = show(base)
            if base.kind == "number" and "^" in shown:
                shown = rf"\left({shown}\right)"
            return f"{shown}^{{{bare(power)}}}"
        case "call":
            wrapper = _WRAPPERS.get(node.text, rf"\operatorname{{{node.text}}}\left(%s\right)")
            return wrapper % ", ".join(map(show, node.parts))
        case "sum" | "comparison":
            terms = zip(node.signs, node.parts, strict=True)
            return " ".join(f"{_SIGNS.get(s, s)} {show(part)}" for s, part in terms).strip()
        case "and" | "or":
            bracketed = (
                rf"\left({show(p)}\right)" if p.kind == "and" else show(p) for p in node.parts
            )
            return rf" \text{{ {node.kind} }} ".join(bracketed)

    factors: list[Node] = []
    for sign, part in zip(node.signs, node.parts, strict=True):
        if sign == "/":
            fraction = rf"\frac{{{bare(factors[0]) if len(factors) == 1 else row(factors)}}}"
            fraction += f"{{{bare(part)}}}"
            factors = [Node("latex", part.position, fraction)]
        else:
            factors.append(part)
    return row(factors)


def subscripted(name: str, step: str) -> str:
    """LaTeX for a state at a step, such as N_{t+1} or n_{1,t}."""
    shown = names.latex(name)
    return f"{shown[:-1]},{step}}}" if "_{" in shown else f"{shown}_{{{step}}}"


def _number(written: str) -> str:
    """LaTeX for a number, with any exponent as a power of ten."""
    digits, _, exponent = written.lower().partition("e")
    return rf"{digits} \times 10^{{{int(exponent)}}}" if exponent else digits


def valued(name: str, value: float) -> str:
    """LaTeX for a name with its value."""
    return f"{names.latex(name)} = {_number(f'{value:.6g}')}"
