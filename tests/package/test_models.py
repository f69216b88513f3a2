import pickle
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp

import mathbio as mb
from mathbio.models.calculus import derivative


def test_every_way_of_writing_a_model_gives_the_same_one():
    ricker = mb.Map("N' = N*exp(r*(1 - N/K))", r=2.5, K=2)
    assert ricker == mb.Map("N[t+1] = N[t] exp(r(1 − N[t]/K))", K=2, r=2.5)
    assert ricker == mb.Map("N(t+1) = N(t)*exp(r*(1 - N/K))", r=2.5, K=2)
    assert ricker != ricker.with_params(r=2)
    decay = mb.ODE("x' = -λ x; y′ = λ x", lambda_=2)
    assert decay == mb.ODE("dx/dt = -lambda*x(t)\n\ndy/dt = lambda*x", λ=2)


def test_another_time_variable_frees_the_name_t():
    model = mb.ODE("dn/dτ = t*n", t=3)
    assert (model.time, model.parameter_names, model(2)) == ("tau", ("t",), 6)


def test_only_a_state_at_a_time_is_a_delayed_value():
    model = mb.DDE("N' = r(t - 1) + N(1 - N(t - T)) + N(t)")
    N, r, t, T = sp.symbols("N r t T")
    assert model.rhs["N"] == r * (t - 1) + N * (1 - sp.Function("N")(t - T)) + N


@pytest.mark.parametrize(
    ("kind", "text", "advice"),
    [
        (mb.DDE, "N' = N(t + 1)", "looks back"),
        (mb.DDE, "N' = N(t - N)", "constant"),
        (mb.Map, "N' = N[t - 1]", "second state"),
        (mb.Reactions, "A -> B", "rate constant"),
        (mb.Reactions, "A <-> B : k", "second rate constant"),
        (mb.Reactions, "A + m B -> C : k", "must be numbers"),
        (mb.Curve, "y = y + x", "both sides"),
    ],
)
def test_a_model_of_the_wrong_form_is_refused(kind, text, advice):
    with pytest.raises(mb.EquationError, match=advice):
        kind(text)


def test_a_model_cannot_be_changed_but_can_be_copied():
    model = mb.Map("N' = r*N", r=2)
    with pytest.raises(AttributeError):
        model.states = ()
    with pytest.raises(TypeError):
        model.params["r"] = 3
    assert model.with_params(r=3)(1) == 3 and model(1) == 2
    assert pickle.loads(pickle.dumps(model)) == model


@pytest.mark.parametrize(
    ("text", "values", "advice"),
    [
        ("N' = gamma*N", {"gama": 1}, "Did you mean 'gamma'"),
        ("N' = N/K", {"k": 1}, "Did you mean 'K'"),
        ("N' = rN", {"r": 1}, r"r\*N"),
        ("N' = rN - r", {"r": 1}, r"r\*N"),
        ("N' = e^N", {}, r"exp\(x\)"),
        ("N' = r*N/K", {"r": 1}, "K has no value"),
        ("N' = r*N", {"r": 1, "N": 2}, "not a parameter"),
        ("N' = r*N", {"r": "2"}, "real number"),
        ("N' = r*N", {"r": np.nan}, "finite"),
    ],
)
def test_a_bad_parameter_is_named(text, values, advice):
    with pytest.raises(mb.ParameterError, match=advice):
        mb.simulate(mb.Map(text, **values), {"N": 1}, 1)


def test_a_curve_finds_its_input_or_says_why_not():
    assert mb.Curve("y = a*exp(-t)", a=2).input == "t"
    assert mb.Curve("y(a) = a*x").parameter_names == ("x",)
    with pytest.raises(mb.ParameterError, match="a and x have none"):
        mb.Curve("y = a*x")(1)


def test_reactions_follow_mass_action():
    model = mb.Reactions("2A <-> B : kf, kr; A + mB -> 0 : 3; F -> A : c", F=5)
    A, B, mB, F, kf, kr, c = sp.symbols("A B mB F kf kr c")
    assert model.states == ("A", "B", "mB")
    assert model.rhs["A"] == -2 * kf * A**2 + 2 * kr * B - 3 * A * mB + c * F
    assert model.stoichiometry.to_numpy().tolist() == [[-2, 2, -1, 1], [1, -1, 0, 0], [0, 0, -1, 0]]


def test_a_model_is_typeset_in_the_order_it_was_written():
    latex = mb.Map("N' = r*N/(1 + N/K)^2 - 2e-3*γ", r=2)._repr_latex_()
    assert r"N_{t+1} &= \frac{r\,N_{t}}{\left(1 + \frac{N_{t}}{K}\right)^{2}} - 2 \times" in latex
    assert "r = 2" in latex


def test_an_indeterminate_value_at_zero_is_its_limit():
    values = mb.ODE("x' = x*ln(2/x)")([0, 2, -1])
    np.testing.assert_array_equal(values, [0, 0, np.nan])


def test_a_value_that_depends_on_the_approach_stays_undefined():
    assert np.isnan(mb.Curve("y = x/(x^2 - p)", p=0)(0))
    np.testing.assert_array_equal(mb.ODE("x' = x/(x + y); y' = x*y/(x + y)")(0, 0), [np.nan, 0])


@pytest.mark.parametrize(
    "text", ["x^x", "abs(1 - x)", "max(x, 2x^2, 0.1)", "min(x, 1)", "tan(x)/x"]
)
def test_derivatives_agree_with_differences(text):
    x, formula = sp.Symbol("x"), mb.symbolic.parse(text)
    for at in (0.3, 1.4):
        difference = (formula.subs(x, at + 1e-6) - formula.subs(x, at - 1e-6)) / 2e-6
        assert float(derivative(formula, x).subs(x, at)) == pytest.approx(float(difference))


def test_importing_loads_nothing_for_plots_widgets_or_the_book():
    code = "import sys, mathbio; mathbio.ODE; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "mathbio.models.kinds" in loaded
    assert not {"matplotlib", "ipywidgets", "anywidget", "IPython", "sphinx"} & set(loaded)


@pytest.mark.parametrize("values", [("a", 1), ([1, 2], [1, 2, 3])])
def test_a_model_is_evaluated_only_at_numbers_that_fit_together(values):
    with pytest.raises(mb.ParameterError, match="real numbers"):
        mb.ODE("x' = y; y' = x*y")(*values)


def test_a_function_that_we_lack_is_not_taken_for_a_forgotten_parameter():
    with pytest.raises(mb.ParameterError, match="not a function here"):
        mb.ODE("x' = sign(x)")(1)


def test_a_scheme_shows_which_species_are_fixed():
    scheme = mb.Reactions("A -> X : k", fixed=["A"], k=2)
    assert repr(scheme) == "Reactions('A -> X : k', k=2, fixed=['A'])"
