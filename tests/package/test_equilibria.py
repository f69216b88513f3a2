import numpy as np
import pytest
from scipy.special import lambertw

import mathbio as mb
from mathbio.formulas.deadline import within_seconds


def states(model, *arguments, **options):
    return np.array([list(p.state.values()) for p in mb.equilibria(model, *arguments, **options)])


@pytest.mark.parametrize(
    ("model", "expected", "stable"),
    [
        (mb.ODE("x' = r*x*(1 - x/K) - E*x", r=1, K=100, E=0.25), [[0], [75]], [False, True]),
        (
            mb.Map("N' = 2*N*exp(-a*P); P' = N*(1 - exp(-a*P))", a=0.068),
            [[0, 0], [20.386682, 10.193341]],
            [False, False],
        ),
        (
            mb.ODE("n' = r*n*(1 - n/q) - n^2/(1 + n^2)", r=0.45, q=10),
            [[0], [0.5566085], [2.6412006], [6.8021910]],
            [False, True, False, True],
        ),
        (
            mb.ODE("u' = 3/(1 + v^2.5) - u; v' = 3/(1 + u^2.5) - v"),
            [[0.1873633, 2.9550962], [1.1855667, 1.1855667], [2.9550962, 0.1873633]],
            [True, False, True],
        ),
        (mb.ODE("x' = r*x*ln(K/x)", r=1, K=5), [[0], [5]], [False, True]),
        (mb.ODE("x' = abs(x - 2) - 1"), [[1], [3]], [True, False]),
        (mb.ODE("x' = (x^2 - 1)/(x - 1) - 4"), [[3]], [False]),
        (mb.ODE("x' = (x - 1)*(x - 1.00000001)"), [[1], [1.00000001]], [True, False]),
        (mb.ODE("m' = 2*m^0.75 - m"), [[0], [16]], [False, True]),
        (mb.ODE("x' = x^2 + y^2 - 5; y' = x^2*y^2 - 4"), [[1, 2], [2, 1]], [False, False]),
        (
            mb.ODE("x' = x^1.5*y^0.5 - y^2.5; y' = x^2.5 + y^2.5 - 2"),
            [[1, 1], [2**0.4, 0]],
            None,
        ),
        (mb.DDE("N' = r*N*(1 - N(t - T))", r=1.5, T=1), [[0], [1]], [False, True]),
        (mb.DDE("N' = r*N*(1 - N(t - T))", r=1.6, T=1), [[0], [1]], [False, False]),
    ],
    ids=lambda value: getattr(value, "text", "")[:30],
)
def test_every_equilibrium_is_found(model, expected, stable):
    np.testing.assert_allclose(states(model), expected, rtol=3e-7)
    assert stable is None or [point.stable for point in mb.equilibria(model)] == stable


@pytest.mark.parametrize("text", ["x' = 1 + x^2", "x' = exp(-x)", "x' = tanh(x) - 1", "x' = 1/x"])
def test_tending_to_zero_is_not_being_zero(text):
    assert mb.equilibria(mb.ODE(text)) == []


@pytest.mark.parametrize(
    ("text", "at"),
    [("N' = N*(1 - N) - 0.25", 0.5), ("N' = N*exp(-N) - exp(-1)", 1), ("N' = N^2", 0)],
)
def test_a_root_with_no_sign_change_is_found_once(text, at):
    (point,) = mb.equilibria(mb.ODE(text))
    assert (point.state["N"], point.kind, point.stable) == (pytest.approx(at), "semi-stable", None)


@pytest.mark.parametrize(
    ("matrix", "kind", "stable"),
    [
        ([-1, 0, 0, -2], "stable node", True),
        ([-1, 1, 0, -1], "stable node", True),
        ([1, 0, 0, 2], "unstable node", False),
        ([1, 0, 0, -1], "saddle", False),
        ([-1, -2, 2, -1], "stable spiral", True),
        ([1e-7, -2, 2, 1e-7], "unstable spiral", False),
        ([0.1, -2, 3, -0.1], "linear centre", None),
        ([-1e9, 0, 1, -1e-9], "stable node", True),
    ],
)
def test_kinds_in_the_plane(matrix, kind, stable):
    model = mb.ODE("x' = a*x + b*y; y' = c*x + d*y", **dict(zip("abcd", matrix, strict=True)))
    assert [(p.kind, p.stable) for p in mb.equilibria(model)] == [(kind, stable)]


