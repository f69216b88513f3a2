"""Mark a list of values against a key: by label, by position or in any order."""

from collections.abc import Callable, Sequence
from typing import Any

from mathbio.check.entries import flat, unwrapped
from mathbio.check.keys import Key, groups_in
from mathbio.check.labels import arranged, note_position, note_unmarked
from mathbio.check.reading import Entry
from mathbio.check.verdict import Reading, UnreadableError, Verdict, right, wrong

Fits = Callable[[Entry, Any], bool]
Advice = Callable[[Entry, Any], str]

_NO_COMMAS = "Decimals take a point, and thousands no comma."


def mark_in_order(
    items: list[Any], key: Key, fits: Fits, advice: Advice, reading: Reading
) -> Verdict:
    entries, true = arranged(flat(items), key.labels, reading), key.values
    # The number of values may be part of the answer, so it is not given away.
    if len(entries) > len(true):
        too_many = "Give one value." if len(true) == 1 else "There are too many values."
        raise UnreadableError(f"{too_many} {_NO_COMMAS}")
    if len(entries) < len(true):
        raise UnreadableError("Give all the values that are asked for, separated by commas.")
    groups = groups_in(unwrapped(items))
    if max(groups) > 1 and max(key.groups) > 1 and groups != key.groups:
        return wrong("The brackets group the values wrongly.")
    if not key.labels:
        note_position(entries, reading)

    faulty = [index for index, entry in enumerate(entries) if not fits(entry, true[index])]
    if not faulty:
        return right()
    if len(true) == 1:
        return wrong(advice(entries[0], true[0]))
    if not _unmatched([entries[i] for i in faulty], [true[i] for i in faulty], fits)[0]:
        if not any(entries[index].labels for index in faulty):
            return wrong("Check the order of the values.")
        if key.labels:
            return wrong("Check which value goes with which label.")
        raise UnreadableError("Give the values in the order asked for.")
    names = [
        e.labels[0] if key.labels and e.labels else f"Entry {i + 1}" for i, e in enumerate(entries)
    ]
    return wrong(*(f"{names[i]} is wrong. {advice(entries[i], true[i])}".strip() for i in faulty))


def mark_in_any_order(
    items: list[Any], key: Key, fits: Fits, advice: Advice, reading: Reading
) -> Verdict:
    """Values in brackets of their own, as the coordinates of a point are, stay together."""
    entries = flat(items)
    if key.labels and any(entry.labels for entry in entries):
        return mark_in_order(items, key, fits, advice, reading)
    note_unmarked((label for entry in entries for label in entry.labels), reading)
    values = iter(key.values)
    true = [[next(values) for _ in range(size)] for size in key.groups]
    typed = [[entry] for entry in entries]
    if max(key.groups) > 1:
        inner = unwrapped(items)
        typed = [flat([item]) for item in inner] if inner != entries else [entries]

    def group_fits(group: list[Entry], wanted: list[Any]) -> bool:
        return len(group) == len(wanted) and all(map(fits, group, wanted))

    spare, left = _unmatched(typed, true, group_fits)
    faults = []
    for group in spare:
        text = ", ".join(entry.text for entry in group)
        text = f"({text})" if len(group) > 1 else text
        repeated = any(group_fits(group, wanted) for wanted in true)
        faults.append(f"{text} {'repeats another entry' if repeated else 'is wrong'}.")
    if len(spare) == len(left) == 1 and len(spare[0]) == len(left[0]) == 1:
        faults.append(advice(spare[0][0], left[0][0]))
    if left and not faults:
        return wrong("At least one value is missing.")
    return wrong(*faults) if faults else right()


def _unmatched(
    typed: Sequence[Any], true: Sequence[Any], fits: Callable[[Any, Any], bool]
) -> tuple[list[Any], list[Any]]:
    """What is left on each side once the values that fit are paired off."""
    spare, left = [], list(true)
    for one in typed:
        match = next((index for index, wanted in enumerate(left) if fits(one, wanted)), None)
        if match is None:
            spare.append(one)
        else:
            del left[match]
    return spare, left
