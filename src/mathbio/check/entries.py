"""Read a list of values: its brackets, labels, units, ± signs and steps of working."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import sympy as sp

from mathbio.check.captions import Captions, Item
from mathbio.check.decimals import as_decimal, rounds_to
from mathbio.check.labels import Labels, label_latex, label_lead, note_unmarked
from mathbio.check.reading import Entry, Reader, cut, is_list, split
from mathbio.check.type_words import mentions_a_type
from mathbio.check.units import in_figures, unit_latex, without_unit
from mathbio.check.verdict import Reading, UnreadableError, WrongError
from mathbio.formulas.comparing import equal
from mathbio.formulas.sampling import Domain, first, truth
from mathbio.text.meaning import put_in

_MOST_ENTRIES, _DEEPEST = 100, 3
# Words that say how a value is offered, and nothing about what it is.
_MANNER = (
    r"about|approximately|approx\b\.?|roughly|around|exactly|only|just|respectively|both|so"
    r"|(?:alternates |alternating |oscillates )?between"
)
_PRECISION = r"(?:to )?\d ?(?:s\.?f|d\.?p|sig(?:nificant|\.)? ?fig(?:ure)?s?|decimal places?)\b\.?"
_IN_OTHER_WORDS = r"(?:,\s*|\s)(?:i\.e\.|that is|which is)\s"
_OR_ABOUT = r",\s*(?:or\s+)?(?:(?:about|approx\w*\.?|roughly)\s|(?=≈))|,?\sor\s"


@dataclass
class ListReader:
    """Reads the values of one answer.

    Attributes:
        labels: The question's labels.
        values: The names that never serve as labels, as a model's parameters do not.
        single: Whether just one value is wanted.
        types: Whether words such as "stable" are claims to be marked, and not labels.
    """

    reader: Reader
    reading: Reading = field(default_factory=Reading)
    labels: Labels = field(default_factory=Labels)
    values: Collection[str] = ()
    single: bool = False
    types: bool = False

    def read(self, text: str) -> list[Any]:
        """A list of `Entry`, in which anything listed inside brackets is a list in its turn."""
        found, latex = self._list(self._without_manner(self.reader.plain(text)), 0)
        if len(flat(found)) > _MOST_ENTRIES:
            raise UnreadableError(f"It has more than {_MOST_ENTRIES} entries.")
        for entry in flat(found):
            for form in (entry, *entry.steps):
                self.reader.note(form, self.reading)
        self.reading.finish(latex)
        return found

    def _without_manner(self, text: str) -> str:
        def dropped(word: re.Match[str]) -> str:
            return word[0] if self.reader.vocabulary.knows(word[0]) else " "

        if self.reader.vocabulary.others == "verbatim":  # in a key, every word is a name
            return text
        # Where one value is wanted, a second can only be another form of it, and must be right too.
        for words in (_IN_OTHER_WORDS, *[_OR_ABOUT] * self.single):
            text = re.sub(r"≈\s*≈", "≈", " ≈ ".join(cut(text, words)[::2]))
        text = re.sub(rf"(?i)\({_PRECISION}\)|(?<=[\s,]){_PRECISION}", " ", text)
        text = re.sub(r"(?i)\((?:about|approx\w*\.?|roughly)\s", "(≈ ", text)
        text = re.sub(rf"(?i)\b(?:{_MANNER})(?!\w)", dropped, text)
        text = re.sub(r"(?i)^\s*(?:(?:the )?answer\s*(?:is\b|[:=])|it is\b|it's\b)", "", text)
        text = re.sub(r"(?i)^\s*(?:from )?([\d.]+) to ([\d.]+)$", r"\1, \2", text)
        # Points may stand side by side, since a product of two lists means nothing.
        return re.sub(r"(\([^()]*,[^()]*\))\s*(?=\([^()]*,)", r"\1, ", text)

    def _list(self, text: str, depth: int) -> tuple[list[Any], str]:
        captions = Captions(self.reader.vocabulary, self.labels, self.values)
        pieces = []
        for piece in split(_with_thousands(text)):
            if depth == 0 and re.search("[±∓]", piece):
                pieces += [piece.translate(str.maketrans("±∓", signs)) for signs in ("+-", "-+")]
                self.reading.warnings.append("The sign ± gives two values, as do +- and +/-.")
            else:
                pieces.append(piece)
        found = [self._item(item, depth) for piece in pieces for item in captions.items(piece)]
        return [item for item, _ in found], r",\ ".join(latex for _, latex in found)

    def _item(self, item: Item, depth: int) -> tuple[Any, str]:
        sides, signs = item.sides[::2], ["", *item.sides[1::2]]
        remarks = tuple(label for label in item.labels if self.types and mentions_a_type(label))
        labels = [label for label in item.labels if label not in remarks]
        if depth < _DEEPEST and all(map(is_list, sides)):
            forms, shown = zip(*(self._list(side[1:-1], depth + 1) for side in sides), strict=True)
            shown = tuple(map(_bracketed, forms, shown))
            value: Any = self._shared_out(labels, _merged(forms))
            if remarks:
                value = [replace(entry, remarks=remarks) for entry in flat(value)]
        else:
            forms = tuple(map(self._value, sides))
            shown = tuple(form.latex for form in forms)
            value = replace(_merged(forms), labels=tuple(labels), remarks=remarks)
        if item.comparison:
            if not isinstance(value, Entry) or self.reader.vocabulary.only_numbers:
                raise UnreadableError("Give the value alone, with no inequality.")
            compared = self.reader.comparisons(f"{sides[-1]} {item.comparison}", None)
            value, shown = replace(value, comparison=compared.value), (*shown[:-1], compared.latex)
        latex = "".join(map(label_lead, labels))
        links = ({"=": " = ", "≈": r" \approx "}.get(sign, "") for sign in signs)
        latex += "".join(link + form for link, form in zip(links, shown, strict=True))
        return value, latex + "".join(rf"\ ({label_latex(remark)})" for remark in remarks)

    def _value(self, text: str) -> Entry:
        text, unit = without_unit(in_figures(text), self.reader.vocabulary)
        entry = self.reader.entry(text)
        return replace(entry, unit=unit, latex=entry.latex + unit_latex(unit))

    def _shared_out(self, labels: list[str], items: list[Any]) -> list[Any]:
        """In (u, v) = (1, 2) each value takes a label. One label for a whole list names none."""
        for label in labels:
            parts = split(label[1:-1]) if is_list(label) else []
            if len(parts) == len(items) > 1 and all(isinstance(item, Entry) for item in items):
                pairs = zip(parts, items, strict=True)
                items = [replace(item, labels=(part, *item.labels)) for part, item in pairs]
            elif len(items) == 1 and isinstance(items[0], Entry):
                items = [replace(items[0], labels=(label, *items[0].labels))]
            elif parts or (len(self.labels.slots) > 1 and self.labels.slot(label) is not None):
                raise UnreadableError(f"{label[:30]} does not fit the number of values after it.")
            elif self.labels.slot(label) is None:
                note_unmarked([label], self.reading)
        return items


def _merged(forms: Sequence[Any]) -> Any:
    """Several forms of one value as one entry, the exact form first. Lists merge entry by entry."""
    if all(isinstance(form, Entry) for form in forms):
        every = [one for form in forms for one in (replace(form, steps=()), *form.steps)]
        exact = next((form for form in every if as_decimal(form.text) is None), every[0])
        steps = tuple(form for form in every if form is not exact)
        return replace(exact, steps=steps, labels=tuple(n for form in forms for n in form.labels))
    if not all(isinstance(form, list) and len(form) == len(forms[0]) for form in forms):
        raise UnreadableError("The two sides of = have different numbers of values.")
    return [_merged(entries) for entries in zip(*forms, strict=True)]


def _with_thousands(text: str) -> str:
    """In `30.6, 2,463` the spaces show which comma separates. In `2,463` alone nothing does."""
    joined = re.sub(
        r"(?<![\w.])(\d{1,3})((?:,\d{3})+)(?!\d)", lambda m: m[0].replace(",", ""), text
    )
    spaced = (
        re.search(r", |; | and ", joined)
        and not re.search(r",\S", joined)
        and not re.search(r"[(\[]", text)
    )
    return joined if spaced and not re.search(r"(?<![\w.])0,", text) else text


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
        comparison = put_in(entry.comparison, values)
        if np.any(truth(comparison, first(domain.points(comparison.free_symbols), 2000)) < 0):
            raise UnreadableError(
                "Its inequality does not hold for all values. Give the value alone."
            )
        for step in entry.steps:
            exact, other = put_in(entry.value, values), put_in(step.value, values)
            numbers = exact.is_number and exact.is_real and other.is_number and other.is_real
            rounded = numbers and (rounds_to(step.text, exact) or rounds_to(entry.text, other))
            if not (rounded or equal(other, exact, domain)):
                figures = " to three figures" if numbers else ""
                raise WrongError(f"{entry.text} and {step.text} do not agree{figures}.")
