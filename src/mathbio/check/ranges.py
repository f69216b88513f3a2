"""Mark a condition against a key, and remark on the ends of a range."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from mathbio.check.decimals import EXACT_WANTED, nudged
from mathbio.check.keys import Key
from mathbio.check.reading import Entry, Reader
from mathbio.check.sentences import STABILITY, ConditionReader, only_subject
from mathbio.check.verdict import Reading, Verdict, right, wrong
from mathbio.errors import ParameterError
from mathbio.formulas.conditions import Counterexample, Target, counterexample, target_of
from mathbio.formulas.sampling import Domain, Points, truth

_NARROW = 0.02  # the largest share of the points that rounding an end may put on the wrong side


def mark_condition(
    text: str,
    key: Key,
    reader: Reader,
    domain_for: Callable[[Iterable[Entry]], Domain],
    ends: bool,
    reading: Reading,
) -> Verdict:
    (true,) = key.values
    conditions = ConditionReader(reader, _topic(key), only_subject(lambda: true.free_symbols))
    claims = [claim.entry for claim in conditions.read(text, reading)]
    domain = domain_for(claims)
    used = sp.Tuple(true, *(claim.value for claim in claims)).free_symbols
    for edge in true.atoms(Relational) - true.atoms(sp.Eq, sp.Ne):
        bounds_by_a_negative = edge.gts.is_number and edge.gts <= 0
        if bounds_by_a_negative and np.all(truth(edge, domain.points(used)) <= 0):
            raise ParameterError(f"{edge} never holds for positive names. Add positive=False.")
    target = target_of(true, ends or true.has(sp.Eq, sp.Ne))
    for claim in claims:
        if found := counterexample(claim.value, target, used, domain):
            whose = "your condition" if len(claims) == 1 else claim.text
            clash = "holds, but should not" if found.claimed else "fails, but should hold"
            rounded = rounded_end(claim, found, target, conditions, domain.points(used))
            return wrong(f"{found.where} {whose} {clash}.", rounded)
    loose = not ends and sp.Tuple(true, *(claim.value for claim in claims)).has(sp.Le, sp.Ge)
    waived = "Whether equality is allowed is not marked here." if loose else ""
    return right(waived, beyond_the_domain(claims[0].value, domain))


def _topic(key: Key) -> Any:
    if not key.labels:
        return STABILITY
    words = set(re.findall(r"[^\W\d]+", " ".join(key.labels.slots[0]).lower()))
    return words | (STABILITY if "stable" in words else set())


def rounded_end(
    claim: Entry, found: Counterexample, target: Target, reader: ConditionReader, points: Points
) -> str:
    """Says so if the true end lies within one unit of the last place of a decimal in the claim."""
    true = target.region(points)
    faulty = truth(claim.value, points, unreal=-1) * true < 0
    for text in nudged(claim.text) if not found.on_boundary and np.mean(faulty) < _NARROW else ():
        moved = reader.condition(text)
        right_there = (truth(moved, found.point, unreal=-1) > 0) != found.claimed
        others = truth(moved, points, unreal=-1) * true < 0
        if right_there and not np.any(faulty & others):
            return EXACT_WANTED
    return ""


def beyond_the_domain(claim: Any, domain: Domain) -> str:
    """Says so if the claim reaches down to zero or below, where nothing was tried."""
    for edge in sorted(claim.atoms(Relational) - claim.atoms(sp.Eq, sp.Ne), key=str):
        name, floor = edge.gts, edge.lts
        reaches = floor.is_number and (floor < 0 or (floor == 0 and "=" in edge.rel_op))
        if reaches and name.is_Symbol and name not in domain.signed:
            return f"Here {name} is positive, so zero and negative values are not marked."
    return ""