def test_linearisation_admits_when_it_cannot_tell():
    centre = mb.equilibria(mb.ODE("u' = u*(1 - v); v' = v*(u - 1)"))[1]
    assert (centre.stable, centre.kind, centre.return_time) == (None, "linear centre", None)
    assert mb.equilibria(mb.Map("x' = 3*x*(1 - x)"))[1].stable is None
    ratio = mb.ODE("N' = N*(1 - N) - 2*N*P/(N + P); P' = P*(N/(N + P) - 0.7)")
    assert (mb.equilibria(ratio)[0].kind, mb.equilibria(ratio)[0].stable) == ("singular", None)


@pytest.mark.parametrize("size", [1e-9, 1, 1e9])
@pytest.mark.parametrize("rate", [1e-12, 1e6])
def test_units_do_not_matter(size, rate):
    text = "u' = k*(3*K/(1 + (v/K)^2.5) - u); v' = k*(3*K/(1 + (u/K)^2.5) - v)"
    found = mb.equilibria(mb.ODE(text, K=size, k=rate))
    assert [p.state["u"] / size for p in found] == pytest.approx([0.1873633, 1.1855667, 2.9550962])
    assert [p.kind for p in found] == ["stable node", "saddle", "stable node"]


def test_return_times():
    assert mb.equilibria(mb.ODE("N' = 4*N*(1 - N^2)"))[1].return_time == pytest.approx(1 / 8)
    assert mb.equilibria(mb.Map("N' = 1 - N/2"))[0].return_time == pytest.approx(1 / np.log(2))


@pytest.mark.parametrize(
    "text",
    [
        "u' = u*(1 - u - v); v' = v*(1 - v - u)",
        "S' = -2*S*I; I' = 2*S*I - I",
        "u' = u*(1 - u^2 - v^2); v' = v^2*(1 - u^2 - v^2)",
        "u' = u*(2 - u^1.5 - v^1.5); v' = v*(2 - u^1.5 - v^1.5)",
        "x' = max(0, x - 1)",
    ],
)
def test_a_continuum_is_never_given_as_a_scatter(text):
    with pytest.raises(mb.NotIsolatedError, match="not isolated"):
        mb.equilibria(mb.ODE(text))


def test_a_line_that_only_touches_the_box_is_one_point():
    assert states(mb.ODE("u' = (u + v)*(1 + u); v' = u + v")).tolist() == [[0, 0]]


def test_conserved_totals_are_asked_for_and_then_used():
    binding = mb.Reactions("A + B <-> C : 1, 2")
    with pytest.raises(mb.NotIsolatedError, match=r'totals=\{"A \+ C"'):
        mb.equilibria(binding)
    bound = (5 - 17**0.5) / 2
    for given in ({"totals": {"A + C": 1, "B - A": 1}}, {"start": {"A": 1, "B": 2, "C": 0}}):
        (point,) = mb.equilibria(binding, **given)
        assert list(point.state.values()) == pytest.approx([1 - bound, 2 - bound, bound])
        assert point.stable and point.eigenvalues == pytest.approx([-(17**0.5)])
    with pytest.raises(mb.ParameterError, match="not conserved"):
        mb.equilibria(binding, totals={"A + B": 1, "B + C": 2})
    with pytest.raises(mb.NotIsolatedError, match="I = 0"):
        mb.equilibria(mb.Reactions("S + I -> 2I : 2; I -> R : 1"), totals={"S + I + R": 1})


def test_a_box_chooses_among_infinitely_many():
    model = mb.ODE("x' = sin(x)")
    np.testing.assert_allclose(states(model, {"x": (-np.pi, 7)})[:, 0], np.pi * np.arange(-1, 3))
    with pytest.raises(mb.AnalysisError, match="within"):
        mb.equilibria(model)


def test_forced_models_and_curves_are_refused():
    with pytest.raises(mb.AnalysisError, match="depend on t"):
        mb.equilibria(mb.ODE("x' = sin(t) - x"))
    with pytest.raises(mb.ParameterError, match="not Curve"):
        mb.equilibria(mb.Curve("y = x"))


@pytest.mark.parametrize("delay", [0.1, 1, np.pi / 2, 30])
def test_characteristic_roots_match_lamberts_function(delay):
    roots = mb.characteristic_roots(mb.DDE("N' = -N(t - T)", T=delay), {"N": 0}, 6)
    expected = [lambertw(-delay, branch) / delay for branch in range(-3, 3)]
    np.testing.assert_allclose(
        np.sort_complex(roots.round(9)), np.sort_complex(np.round(expected, 9))
    )


