"""Read a list of values: its brackets, labels, units, ± signs and steps of working."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from mathbio.check.decimals import as_decimal, rounds_to
from mathbio.check.labels import Labels, is_label, label_latex, note_unmarked
from mathbio.check.reading import Entry, Reader, cut, split
from mathbio.check.units import without_unit
from mathbio.check.verdict import Reading, UnreadableError, WrongError
from mathbio.formulas.comparing import equal
from mathbio.formulas.sampling import Domain
from mathbio.text.meaning import put_in

_MOST_ENTRIES, _DEEPEST = 100, 3
_EQUALS = r"(?<![<>])=(?!>)|≈|\b(?:is|are|equals)\b"
# Words that say how a value is offered, and nothing about what it is.
_MANNER = r"about|approximately|approx\b\.?|roughly|around|exactly|only|just|respectively|both|so"
_PRECISION = r"(?:to )?\d ?(?:s\.?f|d\.?p|sig(?:nificant|\.)? ?fig(?:ure)?s?|decimal places?)\b\.?"


@dataclass
class ListReader:
    """Reads the values of one answer.

    Attributes:
        labels: The question's labels.
        values: The names that never serve as labels, so that K = K/2 is taken as an equation.
    """

    reader: Reader
    reading: Reading = field(default_factory=Reading)
    labels: Labels = field(default_factory=Labels)
    values: Collection[str] = ()

    def read(self, text: str) -> list[Any]:
        """A list of `Entry`, in which anything listed inside brackets is a list in its turn."""
        found, latex = self._list(self._without_manner(self.reader.plain(text)), 0)
        if len(flat(found)) > _MOST_ENTRIES:
            raise UnreadableError(f"It has more than {_MOST_ENTRIES} entries.")
        for entry in flat(found):
            for form in (entry, *entry.steps):
                self.reader.note(form, self.reading)
        self.reading.latex = latex
        return found

    def _without_manner(self, text: str) -> str:
        def dropped(word: re.Match[str]) -> str:
            return word[0] if self.reader.vocabulary.knows(word[0]) else " "

        text = re.sub(rf"(?i)\({_PRECISION}\)|(?<=[\s,]){_PRECISION}", " ", text)
        text = re.sub(rf"(?i)\b(?:{_MANNER})(?!\w)", dropped, text)
        text = re.sub(r"(?i)^\s*(?:(?:the )?answer\s*(?:is\b|[:=])|it is\b|it's\b)", "", text)
        # Points may stand side by side, since a product of two lists means nothing.
        return re.sub(r"(\([^()]*,[^()]*\))\s*(?=\([^()]*,)", r"\1, ", text)

    def _list(self, text: str, depth: int) -> tuple[list[Any], str]:
        found, shown = [], []
        for piece in split(_with_thousands(text)):
            both = [piece]
            if depth == 0 and re.search("[±∓]", piece):
                both = [piece.translate(str.maketrans("±∓", signs)) for signs in ("+-", "-+")]
                self.reading.warnings.append("The sign ± gives two values, as do +- and +/-.")
            for item, latex in (self._item(one, depth) for one in both):
                found.append(item)
                shown.append(latex)
        return found, r",\ ".join(shown)

    def _item(self, text: str, depth: int) -> tuple[Any, str]:
        labels, sides = self._labelled(text)
        lead = "".join(f"{label_latex(label)} = " for label in labels)
        last = sides[-1]
        if len(sides) == 1 and depth < _DEEPEST and _is_list(last):
            items, latex = self._list(last[1:-1], depth + 1)
            return self._shared_out(labels, items), lead + _bracketed(items, latex)
        forms = [self._value(side) for side in sides[::2]]
        latex = "".join(
            {"=": " = ", "≈": r" \approx "}.get(sign, "") + form.latex
            for sign, form in zip(["", *sides[1::2]], forms, strict=True)
        )
        exact = next((form for form in forms if as_decimal(form.text) is None), forms[0])
        steps = tuple(form for form in forms if form is not exact)
        return replace(exact, labels=tuple(labels), steps=steps), lead + latex

    def _value(self, text: str) -> Entry:
        if len(cut(text, "[<>≤≥≠∈]")) > 1:
            raise UnreadableError("Give the value alone, with no inequality.")
        text, unit = without_unit(text, self.reader.vocabulary)
        entry = self.reader.entry(text)
        shown = r"\ " + re.sub(r"[^\w /^()%-]", "", unit).replace("%", r"\%") if unit else ""
        shown = re.sub(
            r"[^\W\d]+", r"\\text{\g<0>}", shown.replace(" ", r"\ ").replace("\\\\", "\\")
        )
        shown = re.sub(r"\^\(?(-?\d)\)?", r"^{\1}", shown)
        return replace(entry, unit=unit, latex=entry.latex + shown)

    def _labelled(self, text: str) -> tuple[list[str], list[str]]:
        """The labels of a value, and its sides with the signs between them."""
        labels = []
        before, *after = cut(text, r":(?!=)")
        if after and (self.labels.slot(before) is not None or self._is_label(before)):
            labels, text = [before], text.partition(":")[2]
        elif tag := self._tag(text):
            labels, text = [tag[0]], tag[1]
        sides = cut(text.replace(":=", "="), _EQUALS)
        sides = [("≈" if side == "≈" else "=") if i % 2 else side for i, side in enumerate(sides)]
        while len(sides) > 1 and (not sides[0] or self._is_label(sides[0])):
            labels, sides = [*labels, *filter(None, sides[:1])], sides[2:]
        if not all(sides):
            raise UnreadableError("A value is missing beside an = sign.")
        return labels, sides

    def _is_label(self, text: str) -> bool:
        several = _is_list(text) and "=" not in text
        parts = split(text[1:-1]) if several else [text]
        return all(is_label(p, self.reader.vocabulary, self.labels, self.values) for p in parts)

    def _tag(self, text: str) -> tuple[str, str] | None:
        """One of the question's labels with no = sign, as in `period 8.7` or `8.7 (period)`."""
        forms = (
            r"(?P<value>.*\S)\s+\((?:for |at )?(?P<tag>[^()]*)\)",
            r"(?P<value>.*\S)\s+(?:for|at|when|after|from) (?P<tag>.*)",
            r"(?P<tag>(?:[^\W\d]{3,} )+)(?:of )?(?P<value>[^=≈]*)",
        )
        for found in filter(None, (re.fullmatch(form, text) for form in forms)):
            tag = found["tag"].strip()
            words = re.findall(r"[^\W\d]\w*", tag)
            formula = "=" not in tag and all(map(self.reader.vocabulary.knows, words))
            named = "=" in tag or self._is_label(tag) or tag[:1].isdigit()
            if named and not formula and self.labels.slot(tag) is not None:
                return (tag, found["value"]) if "is" not in words else None
        return None

    def _shared_out(self, labels: list[str], items: list[Any]) -> list[Any]:
        """In (u, v) = (1, 2) each value takes a label. One label for a whole list names none."""
        for label in labels:
            parts = split(label[1:-1]) if _is_list(label) else []
            if len(parts) == len(items) > 1 and all(isinstance(item, Entry) for item in items):
                pairs = zip(parts, items, strict=True)
                items = [replace(item, labels=(part, *item.labels)) for part, item in pairs]
            elif len(items) == 1 and isinstance(items[0], Entry):
                items = [replace(items[0], labels=(label, *items[0].labels))]
            elif parts or (len(self.labels.slots) > 1 and self.labels.slot(label) is not None):
                raise UnreadableError(f"{label[:30]} does not fit the number of values after it.")
            else:
                note_unmarked([label], self.reading)
        return items


