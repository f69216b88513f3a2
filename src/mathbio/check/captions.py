"""Take one item of an answer apart: the words that name its value, and the forms of that value."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from mathbio.check.decimals import as_decimal
from mathbio.check.labels import Labels, is_bound, is_label
from mathbio.check.reading import cut, is_list, split
from mathbio.check.units import is_unit
from mathbio.check.verdict import UnreadableError
from mathbio.text.handwriting import NAME
from mathbio.text.names import canonical
from mathbio.text.vocabulary import Vocabulary

_EQUALS = r"(?<![<>])=(?!>)|≈|→|->|\s(?:is|are|equals|tends to|must be|should be|would be)(?=\s)"
_BOUNDS = {
    ":=": "=",
    r"\b(?:must |is )?(?:exceeds?|(?:be )?(?:more than|greater than|above|at least))\b": ">",
    r"\b(?:must be |is )?(?:less than|below|at most)\b": "<",
}
_WORDS = r"[^\W\d]{2,}(?:[- '][^\W\d]+)*"
# A label that is joined to its value by a word, by brackets or by nothing.
_TAGGED = (
    r"(?P<value>.*\S)\s+\((?:for |at )?(?P<tag>[^()]*)\)",
    r"(?P<value>.*\S)\s+(?:for|at|when|after|from|in) (?P<tag>.*)",
    r"(?P<value>.*\S)\s+is\s+(?P<tag>(?:an? )?(?:un|semi-)?stable[a-z ]*|a saddle|a cent(?:re|er))",
    rf"(?P<value>.*?[\d)%])\s+(?P<tag>{_WORDS})",
    rf"(?P<tag>{_WORDS})\s+(?:×|(?:of|at|by(?: a factor of)?) )(?P<value>[^=≈]*)",
    rf"(?P<tag>{_WORDS}?)\s+(?P<value>[^=≈]*)",
)


@dataclass(frozen=True)
class Item:
    """`sides` has the forms of the value, with = or ≈ between each and the next."""

    labels: list[str]
    sides: list[str]
    comparison: str = ""  # what follows the value, as in e^r > 1


@dataclass(frozen=True)
class Captions:
    """`values` are the names that never serve as labels, as a model's parameters do not."""

    vocabulary: Vocabulary
    labels: Labels
    values: Collection[str]

    def items(self, text: str) -> Iterator[Item]:
        """One item, or two for `1 < c < 3` or `r = 4 at w = 1`."""
        for words, sign in _BOUNDS.items():
            text = re.sub(words, sign, text)
        both = re.fullmatch(rf"(.*[=≈].*)\s(?:at|when|for)\s(({NAME})\s*[=≈].*)", text)
        parts = cut(text, r"(?<!-)[<>]=?|[≤≥≠∈]")
        if both and self.labels.names_exactly(both[3]):
            yield from map(self._item, both.group(1, 2))
        elif len(parts) == 1:
            yield self._item(text)
        elif (
            len(parts) == 3 and as_decimal(parts[2]) is not None and not self._is_subject(parts[0])
        ):
            yield replace(self._item(parts[0]), comparison=f"{parts[1]} {parts[2]}")
        else:
            yield from self._bounds(parts)

    def _is_subject(self, text: str) -> bool:
        return not text or bool(re.fullmatch(rf"{NAME}\W*|[^=≈]*{_WORDS}\s.*", text))

    def _bounds(self, parts: list[str]) -> Iterator[Item]:
        """A threshold given as an inequality, where the question has a label such as "S >"."""
        bounded = [
            alias[:-1].strip().replace("_", "")
            for aliases in self.labels.slots
            for alias in aliases
            if is_bound(alias)
        ]
        typed = [canonical(part.replace("_", "").strip("*\u2062")) for part in parts]
        if bounded and not parts[0]:
            typed[0] = bounded[0]
        place = next((i for i in (0, 2) if typed[i] in bounded), None)
        if place is None or len(parts) > place + 3:
            raise UnreadableError("Give the value alone, with no inequality.")
        for other in (index for index in (place - 2, place + 2) if 0 <= index < len(parts)):
            sign = parts[(place + other) // 2]
            above = (sign[0] in ">≥") == (other > place)
            label = f"{typed[place]} {'>' if above else '<'}".strip()
            if sign in "≠∈" or self.labels.slot(label) is None:
                raise UnreadableError("Give the value alone, or check which way the sign points.")
            yield Item([label], self._item(parts[other]).sides)

    def _item(self, text: str) -> Item:
        labels = []
        before, *after = cut(text, ":")
        if after and (self.labels.names_exactly(before) or self._is_label(before)):
            labels, text = [before], text.partition(":")[2].strip()
        while tag := self._tag(text):
            labels, text = [*labels, tag[0]], tag[1]
        text = re.sub(r"\s\(\s*([=≈][^()]*)\)$", r" \1", text)  # 1/11 (≈ 0.0909)
        sides = cut(text, _EQUALS)
        sides = [("≈" if side == "≈" else "=") if i % 2 else side for i, side in enumerate(sides)]
        while len(sides) > 1 and (not sides[0] or self._is_label(sides[0])):
            labels, sides = [*labels, *filter(None, sides[:1])], sides[2:]
        if not all(sides):
            raise UnreadableError("A value is missing beside an = sign.")
        return Item(labels, sides)

    def _is_label(self, text: str) -> bool:
        several = is_list(text) and "=" not in text
        parts = split(text[1:-1]) if several else [text]
        return all(is_label(part, self.vocabulary, self.labels, self.values) for part in parts)

    def _tag(self, text: str) -> tuple[str, str] | None:
        """A label with no = sign, as in `period 8.7`, `8.7 (period)` or `0.23 for R = 3`."""
        for form in _TAGGED:
            if found := re.fullmatch(form, text):
                tag, value = found["tag"].strip(), found["value"].strip()
                aside = form in (_TAGGED[0], _TAGGED[2]) and re.fullmatch(
                    rf"(?:an? )?{_WORDS}(?: ?= ?0)?", tag
                )
                words = re.findall(NAME, tag)
                formula = "=" not in tag and all(map(self.vocabulary.knows, words))
                if formula or re.search(_EQUALS, tag.replace("=", "")) or not value:
                    continue
                if self.labels.names_exactly(tag) and not re.fullmatch(_WORDS, value):
                    return tag, value
                if self._is_label(tag.partition("=")[0].strip() if aside else tag) and (
                    aside or self.labels.slot(tag) is not None
                ):
                    return (tag, value) if not (aside and is_unit(tag, self.vocabulary)) else None
        return None
