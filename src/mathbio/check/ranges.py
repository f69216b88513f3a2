"""Remarks on the ends of a range, for the two checks that mark conditions."""

from typing import Any

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from mathbio.check.decimals import EXACT_WANTED, nudged
from mathbio.check.reading import Entry
from mathbio.check.sentences import ConditionReader
from mathbio.formulas.conditions import Counterexample, Target
from mathbio.formulas.sampling import Domain, Points, truth

_NARROW = 0.02  # the largest share of the points that rounding an end may put on the wrong side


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