def _with_thousands(text: str) -> str:
    """In `30.6, 2,463` the spaces show which comma separates. In `2,463` alone nothing does."""
    joined = re.sub(
        r"(?<![\w.])(\d{1,3})((?:,\d{3})+)(?!\d)", lambda m: m[0].replace(",", ""), text
    )
    spaced = ", " in joined and not re.search(r",\S", joined) and not re.search(r"[(\[]", text)
    return joined if spaced and not re.search(r"(?<![\w.])0,", text) else text


def _is_list(text: str) -> bool:
    depth = 0
    for letter in text[:-1]:
        depth += (letter in "([") - (letter in ")]")
        if depth == 0:
            return False
    if len(text) < 3 or text[0] + text[-1] not in ("()", "[]"):
        return False
    inner = text[1:-1].strip()
    return text[0] == "[" or len(split(inner)) > 1 or "=" in inner or _is_list(inner)


def _bracketed(items: list[Any], latex: str) -> str:
    rows = [item for item in items if isinstance(item, list) and flat(item) == item]
    if len(rows) == len(items) > 1 and not any(entry.labels for entry in flat(rows)):
        cells = r" \\ ".join(" & ".join(entry.latex for entry in row) for row in rows)
        return rf"\begin{{pmatrix}} {cells} \end{{pmatrix}}"
    return rf"\left({latex}\right)"


def flat(entries: Iterable[Any]) -> list[Entry]:
    return [e for item in entries for e in (flat(item) if isinstance(item, list) else [item])]


def unwrapped(items: list[Any]) -> list[Any]:
    """A list without any brackets that enclose the whole of it."""
    while len(items) == 1 and isinstance(items[0], list):
        items = items[0]
    return items


def note_units(entries: Iterable[Entry], reading: Reading) -> None:
    units = dict.fromkeys(form.unit for e in entries for form in (e, *e.steps) if form.unit)
    if units:
        subject = "units ({}) are" if len(units) > 1 else "unit ({}) is"
        reading.notes.append(f"The {subject.format(', '.join(units))} not marked.")


def require_sound_steps(
    entries: Iterable[Entry], domain: Domain, values: Mapping[sp.Symbol, sp.Expr]
) -> None:
    """Refuse a value unless each form of it equals the others, or is their rounded decimal."""
    for entry in entries:
        for step in entry.steps:
            exact, other = put_in(entry.value, values), put_in(step.value, values)
            numbers = exact.is_number and exact.is_real and other.is_number and other.is_real
            rounded = numbers and (rounds_to(step.text, exact) or rounds_to(entry.text, other))
            if not (rounded or equal(other, exact, domain)):
                figures = " to three figures" if numbers else ""
                raise WrongError(f"{entry.text} and {step.text} do not agree{figures}.")
