"""Read what the setter of a question supplies: the key, its labels and the assumptions."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from mathbio.check.entries import ListReader, flat, unwrapped
from mathbio.check.labels import Labels
from mathbio.check.reading import Entry, Reader, part_of_question
from mathbio.check.sealing import unsealed
from mathbio.check.verdict import as_text
from mathbio.errors import ParameterError
from mathbio.formulas.comparing import plain
from mathbio.formulas.sampling import is_condition
from mathbio.text.grammar import RESERVED
from mathbio.text.names import canonical
from mathbio.text.vocabulary import Vocabulary

_NOT_NAMES = {"AND", "OR", "in", *RESERVED}


@dataclass(frozen=True)
class Key:
    """The right answer: one condition, or a list of values.

    Attributes:
        groups: The number of values in each pair of brackets, as in a matrix or a list of points.
    """

    entries: list[Entry]
    labels: Labels
    groups: list[int]

    @property
    def values(self) -> list[Any]:
        return [entry.value for entry in self.entries]


def read_key(expected: Any, labels: Any, known: list[str], e_may_be_a_name: bool) -> Key:
    with part_of_question("expected answer"):
        items = unwrapped(_items(unsealed(expected), known, e_may_be_a_name))
    entries = flat(items)
    slots = [list(entry.labels) for entry in entries]
    if (labels := unsealed(labels)) is not None:
        listed = labels.split(",") if isinstance(labels, str) else labels
        slots = [re.split(r"\s+or\s+", str(aliases).strip()) for aliases in listed]
        if len(slots) != len(entries) or not all(map(all, slots)):
            raise ParameterError(f"labels= needs one label for each of the {len(entries)} values.")
    elif len({aliases[0] for aliases in slots if aliases}) < len(slots):
        slots = []  # as in "x = 1, x = 4", where the labels tell nothing apart
    if len(entries) > 1 and any(is_condition(entry.value) for entry in entries):
        raise ParameterError("Join the expected conditions into one, with `and` or `or`.")
    return Key(entries, Labels(slots), groups_in(items))


def groups_in(items: list[Any]) -> list[int]:
    return [len(flat([item])) for item in items]


def _items(given: Any, known: list[str], e_may_be_a_name: bool) -> list[Any]:
    given = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(given, float) and math.isfinite(given):
        return [Entry("", sp.Float(given))]
    if isinstance(given, sp.Expr | sp.logic.boolalg.Boolean):
        if given.has(sp.I, sp.oo, -sp.oo, sp.zoo, sp.nan):
            raise ParameterError(
                f"The expected answer must be real and finite, and {given} is not."
            )
        return [Entry("", plain(given))]
    if isinstance(given, Mapping) and given:
        values = flat(_items(list(given.values()), known, e_may_be_a_name))
        if len(values) != len(given):
            raise ParameterError("Each label of the expected answer needs exactly one value.")
        return [Entry("", v.value, labels=(str(k),)) for k, v in zip(given, values, strict=True)]
    if isinstance(given, list | tuple | set | sp.Tuple | sp.FiniteSet) and len(given):
        parts = [_items(item, known, e_may_be_a_name) for item in given]
        return [part if len(part) > 1 else part[0] for part in parts]
    text = as_text(given)
    words = re.findall(r"(?<![\w.])[^\W\d]\w*", re.sub(r"\w+\s*=(?!=)", "", text))
    if e_may_be_a_name and re.search(r"\be\b(?!\s*(\^|\*\*))", text) and set(words) != {"e"}:
        known = [*known, "e"]
    reader = Reader(Vocabulary(known, "verbatim"))
    if re.search(r"[<>≤≥≠∈]|!=|^\s*(always|never)\s*$", reader.plain(text)):
        return [Entry("", _condition(text, reader))]
    return ListReader(reader).read(text)


def premise(assuming: Any, reader: Reader) -> Any:
    if assuming is None:
        return sp.true
    if isinstance(assuming, sp.logic.boolalg.Boolean):
        return plain(assuming)
    with part_of_question("assuming="):
        return _condition(as_text(unsealed(assuming)), reader.changed(others="names"))


def _condition(text: str, reader: Reader) -> Any:
    """A setter may use a name such as tr that the question does not list. It is not prose."""
    from mathbio.check.sentences import STABILITY, ConditionReader  # Most keys are formulas.

    text = reader.plain(text)
    words = re.findall(r"[^\W\d]\w*", text) if re.search("[<>≤≥=≠∈]", text) else ()
    vocabulary = reader.vocabulary
    verbatim = vocabulary.others == "verbatim"
    new = [w for w in words if verbatim or not vocabulary.knows(w)]
    new = [w for w in new if w.isalpha() and w.isascii() and len(w) > 1 and w not in _NOT_NAMES]
    known = dict.fromkeys([*vocabulary.known, *new])
    return ConditionReader(reader.changed(known=known), STABILITY).condition(text)


def declared(names: str | Iterable[str] | None) -> list[str]:
    listed = re.split(r"[\s,]+", names.strip()) if isinstance(names, str) else names or ()
    return [canonical(str(name)) for name in listed if name]
