"""Every root of a system in a box: exact algebra as far as it goes, then a numerical search."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import sympy as sp

from mathbio import limits
from mathbio.errors import AnalysisError, NotIsolatedError
from mathbio.formulas.deadline import within_seconds
from mathbio.formulas.measure import Point, measure_arrays, measure_precisely, precise
from mathbio.models.calculus import derivative
from mathbio.models.compiling import Array
from mathbio.roots.cases import Case, split, with_edges
from mathbio.roots.polynomials import is_polynomial, polynomial_candidates
from mathbio.roots.scan import scan
from mathbio.roots.search import search, starting_points
from mathbio.roots.verify import polish, satisfies

Box = dict[sp.Symbol, tuple[float, float]]
# Values of a case's free unknowns, and whether they may be one sample from a curve of roots.
Candidate = tuple[Sequence[Any], bool]

_SAMPLES_THAT_MAKE_A_CURVE = 6


def find_roots(
    equations: Sequence[sp.Expr], box: Box, seconds: float = limits.ALGEBRA_SECONDS / 4
) -> list[Array]:
    """The roots in order, each with its coordinates in the order of `box`."""
    whole = Case(tuple(equations), tuple(box))
    cases = within_seconds(seconds, lambda: list(with_edges(split(whole))))
    roots: list[Array] = []
    for case in [whole] if cases is None else cases:
        samples: list[Array] = []
        for values, on_a_curve in _candidates(case, box, None if cases is None else seconds):
            point = _complete(case, values)
            if point is None or not _inside(point, box):
                continue
            if all(satisfies(equation, point) for equation in equations):
                root = np.array([float(point[symbol]) for symbol in box])
                if is_new(root, roots):
                    roots.append(root)
                    samples += [root] * on_a_curve
            if len(samples) >= (_SAMPLES_THAT_MAKE_A_CURVE if case.equations else 2):
                raise NotIsolatedError(_describe_curve(case, box, samples))
    # Rounding first keeps ties in one coordinate from being broken by the last digit.
    return sorted(roots, key=lambda root: [float(f"{value:.11e}") for value in root])


def is_new(point: Array, known: Sequence[Array], tolerance: float = 1e-12) -> bool:
    gaps = abs(np.reshape(known, (-1, len(point))) - point)
    return bool((gaps > tolerance * abs(point)).any(axis=1).all())


def _candidates(case: Case, box: Box, seconds: float | None) -> Iterator[Candidate]:
    if not case.free:
        yield (), False
        return
    polynomials = [equation for equation in case.equations if is_polynomial(equation)]
    points = None
    if seconds and len(polynomials) >= len(case.free):
        points = within_seconds(seconds, lambda: polynomial_candidates(polynomials, case.free))
    if points is not None:
        yield from ((point, False) for point in points)
        return
    one_unknown = len(case.free) == 1 and case.equations
    rough = _scanned(case, box) if one_unknown else _searched(case, box)
    for values, on_a_curve in rough:
        point = {s: precise.mpf(float(value)) for s, value in zip(case.free, values, strict=True)}
        yield list(polish(case.equations, point).values()), on_a_curve


def _scanned(case: Case, box: Box) -> Iterable[Candidate]:
    (unknown,), equation = case.free, min(case.equations, key=sp.count_ops)
    slope = derivative(equation, unknown)

    def sample(x: Array) -> Array:
        place = {unknown: x}
        rows = *measure_arrays(equation, place, amplify=True), measure_arrays(slope, place)[0]
        return np.array(np.broadcast_arrays(x, *rows)[1:])

    # A little beyond the box, so that a root on its edge is bracketed like any other.
    low, high = box[unknown]
    roots = scan(sample, low - 1e-3 * abs(low), high + 1e-3 * abs(high))
    if len(roots) > limits.ROOTS:
        raise AnalysisError(f"There are over {limits.ROOTS:,} solutions. Narrow them with within=.")
    return [((root,), False) for root in [0.0, *roots]]


def _searched(case: Case, box: Box) -> Iterable[Candidate]:
    formulas = sp.Tuple(*case.equations, *(formula for _, formula in case.solved))
    numbers = sorted(abs(float(number)) for number in formulas.atoms(sp.Rational))
    ratios = [a / b for a in numbers[:30] for b in numbers[-30:] if b and 1e-30 < a / b < 1]
    usable = [number for number in numbers if 1e-30 < number < 1e30]
    starts = starting_points(np.array([box[symbol] for symbol in case.free]), usable + ratios[::3])
    bound = np.array([any(e.has(symbol) for e in case.equations) for symbol in case.free])
    unknowns = [symbol for symbol, used in zip(case.free, bound, strict=True) if used]

    def nearness(points: Array) -> Array:
        place = dict(zip(unknowns, points, strict=True))
        measured = [measure_arrays(equation, place) for equation in case.equations]
        rows = [np.where(size == 0, 0, value / size) for value, size in measured]
        return np.array(np.broadcast_arrays(points[0], *rows)[1:])

    found = search(nearness, starts[bound]) if unknowns else [(np.empty(0), True)]
    for values, singular in found:
        # Unknowns that no equation mentions may take any value, so each start is a candidate.
        points = (starts[:, :1] if bound.all() else starts).copy()
        points[bound] = values[:, None]
        for point in points.T[_may_be_inside(case, points, box)][:50]:
            yield point, singular or not bound.all()


def _may_be_inside(case: Case, points: Array, box: Box) -> Any:
    place = dict(zip(case.free, points, strict=True))
    inside = np.ones(points.shape[1], dtype=bool)
    for symbol, formula in case.solved:
        place[symbol], size = measure_arrays(formula, place)
        low, high = box[symbol]
        inside &= (place[symbol] >= low - 1e-6 * size) & (place[symbol] <= high + 1e-6 * size)
    return inside


def _complete(case: Case, values: Sequence[Any]) -> Point | None:
    point = dict(zip(case.free, values, strict=True))
    for symbol, formula in case.solved:
        measured = measure_precisely(formula, point)
        if measured is None:
            return None
        value, size = measured
        point[symbol] = value if abs(value) > 1e-22 * size else precise.zero
    return point


def _inside(point: Point, box: Box) -> bool:
    return all(
        low - 1e-14 * abs(low) <= point[symbol] <= high + 1e-14 * abs(high)
        and abs(point[symbol]) < 1e308
        for symbol, (low, high) in box.items()
    )


def _describe_curve(case: Case, box: Box, samples: Sequence[Array]) -> str:
    conditions = [f"{symbol} = {formula}" for symbol, formula in case.solved]
    conditions += [f"{equation} = 0" for equation in case.equations]
    rule = " and ".join(conditions).replace("**", "^")
    where = f" where {rule}" if 0 < len(rule) < 150 else ""
    first, second = (
        ", ".join(f"{symbol} = {value:.4g}" for symbol, value in zip(box, sample, strict=True))
        for sample in samples[:2]
    )
    return (
        f"The solutions are not isolated, so they cannot be listed. They form a continuum{where}, "
        f"which includes ({first}) and ({second})."
    )
