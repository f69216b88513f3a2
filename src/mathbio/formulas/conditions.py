"""Compare two conditions, by looking for values at which one holds and the other fails."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np
import sympy as sp

from mathbio.formulas.boundaries import boundaries, on_boundary, on_corners
from mathbio.formulas.measure import is_rounded
from mathbio.formulas.sampling import (
    Domain,
    Points,
    Region,
    chosen,
    count,
    each,
    first,
    near_zeros,
    rounded_to,
    shown,
    truth,
)
from mathbio.formulas.writing import written

_FLOAT_DIGITS = 17


@dataclass(frozen=True)
class Target:
    """What a claim is compared with.

    Attributes:
        region: Where it holds.
        on_ends: The same for a point on a boundary, with 0 where either answer will do.
        edges: Formulas whose zeros bound it.
        condition: The target as SymPy, if it can be written so.
    """

    region: Region
    on_ends: Region
    edges: Sequence[sp.Expr]
    condition: Any = sp.true


@dataclass(frozen=True)
class Counterexample:
    """A point at which a claim and its target disagree.

    Attributes:
        claimed: Whether the claim holds there.
        where: The place in words, such as "At r = 2". It never spells out the target's boundary.
        on_boundary: Whether the two agree everywhere except on boundaries.
    """

    point: Points
    claimed: bool
    where: str
    on_boundary: bool = False


def target_of(condition: Any, ends: bool = True) -> Target:
    """A condition as a target. Unless `ends`, a claim may include or leave out each of its ends."""
    on_ends = partial(truth, condition, ties=ends)
    return Target(partial(truth, condition), on_ends, boundaries(condition), condition)


def counterexample(
    claim: Any, target: Target, names: Collection[sp.Symbol], domain: Domain
) -> Counterexample | None:
    """Where the claim departs from the target. It fails wherever one of its sides is not real."""
    points, own = domain.points(names), boundaries(claim)
    edges = [*own, *(edge for edge in target.edges if not {edge, -edge} & set(own))]
    holds = partial(truth, claim, unreal=-1)

    def splits(points: Points) -> Any:
        return (holds(points) * target.region(points) < 0) & (truth(domain.premise, points) > 0)

    for trial in chain([points], near_zeros(edges, points)):
        found = first(chosen(trial, splits(trial)), 40)
        for figures in range(1, _FLOAT_DIGITS + 1) if count(found) else ():
            simple = rounded_to(figures, found)
            for point in filter(splits, islice(each(chosen(simple, splits(simple))), 3)):
                values = shown(_essential(point, (holds, target.region), points))
                return Counterexample(point, holds(point) > 0, f"At {values or 'every value'}")

    rounded = is_rounded(claim, target.condition, domain.premise)
    zeros = ((edge, point) for edge in edges for point in on_boundary(edge, edges, points))
    corners = ((None, point) for point in on_corners([claim, target.condition], points))
    for edge, point in chain(zeros, corners):
        allowed = all(value > 0 or name in domain.signed for name, value in point.items())
        if allowed and truth(domain.premise, point, ties=True, rounded=rounded) > 0:
            claimed = holds(point, ties=True, rounded=rounded)
            if claimed * target.on_ends(point) < 0:
                where = _on(edge, point) if edge in own else "In a borderline case"
                return Counterexample(point, claimed > 0, where, on_boundary=True)
    return None


def _essential(point: Points, regions: tuple[Region, Region], points: Points) -> Points:
    """The point without the names whose values make no difference."""
    others, kept = first(points, 200), dict(point)
    for name in point:
        rest = {n: np.full(count(others), float(v)) for n, v in kept.items() if n != name}
        if all(np.all(region({**others, **rest}) == region(point)) for region in regions):
            del kept[name]
    return kept


def _on(edge: sp.Expr, point: Points) -> str:
    if len(edge.free_symbols) == 1:
        (name,) = edge.free_symbols
        return f"At {name} = {float(point[name]):.6g}"
    left = sp.Add(*(term for term in sp.Add.make_args(edge) if not term.could_extract_minus_sign()))
    return f"Where {written(left)} = {written(left - edge)},"
