"""Mark an answer, typed as a student would type it, against the model itself.

Each check returns a `Verdict`. An answer never raises an error, and is never run as code.
"""

from typing import TYPE_CHECKING

from mathbio._lazy import on_first_use

if TYPE_CHECKING:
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

# Marking a formula against a key needs none of the analysis that the other checks load.
_HOMES = {
    "classifying": ["kind"],
    "conserved": ["conservation"],
    "derivatives": ["derivative", "jacobian"],
    "equations": ["odes"],
    "expressions": ["expression"],
    "rescaling": ["scaling"],
    "rounded_numbers": ["number"],
    "sealing": ["seal"],
    "solutions": ["solution"],
    "stable_range": ["stability"],
    "steady_states": ["equilibria"],
    "verdict": ["Verdict"],
}
__getattr__, __dir__ = on_first_use(__name__, _HOMES)
