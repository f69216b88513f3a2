"""The grammar, loosened for answers. Models keep to the strict one.

comparison = [sum "∈"] interval {"∪" interval} | sum {(sign | "≠" | "≈") sum}
interval   = ("(" | "[") sum "," sum (")" | "]")
atom       = ... | function ["^" number] run | "|" sum "|" | "[" sum "]" | "∞"
run        = signed {signed}, with no space or bracket between them

Spacing decides between two readings, and the right answer never does.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NoReturn

from mathbio.errors import EquationError
from mathbio.text.grammar import COMPARISONS, FUNCTIONS, Node, Parser, gather
from mathbio.text.tokens import Token, tokenise
from mathbio.text.vocabulary import Vocabulary

SUBJECT = "?"  # stands for the name that a bare interval is about
_INVERSES = {"sin": "asin", "cos": "acos", "tan": "atan", "tanh": "atanh"}


class AnswerParser(Parser):
    """Reads one formula or condition.

    Attributes:
        doubtful: Whether the text has another reading than the usual one that was taken.
    """

    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.vocabulary, self.doubtful, self.in_bars = vocabulary, False, False
        self.joined: set[int] = set()  # the positions of names that carry on a word
        super().__init__(text, time=vocabulary.time)

    def _tokens(self) -> list[Token]:
        tokens: list[Token] = []
        for token in answer_tokens(self.text):
            # In N[t] and N(t), the time need not be one of the question's names.
            timed = token.text == self.time and [t.kind for t in tokens[-1:]] in (["("], ["["])
            if timed and tokens[-2:-1] and tokens[-2].text in self.vocabulary.varying:
                tokens.append(token)
            else:
                tokens += self._separated(token)
        return tokens

    def _separated(self, token: Token) -> Iterator[Token]:
        power = re.fullmatch(r"([\d.]+)([eE])([-+]?)(\d+)", token.text)
        if power and not power[3] and self.vocabulary.find(power[2] + power[4]):  # 2e0, for 2*e0
            yield replace(token, text=power[1])
            name = power[2] + power[4]
            token = Token("name", name, token.position + len(power[1]), name)
        elif power and power[3] and self.vocabulary.find(power[2]):
            self.fail(
                f"{token.text} is ambiguous, because {power[2]} is a name here. Put spaces around "
                "+ and -, or write a power of ten with ^.",
                token.position,
            )
        if token.kind != "name":
            yield token
            return
        position = token.position
        for typed, meant in self.vocabulary.pieces(token.typed):
            self.joined |= {position} - {token.position}
            yield Token("number" if meant.isdigit() else "name", meant, position, typed)
            position += len(typed)

    def condition(self) -> Node:
        node = super().condition()
        self.doubtful |= node.kind == "or" and any(part.kind == "and" for part in node.parts)
        return node

    def _comparison(self) -> Node:
        if self._interval_follows():
            return self._intervals(Node("name", self.peek().position, SUBJECT))
        if sign := self.take(*COMPARISONS[:4]):  # "at least 4"
            parts = (Node("name", sign.position, SUBJECT), self.sum())
            return Node("comparison", sign.position, parts=parts, signs=("", sign.kind))
        node = self._chain("comparison", (*COMPARISONS, "≠", "≈"), self.sum)
        if self.take("∈"):
            return self._intervals(node)
        return _without_infinite_ends(node)

    def _interval_follows(self) -> bool:
        depth = 0
        for token in self.tokens[self.index :]:
            depth += (token.kind in ("(", "[")) - (token.kind in (")", "]"))
            if depth <= 0 or (depth, token.kind) == (1, ","):
                return depth == 1
        return False

    def _intervals(self, subject: Node) -> Node:
        parts = [self._interval(subject)]
        while self.take("∪"):
            parts.append(self._interval(subject))
        return parts[0] if len(parts) == 1 else Node("or", subject.position, parts=tuple(parts))

    def _interval(self, subject: Node) -> Node:
        wanted = "an interval, such as (0, 2)"
        opening, low = self.take("(", "[") or self.unexpected(wanted), self.sum()
        self.expect(",", wanted)
        high, closing = self.sum(), self.take(")", "]") or self.unexpected(wanted)
        signs = ("", *("<" if end.kind in "()" else "<=" for end in (opening, closing)))
        between = Node("comparison", opening.position, parts=(low, subject, high), signs=signs)
        return _without_infinite_ends(between)

    def _product(self) -> Node:
        start = self.peek().position
        parts, signs = [self._signed()], [""]
        while (sign := self.take("*", "/")) or self._factor_follows():
            self.doubtful |= not sign and signs[-1] == "/"
            signs.append(sign.kind if sign else "*")
            parts.append(self._divisor(parts[-1], start) if signs[-1] == "/" else self._signed())
        return gather("product", parts, signs)

    def _divisor(self, above: Node, start: int) -> Node:
        """In a/bc the divisor is bc. Neither reading is the usual one of 1/2x or a/b(c + d)."""
        begins, factors = self.peek().position, [self._signed()]
        rest = self.peek().position
        while self._factor_follows() and self._touches():
            factors.append(self._signed())
        bracketed = any(self.text[factor.position] in "([" for factor in map(_base, factors))
        if len(factors) > 1 and (bracketed or above.kind == factors[0].kind == "number"):
            text, end = self.text, self.peek().position
            narrow = f"({text[start:rest]})*{text[rest:end].strip()}"
            self._either(narrow, f"{text[start:begins]}({text[begins:end].strip()})", rest)
        return self._run_of(factors)

    def _exponent(self) -> Node:
        """In e^rt the power is rt."""
        factors = [self._signed()]
        while self.peek().position in self.joined and self._plain_factor_follows():
            if self.peek(1).kind == "^":
                break
            factors.append(self._signed())
        lettered = factors[0].kind not in ("number", "group")
        self.doubtful |= self._factor_follows() and (lettered or self._follows_e(factors[0]))
        return self._run_of(factors)

    def _follows_e(self, power: Node) -> bool:
        return power.kind == "number" and self.text[: power.position].endswith("e^")

    def _factor_follows(self) -> bool:
        return super()._factor_follows() or self.peek().kind in ("[", *"|" * (not self.in_bars))

    def _plain_factor_follows(self) -> bool:
        token = self.peek()
        return token.kind == "name" and token.text not in (*FUNCTIONS, "and", "or")

    def _touches(self) -> bool:
        return not self.text[self.peek().position - 1].isspace()

    def _run_of(self, factors: list[Node]) -> Node:
        if len(factors) == 1:
            return factors[0]
        self.doubtful = True
        product = gather("product", factors, ["", *"*" * (len(factors) - 1)])
        return Node("group", product.position, parts=(product,))

    def _either(self, first: str, second: str, position: int) -> NoReturn:
        self.fail(
            f"This is ambiguous: it could be {first} or {second}. Type one of those.", position
        )

    def _root(self) -> Node:
        return self._function(replace(self.expect("√", "√"), text="sqrt"))

    def _atom(self) -> Node:
        token, outside = self.peek(), self.in_bars
        if self.take("∞"):
            return Node("infinity", token.position)
        self.in_bars = token.kind == "|" or (outside and token.kind not in ("(", "["))
        if self.take("|"):
            node = Node("call", token.position, "abs", (self.sum(),))
            self.expect("|", "a closing |")
        else:
            node = super()._atom()
        self.in_bars = outside
        if node.kind == "list" and len(node.parts) == 1:
            return replace(node, kind="group")
        return node

    def _named(self, token: Token) -> Node:
        name = token.text
        if name in FUNCTIONS:
            return self._function(token)
        brackets = self.peek().kind + self.peek(2).kind
        inside = self.peek(1).text if brackets in ("()", "[]") else None
        start = self.vocabulary.find(f"{name}0") if inside == "0" else None
        if start or (inside == self.time and name in self.vocabulary.varying):
            self.index += 3
        elif self._untimely(name):
            self.fail(
                f"Write {name} with no time after it, or put * before the bracket.", token.position
            )
        return Node("name", token.position, start or name)

    def _untimely(self, name: str) -> bool:
        """Whether a time follows, as in N[t - 1], or as in N(t - 1) where t has no other use."""
        if self.peek(1).text != self.time:
            return False
        if self.peek().kind == "[":
            return self._touches() and self.peek(2).kind in ("]", "+", "-")
        timed = name in self.vocabulary.varying and self.time not in self.vocabulary.known
        return timed and self.peek().kind == "("

    def _function(self, token: Token) -> Node:
        name, power = token.text, None
        if self.take("^"):
            written = re.match(
                r"\(?(-1|[2-9])\)?", "".join(t.text for t in self.tokens[self.index :])
            )
            if not written or (written[1] == "-1" and name not in _INVERSES):
                self.fail(f"Put the power after the bracket, as in {name}(x)^2.", token.position)
            self.index += len(written[0])
            if written[1] == "-1":
                name = _INVERSES[name]
            else:
                power = Node("number", token.position, written[1])
        call = Node("call", token.position, name, self._arguments(replace(token, text=name)))
        return Node("power", token.position, parts=(call, power)) if power else call

    def _arguments(self, function: Token) -> tuple[Node, ...]:
        """What is in brackets, or else what follows with no space in it, as in ln 2x."""
        outside, opening = self.in_bars, self.peek().kind
        if opening in ("(", "["):
            self.in_bars = False
            items = self._items(opening, ")" if opening == "(" else "]")
            self.in_bars = outside
            return items
        if opening not in ("name", "number", "|", "√", "-") or function.text in ("min", "max"):
            self.fail(
                f"{function.text} is a function: write {function.text}(...).", function.position
            )
        begins, factors = self.peek().position, [self._signed()]
        rest = self.peek().position
        while self._plain_factor_follows() and self._touches():
            factors.append(self._signed())
        if len(factors) > 1 and function.text == "sqrt":
            head, tail = self.text[begins:rest], self.text[rest : self.peek().position].strip()
            self._either(f"sqrt({head})*{tail}", f"sqrt({head}*{tail})", rest)
        self.doubtful |= self._factor_follows() or self.peek().kind in ("+", "-", "*", "/")
        argument = self._run_of(factors)
        return argument.parts if len(factors) > 1 else (argument,)


def answer_tokens(text: str) -> list[Token]:
    return tokenise(text, extra_signs="|≠≈∈∪∞")


def _base(node: Node) -> Node:
    return node.parts[0] if node.kind == "power" else node


def _without_infinite_ends(node: Node) -> Node:
    """1 < r < ∞ says only that 1 < r."""
    if node.kind != "comparison":
        return node
    parts, signs = list(node.parts), list(node.signs)
    for end, link, rising in ((0, 1, -1), (-1, -1, 1)):
        direction = {"<": 1, ">": -1}.get(signs[link][0], 0)
        if len(parts) > 2 and _infinity(parts[end]) * direction == rising:
            del parts[end], signs[link]
    if any(map(_infinity, parts)):
        raise EquationError("∞ can only be the far end of a range, as in 1 < r < ∞.")
    return replace(node, parts=tuple(parts), signs=tuple(signs))


def _infinity(node: Node) -> int:
    return -_infinity(node.parts[0]) if node.kind == "negative" else int(node.kind == "infinity")
