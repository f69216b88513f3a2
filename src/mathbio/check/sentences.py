"""Read a condition as a student says it, as in "stable for 0 < r < 2, and unstable for r > 2"."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from mathbio.check.labels import note_unmarked
from mathbio.check.reading import WHICH_NAME, Entry, Reader, cut, split
from mathbio.check.verdict import Reading, UnreadableError
from mathbio.text.handwriting import NAME
from mathbio.text.vocabulary import Vocabulary

_IS = r"(?:\b(?:is|are|be|must be|must|lies|has to be|needs to be)\s+)?(?:strictly\s+)?"
_BETWEEN = rf"\b({NAME})\s+{_IS}between\s+(.+?)\s+and\s+([^,;]+?)"
_IN_SIGNS = {
    r"&+|\bbut\b(?! not)": " and ",
    r"\|\|": " or ",
    r"\((?=(?:for|if|when|given|provided|i\.e\.) )(.*)\)$": r" \1",
    r"\b(AND|OR)\b": lambda found: found[0].lower(),
    rf"\b(?:except|but not)(?: for| at| when)?\s+({NAME})\s*=": r"and \1 ≠",
    rf"{_IS}\b(?:at most|no (?:more|greater) than|less than or equal to)\b": "<=",
    rf"{_IS}\b(?:at least|no less than|greater than or equal to)\b": ">=",
    rf"{_IS}\b(?:(?:less|smaller|lower) than|below)\b": "<",
    rf"{_IS}\b(?:(?:greater|more|bigger|larger) than|above|exceeds?)\b": ">",
    rf"\b({NAME})(\s*[<>][^<>]*?\band)\s+(?=[<>])": r"\1\2 \1 ",  # k > 1 and < 4
    rf"{_BETWEEN},?\s+\(?inclusive\)?": r"\2 <= \1 <= \3",
    rf"{_BETWEEN}(?:,?\s+\(?exclusive\)?|(?=$|[,;]|\s(?:and|or)\s))": r"\2 < \1 < \3",
    rf"\s{_IS}in(?: the (?:range|interval))?\s*(?=[(\[])": " ∈ ",
    r"(?<=[)\]])\s*[Uu]\s*(?=[(\[][^()]*,)": " ∪ ",
    r"\](\s*[^\[\],]+,[^\[\],]+)\[": r"(\1)",
}
_RESTATED = (
    r"[⇒⟹⇔⟺]|<=>|\b(?:i\.?e\b\.?|so|hence|therefore|that is|(?:or )?equivalently|giving)(?!\w)"
)
_COMPARES = "[<>≤≥=≠∈]"
_NEUTRAL = re.compile(
    "the|an?|it|is|are|be|there|we|needs?|requires?|must|have|condition|answer|values?|of|range|for"
    "|when|whenever|where|iff?|only|and|provided|that|as|long|exactly|precisely|with|in|fixed|point"
    "|steady|state|equilibrium|eigenvalues|origin"
)
_ALWAYS, _NEVER = {"always", "all", "any", "every"}, {"never", "no", "none"}
STABILITY = frozenset({"stable", "stability", "asymptotically", "linearly", "locally"})


@dataclass(frozen=True)
class Claim:
    """A condition for the thing asked about or, if `opposite`, for instability."""

    entry: Entry
    opposite: bool = False


@dataclass(frozen=True)
class ConditionReader:
    """Reads the claims that an answer makes, all of which must be right.

    Attributes:
        topic: The words that may describe what the condition is for.
        subject: Says what a bare interval is about, given the names in its ends.
        opposites: Whether a range of instability may follow the range of stability.
    """

    reader: Reader
    topic: Collection[str] = ()
    subject: Callable[[set[Any]], sp.Symbol] | None = None
    opposites: bool = False

    def read(self, text: str, reading: Reading) -> list[Claim]:
        if braced := re.fullmatch(r"[\s$]*\\?\{(.*?)\\?\}[\s$]*", text):
            text = re.sub(rf"^\s*\\?{NAME}\s*(:|\||\\mid)", "", braced[1])  # {r : r < 2}
        text = self.reader.plain(text)
        for phrase, signs in _IN_SIGNS.items():
            text = re.sub(phrase, signs, text)  # type: ignore[call-overload]
        implied = cut(text, "(?<!<)=>")[::2]
        arrows = all(re.search(_COMPARES, part) for part in implied)
        text = "⇒".join(implied) if arrows else ">=".join(implied)
        if self.opposites:
            text = re.sub(r"(?i)\W+(and\s+)?(unstable otherwise|otherwise unstable)$", "", text)
        new_clause = (
            r"(?:[,;.]|\band\b)[\s,]*(?:and\s+)?(?=(?:it is )?(?:un)?stable\s+(?:for|if|when))"
        )
        clauses = [
            clause.strip(" ,;")
            for statement in cut(text, f"(?i:{_RESTATED})")[::2]
            for clause in _clauses(statement, new_clause)
        ]
        claims = [self._claim(clause, reading) for clause in clauses]
        if all(claim.opposite for claim in claims):
            raise UnreadableError("Give the condition for stability, and not for instability.")
        for claim in claims:
            self.reader.note(claim.entry, reading)
        shown = (r"\text{unstable if }" * c.opposite + c.entry.latex for c in claims)
        reading.finish(r";\ ".join(shown))
        return claims

    def condition(self, text: str) -> Any:
        """What a setter wrote, as SymPy."""
        return sp.And(*(claim.entry.value for claim in self.read(text, Reading())))

    def _claim(self, clause: str, reading: Reading) -> Claim:
        words, body = _frame(
            self._without_free_names(self._unlabelled(clause, reading)), self.reader.vocabulary
        )
        said = " ".join(words)
        opposite = self.opposites and bool(re.search(r"\b(un|not )stable\b", said))
        allowed = {*_ALWAYS, *_NEVER, *self.topic}
        rest = re.sub(r"\b(un|not )stable\b", "", said).split() if opposite else words
        if unknown := [
            word for word in rest if word not in allowed and not _NEUTRAL.fullmatch(word)
        ]:
            raise UnreadableError(
                f"The word {unknown[0][:30]} cannot be marked here. Give the condition alone."
            )
        always, never = (bool(set(words) & kind) for kind in (_ALWAYS, _NEVER))
        listed = re.findall(r"\w+|[^\s,]", re.sub(r"\b(and|or)\b", "", body))
        if (always or never) and all(map(self.reader.vocabulary.find, listed)):
            if never and (always or opposite):
                raise UnreadableError("Say just always, or just never.")
            word = "never" if never or opposite else "always"
            return Claim(
                Entry(word, sp.true if word == "always" else sp.false, rf"\text{{{word}}}")
            )
        if never or not body:
            raise UnreadableError("Give a condition such as r < 2, or just always or never.")
        if not self.opposites and self.topic is STABILITY and set(words) & STABILITY:
            reading.notes.append("Only the condition is marked, and not the words around it.")
        return Claim(self._joined(body), opposite)

    def _unlabelled(self, clause: str, reading: Reading) -> str:
        """In `tr J = k - 3 < 0` the label only names one side."""
        found = re.fullmatch(rf"((?:(?:tr|det) )?{NAME}(?:\(\w\))?)\s*=([^=]*[<>≤≥].*)", clause)
        if not found or self.reader.vocabulary.knows(re.findall(NAME, found[1])[0]):
            return clause
        note_unmarked([found[1]], reading)
        return found[2].strip()

    def _without_free_names(self, clause: str) -> str:
        """In `b > 1, for any a` the last words say only that a does not appear."""
        found = re.fullmatch(
            rf"(.*[<>≤≥].*?),?\s+(?:and )?(?:for (?:any|all|every)|any|whatever|regardless of)"
            rf"(?: values? of)? ({NAME})(?: is)?",
            clause,
        )
        name = found and self.reader.vocabulary.find(found[2])
        if found and name and not self._mentions(found[1], name):
            return found[1]
        return clause

    def _mentions(self, text: str, name: str) -> bool:
        words = filter(self.reader.vocabulary.knows, re.findall(NAME, text))
        return any(meant == name for w in words for _, meant in self.reader.vocabulary.pieces(w))

    def _joined(self, body: str) -> Entry:
        """Parts with commas between them all hold. In `a, b < 1`, each name is compared."""
        pieces = [re.sub(r"^and\b", "", piece).strip() for piece in split(body, words=False)]
        text = re.sub(r",\s*(?=or\b)", " ", ", ".join(pieces))
        pieces = split(text, words=False)
        for index in reversed(range(len(pieces) - 1)):
            shared = re.fullmatch(rf"{NAME}(\s*[<>≤≥][^<>≤≥]*)", pieces[index + 1])
            if shared and self.reader.vocabulary.find(pieces[index]):
                pieces[index] += shared[1]
        parts = [self.reader.comparisons(piece, self.subject) for piece in pieces]
        if len(parts) == 1:
            return parts[0]
        mixed = any(isinstance(part.value, sp.Or) for part in parts)
        shown = (rf"\left({p.latex}\right)" if mixed else p.latex for p in parts)
        return replace(
            parts[0],
            text=body,
            value=sp.And(*(part.value for part in parts)),
            latex=r" \text{ and } ".join(shown),
            doubtful=mixed or any(part.doubtful for part in parts),
        )


def _clauses(statement: str, separator: str) -> list[str]:
    """Cut before each new `stable for`, unless what comes before it is only words."""
    first, *others = cut(statement, separator)[::2]
    return [first, *others] if re.search(rf"{_COMPARES}|\d", first) else [statement]


def _frame(clause: str, vocabulary: Vocabulary) -> tuple[list[str], str]:
    """The English words at either end of a clause, and the mathematics between them."""
    tokens = re.findall(r"[^\W\d_]+(?![\w(\[])[\s,:]*|\w+\s*|\W\s*", clause)

    def is_english(index: int) -> bool:
        word = tokens[index].strip(" ,:\n")
        return word.isalpha() and word.isascii() and len(word) > 1 and not vocabulary.knows(word)

    def is_prose(index: int, inwards: int) -> bool:
        # "as" could be a times s, so such a word is prose only beside other prose.
        word = tokens[index].strip(" ,:\n").lower()
        if word in ("and", "or"):
            return index not in (0, len(tokens) - 1) and word == "and"
        beside = [i for i in (index - 1, index + 1) if 0 <= i < len(tokens) and is_english(i)]
        inner = index + inwards in beside
        return is_english(index) or (
            bool(_NEUTRAL.fullmatch(word)) and (inner if len(word) == 1 else bool(beside))
        )

    start, end = 0, len(tokens)
    while start < end and is_prose(start, 1):
        start += 1
    while start < end and is_prose(end - 1, -1) and len(tokens[end - 1].strip()) > 1:
        end -= 1
    words = [token.strip(" ,:\n").lower() for token in (*tokens[:start], *tokens[end:])]
    return words, "".join(tokens[start:end]).strip(" ,:")


def only_subject(candidates: Callable[[], Collection[Any]]) -> Callable[[set[Any]], sp.Symbol]:
    """A bare interval is about the one name that the condition depends on, besides its ends."""

    def subject(in_ends: set[Any]) -> sp.Symbol:
        left = set(candidates()) - in_ends
        if len(left) != 1:
            raise UnreadableError(WHICH_NAME)
        return left.pop()

    return subject