@pytest.mark.parametrize("size", [1, 2, 3, 4, 5])
def test_jurys_conditions_hold_exactly_when_the_eigenvalues_are_small(size):
    matrices = np.random.default_rng(size).normal(0, 0.9 / size**0.5, (25, size, size)).round(2)
    truths = [bool(abs(np.linalg.eigvals(matrix)).max() < 1) for matrix in matrices]
    assert len(set(truths)) == 2
    assert [min(mb.jury(matrix).conditions.values()) > 0 for matrix in matrices] == truths
    assert [bool(mb.jury(matrix).stable) for matrix in matrices] == truths


def test_endless_work_is_abandoned():
    def forever():
        while True:
            pass

    assert within_seconds(0.01, forever) is None
    assert within_seconds(60, lambda: 7) == 7
    assert within_seconds(0.01, lambda: [within_seconds(60, forever)]) is None


@pytest.mark.parametrize(
    ("model", "within", "kind", "stable"),
    [
        (mb.Map("x' = max(0, 1.5*x*(1 - x))"), None, "unstable, monotone", False),
        (mb.ODE("x' = abs(x) - x/2"), None, "unstable", False),
        (mb.ODE("x' = abs(x) - x/2"), {"x": (-1, 1)}, "semi-stable", None),
        (mb.ODE("x' = max(0.3 - 3*x, 0.1 - x)"), None, "stable", True),
        (mb.ODE("x' = max(0, 3*x - y) - x; y' = x/10 - y"), None, "singular", None),
    ],
)
def test_the_slopes_at_a_corner_are_not_averaged(model, within, kind, stable):
    point = mb.equilibria(model, within)[0]
    assert (point.kind, point.stable) == (kind, stable)


def test_a_root_where_a_fractional_power_ends_is_kept():
    model = mb.ODE("x' = x*(1 - x) - y*(1 - exp(-3*x)); y' = y*(0.5 - exp(-3*x)) - 0.1*y^1.5")
    np.testing.assert_allclose(states(model), [[0, 0], [0.273341, 0.354956], [1, 0]], rtol=1e-5)


def test_hodgkin_and_huxleys_zero_over_zero_is_not_an_equilibrium():
    axon = mb.ODE("""
        V' = 10 - 120 m^3 h (V - 50) - 36 n^4 (V + 77) - 0.3(V + 54.4)
        m' = 0.1(V + 40)/(1 - exp(-(V + 40)/10))*(1 - m) - 4exp(-(V + 65)/18) m
        h' = 0.07exp(-(V + 65)/20)(1 - h) - h/(1 + exp(-(V + 35)/10))
        n' = 0.01(V + 55)/(1 - exp(-(V + 55)/10))*(1 - n) - 0.125exp(-(V + 65)/80) n
    """)
    (point,) = mb.equilibria(axon, {"V": (-100, 100)})
    assert point.state["V"] == pytest.approx(-59.572, abs=1e-3) and not point.stable
    np.testing.assert_allclose(axon(*point.state.values()), 0, atol=1e-10)


def test_a_total_is_seen_however_its_flows_are_written():
    sis = mb.ODE("S' = -b*S*I/(S + I) + I; I' = I*(b*(1 - I/(S + I)) - 1)", b=4)
    assert list(map(str, mb.conservation_laws(sis))) == ["I + S"]
    np.testing.assert_allclose(states(sis, totals={"S + I": 8}), [[2, 6], [8, 0]])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x' = x(t - 1) - x", [0, lambertw(np.e, 1) - 1, lambertw(np.e, -1) - 1]),
        ("x' = -x(t - 1)/exp(1)", [-1, -1]),
        ("x' = -x(t - 1); y' = -y(t - 1)", [lambertw(-1, 0), lambertw(-1, -1)] * 2),
    ],
)
def test_a_characteristic_root_is_listed_as_often_as_it_is_repeated(text, expected):
    model = mb.DDE(text)
    roots = mb.characteristic_roots(model, dict.fromkeys(model.states, 0), len(expected))
    np.testing.assert_allclose(roots, expected, atol=1e-7)


def test_jury_does_not_drop_imaginary_parts():
    with pytest.raises(mb.ParameterError):
        mb.jury(np.array([[2j]]))


@pytest.mark.parametrize("power", ["m", "0.968123 + 0*m"])
def test_a_fitted_decimal_to_a_decimal_power_is_not_worked_out_exactly(power):
    model = mb.ODE(f"N' = N*(1 - (N/K)^({power}))", K=1.23457, m=0.968123)
    _, full = mb.equilibria(model)
    assert (full.state["N"], *full.eigenvalues) == pytest.approx((1.23457, -0.968123), rel=1e-12)
