"""The grammar: tokens in, a tree out. `meaning` turns trees into SymPy, `typeset` into LaTeX.

condition  = comparison {("and" | "or") comparison}
comparison = sum {("<" | "<=" | ">" | ">=" | "=") sum}
sum        = product {("+" | "-") product}
product    = signed {["*" | "/"] signed}
signed     = ("+" | "-" | "√") signed | atom ["^" signed]
atom       = number | function "(" items ")" | name ["[" sum "]"] | "(" items ")" | "[" items "]"

`answers` loosens it for what students type.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NoReturn, TypeVar

from mathbio import limits
from mathbio.errors import EquationError, LimitError
from mathbio.text.tokens import Token, tokenise

FUNCTIONS = frozenset([
    "exp", "ln", "log", "log10", "log2", "sqrt", "abs", "min", "max", "sin", "cos", "tan",
    "sinh", "cosh", "tanh", "asin", "acos", "atan", "arcsin", "arccos", "arctan",
])  # fmt: skip
COMPARISONS = ("<", "<=", ">", ">=", "=")
RESERVED = FUNCTIONS | {"pi", "and", "or"}

Item = TypeVar("Item")


@dataclass(frozen=True)
class Node:
    """A piece of an expression. In sums, products and chains, `signs[i]` precedes `parts[i]`."""

    kind: str
    position: int
    text: str = ""
    parts: tuple["Node", ...] = ()
    signs: tuple[str, ...] = ()


class Parser:
    """Reads one text from left to right. `states` and `time` tell N(t) from the product r(t)."""

    def __init__(self, text: str, states: Collection[str] = (), time: str = "t") -> None:
        self.text, self.states, self.time = text, states, time
        self.tokens = self._tokens()
        self.index = self.depth = 0

    def _tokens(self) -> list[Token]:
        return tokenise(self.text)

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.index + ahead, len(self.tokens) - 1)]

    def take(self, *kinds: str) -> Token | None:
        token = self.peek()
        if token.kind not in kinds:
            return None
        self.index += 1
        return token

    def expect(self, kind: str, wanted: str) -> Token:
        return self.take(kind) or self.unexpected(wanted)

    def fail(self, problem: str, position: int | None = None) -> NoReturn:
        raise EquationError(
            problem, self.text, self.peek().position if position is None else position
        )

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.peek()
        found = "the end" if token.text in ("", "\n") else repr(token.text)
        hints = {
            ",": " Decimals take a point, and equations are separated by a semicolon.",
            "number": " Put * between factors, or ^ before a power.",
            "[": " Use round brackets for grouping.",
        }
        self.fail(f"Expected {wanted}, but found {found}.{hints.get(token.kind, '')}")

    def statements(self, read: Callable[[], Item]) -> list[Item]:
        """Read to the end of the text, one statement for each line or semicolon."""
        found = []
        while self.peek().kind != "end":
            if not self.take(";"):
                found.append(read())
                if self.peek().kind != "end":
                    self.expect(";", "an operator or the end of the line")
        if not found:
            self.fail("The text is empty.")
        return found

    def condition(self) -> Node:
        return self._joined("or", lambda: self._joined("and", self._comparison))

    def _joined(self, word: str, read: Callable[[], Node]) -> Node:
        parts = [read()]
        while self.peek().text == word and self.take("name"):
            parts.append(read())
        return parts[0] if len(parts) == 1 else Node(word, parts[0].position, parts=tuple(parts))

    def _comparison(self) -> Node:
        return self._chain("comparison", COMPARISONS, self.sum)

    def sum(self) -> Node:
        return self._chain("sum", ("+", "-"), self._product)

    def _chain(self, kind: str, joins: tuple[str, ...], read: Callable[[], Node]) -> Node:
        parts, signs = [read()], [""]
        while sign := self.take(*joins):
            signs.append(sign.kind)
            parts.append(read())
        return gather(kind, parts, signs)

    def _product(self) -> Node:
        parts, signs = [self._signed()], [""]
        while (sign := self.take("*", "/")) or self._factor_follows():
            if not sign and signs[-1] == "/":
                self.fail("This is ambiguous, as 1/2x is. Write (1/2)*x or 1/(2*x).")
            signs.append(sign.kind if sign else "*")
            parts.append(self._signed())
        return gather("product", parts, signs)

    def _factor_follows(self) -> bool:
        token = self.peek()
        return token.kind in ("name", "(", "√") and token.text not in ("and", "or")

    def _signed(self) -> Node:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise LimitError(f"Brackets, signs and powers may nest only {limits.NESTING} deep.")
        if sign := self.take("+", "-"):
            node = self._signed()
            if sign.kind == "-":
                node = Node("negative", sign.position, parts=(node,))
        else:
            node = self._root() if self.peek().kind == "√" else self._atom()
            if power := self.take("^"):
                node = Node("power", power.position, parts=(node, self._exponent()))
        self.depth -= 1
        return node

    def _exponent(self) -> Node:
        return self._signed()

    def _root(self) -> Node:
        position = self.expect("√", "√").position
        inside = self._atom()
        if inside.kind != "group" and self._factor_follows():
            self.fail("It is unclear how far the √ reaches. Put brackets after it.")
        return Node("call", position, "sqrt", inside.parts if inside.kind == "group" else (inside,))

    def _atom(self) -> Node:
        token = self.peek()
        if self.take("number"):
            return Node("number", token.position, token.text)
        if token.text not in ("and", "or") and self.take("name"):
            return self._named(token)
        if token.kind == "[":
            return Node("list", token.position, parts=self._items("[", "]"))
        if token.kind != "(":
            self.unexpected("a number, a name or a bracket")
        items = self._items("(", ")")
        return Node("group" if len(items) == 1 else "tuple", token.position, parts=items)

    def _named(self, token: Token) -> Node:
        name, bracket = token.text, self.peek().kind
        if name in FUNCTIONS:
            if bracket != "(":
                self.fail(f"{name} is a function: write {name}(...).", token.position)
            return Node("call", token.position, name, self._items("(", ")"))
        if bracket == "(" and name.lower() in FUNCTIONS:
            self.fail(f"Write {name.lower()}(...), in small letters.", token.position)
        if name in self.states and bracket == "[":
            return Node("indexed", token.position, name, self._items("[", "]"))
        if name in self.states and bracket == "(" and self._time_follows():
            return Node("timed", token.position, name, self._items("(", ")"))
        return Node("name", token.position, name)

    def _time_follows(self) -> bool:
        if self.peek(1).kind != "-":
            return self.peek(1).text == self.time and self.peek(2).kind in (")", "-", "+")
        # SymPy prints N(t - T) as N(-T + t), and people paste that.
        ahead, depth = 1, 1
        while depth and self.peek(ahead).kind != "end":
            depth += {"(": 1, ")": -1}.get(self.peek(ahead).kind, 0)
            ahead += 1
        return (self.peek(ahead - 3).kind, self.peek(ahead - 2).text) == ("+", self.time)

    def _items(self, opening: str, closing: str) -> tuple[Node, ...]:
        start = self.expect(opening, repr(opening))
        items = [self.condition()]
        while self.take(","):
            items.append(self.condition())
        if self.peek().kind in ("end", ";"):
            self.fail("This bracket is never closed.", start.position)
        self.expect(closing, f"an operator or {closing!r}")
        return tuple(items)


def gather(kind: str, parts: list[Node], signs: list[str]) -> Node:
    if len(parts) == 1:
        return parts[0]
    return Node(kind, parts[0].position, parts=tuple(parts), signs=tuple(signs))
