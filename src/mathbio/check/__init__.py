"""Mark an answer, typed as a student would type it, against the model itself.

Each check returns a `Verdict`. An answer never raises an error, and is never run as code.
"""

from mathbio.check.classifying import kind
from mathbio.check.conserved import conservation
from mathbio.check.derivatives import derivative, jacobian
from mathbio.check.equations import odes
from mathbio.check.expressions import expression
from mathbio.check.rescaling import scaling
from mathbio.check.rounded_numbers import number
from mathbio.check.sealing import seal
from mathbio.check.solutions import solution
from mathbio.check.stable_range import stability
from mathbio.check.steady_states import equilibria
from mathbio.check.verdict import Verdict

__all__ = [
    "Verdict",
    "conservation",
    "derivative",
    "equilibria",
    "expression",
    "jacobian",
    "kind",
    "number",
    "odes",
    "scaling",
    "seal",
    "solution",
    "stability",
]
