"""Population models and biochemical kinetics, written as on the blackboard.

The names in `__all__`, here and in `check`, `plot` and `symbolic`, are the public API.

>>> import mathbio as mb
>>> ricker = mb.Map("N' = N*exp(r*(1 - N/K))", r=2.5, K=2)
>>> [(point.state["N"], point.stable) for point in mb.equilibria(ricker)]
[(0.0, False), (2.0, False)]
"""

from typing import TYPE_CHECKING

from mathbio._lazy import on_first_use
from mathbio.errors import (
    AnalysisError,
    DataError,
    EquationError,
    FitError,
    LimitError,
    MathbioError,
    MathbioWarning,
    NotIsolatedError,
    ParameterError,
    SimulationError,
)

if TYPE_CHECKING:
    from mathbio import check, symbolic
    from mathbio import plot as plot
    from mathbio.analysis.bifurcation_curves import bifurcation_curves
    from mathbio.analysis.bifurcations import bifurcations
    from mathbio.analysis.conservation import conservation_laws
    from mathbio.analysis.cycles import cycles
    from mathbio.analysis.equilibria import equilibria
    from mathbio.analysis.limit_cycles import limit_cycle
    from mathbio.analysis.linear import characteristic_roots, jacobian, jury
    from mathbio.analysis.orbits import lyapunov, lyapunov_diagram, orbit_diagram
    from mathbio.data.bundled import dataset, datasets
    from mathbio.data.reading import read_data
    from mathbio.fitting.fit import fit
    from mathbio.fitting.result import Fit
    from mathbio.live.explore import explore
    from mathbio.models.base import Model
    from mathbio.models.kinds import DDE, ODE, Curve, Map
    from mathbio.models.reactions import Reactions
    from mathbio.solving.simulate import simulate

__all__ = [
    "DDE",
    "ODE",
    "AnalysisError",
    "Curve",
    "DataError",
    "EquationError",
    "Fit",
    "FitError",
    "LimitError",
    "Map",
    "MathbioError",
    "MathbioWarning",
    "Model",
    "NotIsolatedError",
    "ParameterError",
    "Reactions",
    "SimulationError",
    "bifurcation_curves",
    "bifurcations",
    "characteristic_roots",
    "check",
    "conservation_laws",
    "cycles",
    "dataset",
    "datasets",
    "equilibria",
    "explore",
    "fit",
    "jacobian",
    "jury",
    "limit_cycle",
    "lyapunov",
    "lyapunov_diagram",
    "orbit_diagram",
    "read_data",
    "simulate",
    "symbolic",
]

# Each part loads when first used, so that a model is read and marked with only NumPy and SymPy.
_HOMES = {
    "analysis.bifurcation_curves": ["bifurcation_curves"],
    "analysis.bifurcations": ["bifurcations"],
    "analysis.conservation": ["conservation_laws"],
    "analysis.cycles": ["cycles"],
    "analysis.equilibria": ["equilibria"],
    "analysis.limit_cycles": ["limit_cycle"],
    "analysis.linear": ["characteristic_roots", "jacobian", "jury"],
    "analysis.orbits": ["lyapunov", "lyapunov_diagram", "orbit_diagram"],
    "data.bundled": ["dataset", "datasets"],
    "data.reading": ["read_data"],
    "fitting.fit": ["fit"],
    "fitting.result": ["Fit"],
    "live.explore": ["explore"],
    "models.base": ["Model"],
    "models.kinds": ["DDE", "ODE", "Curve", "Map"],
    "models.reactions": ["Reactions"],
    "solving.simulate": ["simulate"],
}
__getattr__, __dir__ = on_first_use(__name__, _HOMES, ("check", "plot", "symbolic"))
