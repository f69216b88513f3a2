"""Formulas instead of numbers. Parameters stay as symbols, whether or not they have values.

Results are SymPy expressions in plain symbols, so `sympy.symbols("r K")` matches them.
"""

from mathbio.symbolic.closed_forms import cycles, equilibria
from mathbio.symbolic.linear import jacobian, jury
from mathbio.symbolic.rescaling import rescale
from mathbio.symbolic.sameness import same
from mathbio.text.meaning import parse

__all__ = ["cycles", "equilibria", "jacobian", "jury", "parse", "rescale", "same"]
