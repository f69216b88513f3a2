"""Compare an answer with a formula or a condition that the question supplies."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

from mathbio.check.entries import ListReader, flat, note_units, require_sound_steps
from mathbio.check.keys import declared, premise, read_key
from mathbio.check.lists import mark_in_any_order, mark_in_order
from mathbio.check.reading import Entry, Reader
from mathbio.check.slips import slip
from mathbio.check.verdict import Reading, Verdict, judge
from mathbio.formulas.comparing import matches
from mathbio.formulas.sampling import Domain, is_condition
from mathbio.text.vocabulary import Vocabulary


def expression(
    answer: Any,
    expected: Any,
    *,
    names: str | Iterable[str] | None = None,
    labels: str | Iterable[str] | None = None,
    ordered: bool = True,
    positive: bool = True,
    ends: bool = True,
    assuming: Any = None,
) -> Verdict:
    """Mark a formula, condition, list or matrix. Any form that is equal for positive names passes.

    Args:
        answer: What the student typed.
        expected: The right answer, as text or SymPy. Labels, as in `"x = 3*c, y = 1 - c"` or a
            dictionary, name its entries.
        names: The question's names, as in `"r K N"`, so that a mistyped one is pointed out.
        labels: Labels to use instead, as in `"N or position, H or height"`. For a condition, the
            words that describe it, as in `"spiral or complex"`.
        ordered: Whether the order of a list matters.
        positive: If False, the names may be negative too, as a trace may.
        ends: If False, a condition may include or leave out each end of its range.
        assuming: A condition that the names satisfy, such as `"r > 1"`.

    >>> import mathbio as mb
    >>> mb.check.expression("N0 e^(r t)", "N0*exp(r*t)").correct
    True
    >>> mb.check.expression("y = 1 - c, x = 3c", "x = 3*c, y = 1 - c").correct
    True
    >>> mb.check.expression("r/1 + N", "r/(1 + N)")
    ✗ Not yet. A pair of brackets is missing: see how far each /, ^ and product reaches.
    """
    key = read_key(expected, labels, declared(names), e_may_be_a_name=names is None)
    used = sp.Tuple(*key.values).free_symbols
    known = list(dict.fromkeys([*declared(names), *sorted(map(str, used))]))
    varying = () if "t" in known else known  # where t is a name, r(t) is a product
    reader = Reader(Vocabulary(known, "symbols" if names is None else "refused", varying=varying))
    given = premise(assuming, reader)

    def domain_for(entries: Iterable[Entry]) -> Domain:
        every = sp.Tuple(given, *key.values, *(entry.value for entry in entries)).free_symbols
        return Domain(given, frozenset(() if positive else every))

    def mark_condition(text: str, reading: Reading) -> Verdict:
        from mathbio.check import ranges  # Sentences and boundaries are slow to load.

        return ranges.mark_condition(text, key, reader, domain_for, ends, reading)

    def mark_values(text: str, reading: Reading) -> Verdict:
        items = ListReader(reader, reading, key.labels, single=len(key.entries) == 1).read(text)
        domain = domain_for(flat(items))
        note_units(flat(items), reading)
        require_sound_steps(flat(items), domain, {})

        def fits(entry: Entry, true: sp.Expr) -> bool:
            return matches(entry.value, true, domain)

        def advice(entry: Entry, true: sp.Expr) -> str:
            return slip(entry, true, reader, domain) or ("" if entry.doubtful else entry.read_as)

        return (mark_in_order if ordered else mark_in_any_order)(items, key, fits, advice, reading)

    return judge(answer, mark_condition if is_condition(key.values[0]) else mark_values)
