"""Right answers pass in any form, and wrong ones fail with advice that fits the slip."""

import re

import numpy as np
import pytest
import sympy as sp

import mathbio as mb

check = mb.check
RICKER = mb.Map("N' = N*exp(r*(1 - N/K))")
LOGISTIC_MAP = mb.Map("x' = r*x*(1 - x)")
HUMP = mb.Map("N' = gamma*N/(1 + N^2)")
HARVEST = mb.Map("N' = gamma*N/(1 + N^2) - h*N")
HASSELL = mb.Map("N' = r*N/(1 + N)^b")
PARASITOID = mb.Map("N' = R*N*exp(-a*P); P' = C*N*(1 - exp(-a*P))")
FISHERY = mb.ODE("x' = r*x*(1 - x/K) - E*x", r=1, K=100, E=0.25)
BUDWORM = mb.ODE("n' = r*n*(1 - n/q) - n^2/(1 + n^2)", r=0.45, q=10)
FULL_BUDWORM = mb.ODE("N' = R*N*(1 - N/K) - B*N^2/(A^2 + N^2)")
LOGISTIC = mb.ODE("N' = r*N*(1 - N/K)")
GOMPERTZ = mb.ODE("x' = r*x*ln(K/x)")
HUNT = mb.ODE("n' = n*(1 - p); p' = a*p*(n - 1)")
RIVALS = mb.ODE("u' = u*(1 - u - a*v); v' = rho*v*(1 - v - b*u)")
BRUSSELATOR = mb.ODE("x' = a - (1 + b)*x + x^2*y; y' = b*x - x^2*y")
LORENZ = mb.ODE("x' = s*(y - x); y' = r*x - y - x*z; z' = x*y - b*z")
ENZYME = mb.Reactions("S + E <-> C : k1, km1; C -> P + E : k2")
VAST = mb.ODE("N' = N*(1 - N/1e6) - a*N*P; P' = a*N*P/10 - P/2")
COEXISTENCE = "((1 - a)/(1 - a b), (1 - b)/(1 - a b))"
SCALED_BUDWORM = "n' = r n (1 - n/q) - n^2/(1 + n^2)"
ENZYME_ODES = "S' = -k1 S E + km1 C; E' = -k1 S E + (km1 + k2) C; C' = k1 S E - (km1 + k2) C"


def assert_verdict(verdict, expected):
    """`expected` is True, or words that a wrong answer's feedback must hold."""
    if expected is True:
        assert verdict.correct, verdict
    else:
        assert verdict.status == "wrong" and re.search(expected, verdict.feedback), verdict


@pytest.mark.parametrize(
    ("model", "answer", "expected"),
    [
        (RICKER, "0, K", True),
        (RICKER, "N* = K or N* = 0.", True),
        (RICKER, ["K", 0], True),
        (RICKER, "{0, 2K/2}", True),
        (RICKER, "K", "divide by something that can be zero"),
        (RICKER, "0", "missing"),
        (RICKER, "none", "missing"),
        (RICKER, "0, K, K^2/K", "repeats"),
        (RICKER, "0, K(1 + 1e-25)", "not a fixed point"),
        (RICKER, "1e-90, K", "not a fixed point"),
        (RICKER.with_params(r=2.5, K=2), "0, 2", True),
        (RICKER.with_params(r=2.5, K=2), "0, K", True),
        (RICKER.with_params(r=2.5, K=2), "0, K^2/2", "not a fixed point"),
        (HUMP, "0, √(γ − 1)", True),
        (HUMP, "0, ±sqrt(gamma - 1)", True),
        (HUMP, "0, -sqrt(gamma - 1)", "missing"),
        (HUMP, "0, sqrt(1 - gamma)", "sign"),
        (HUMP.with_params(gamma=2), "0, gamma - 1", "not a fixed point"),
        (HUMP.with_params(gamma=3), "0, sqrt(2)", True),
        (HUMP.with_params(gamma=3), "0, 1.414", True),
        (HUMP.with_params(gamma=3), "0, 1.415", "close"),
        (HUMP.with_params(gamma=3), "0, 1.4", "close"),
        (HUMP.with_params(gamma=3), "0, 1.414, sqrt(2)", "repeats"),
        (HUMP.with_params(gamma=0.5), "0", True),
        (HARVEST, "0, sqrt((gamma - 1 - h)/(1 + h))", True),
        (HARVEST, "0, sqrt(gamma/1 + h - 1)", "brackets"),
        (HASSELL, "0, r^(1/b) - 1", True),
        (HASSELL, "0", "missing"),
        (LOGISTIC_MAP, "0, 1", "next generation zero"),
        (FISHERY, "0, 75", True),
        (FISHERY, "0, K(1 - E/r)", True),
        (FISHERY, "0, 75.000001", "not a steady state"),
        (FISHERY.with_params(K=1e-9), "0, 7.5e-10", True),
        (FISHERY.with_params(K=1e-9), "0, 7.6e-10", "not a steady state"),
        (FISHERY.with_params(K=1e-9), "0", "missing"),
        (BUDWORM, "0, 0.557, 2.6412, 6.802191", True),
        (BUDWORM, mb.equilibria(BUDWORM), True),
        (BUDWORM, "0, 0.557, 6.80", "missing"),
        (mb.ODE(BUDWORM.text), "0", "missing"),
        (mb.ODE("N' = N*(1 - N) - 0.25"), "1/2", True),
        (mb.ODE("N' = N*(1 - N) - 0.25"), "0.5000001", "not a steady state"),
        (mb.ODE("N' = N*(1 - N) - 0.3"), "none", True),
        (mb.ODE("N' = N*(1 - N) - h"), "(1 ± sqrt(1 - 4h))/2", True),
        (mb.ODE("N' = N*(1 - N) - h"), "(1 + sqrt(1 - 4h))/2", "missing"),
        (mb.ODE("N' = N*(a - 5000 - N)"), "0", "missing"),
        (mb.DDE("N' = r*N*(1 - N(t - T)/K)"), "0, K", True),
        (mb.ODE("N' = r*N*(1 - (N/K)^m)"), "0, K", True),
        (mb.ODE("N' = (N - 1)*(N - 1.0000001)"), "1", "missing"),
        (mb.ODE("N' = b*N - 1e6 - N^2"), "(b ± sqrt(b^2 - 4e6))/2", True),
        (GOMPERTZ, "K", True),
        (GOMPERTZ, "0, K", True),
        (HUNT, "(0, 0), (1, 1)", True),
        (HUNT, "n = 0, p = 0; n = 1, p = 1", True),
        (HUNT, "(n*, p*) = (0, 0) and (n*, p*) = (1, 1)", True),
        (HUNT, [(0, 0), {"p": 1, "n": 1}], True),
        (RIVALS, f"(0, 0), (1, 0), (0, 1), {COEXISTENCE}", True),
        (RIVALS, f"(0, 0), (1, 0), {COEXISTENCE}", "one factor in each"),
        (RIVALS, "(0, 0), (1, 0), (0, 1)", "missing"),
        (BRUSSELATOR, "a, b/a", True),
        (BRUSSELATOR, "y = b/a, x = a", True),
        (BRUSSELATOR, "(b/a, a)", "order x, y"),
        (PARASITOID, "(0, 0), (R ln(R)/(a C (R - 1)), ln(R)/a)", True),
        (PARASITOID, "(0, 0)", "missing"),
    ],
)
def test_equilibria(model, answer, expected):
    assert_verdict(check.equilibria(model, answer), expected)


def test_an_equilibrium_that_the_assumptions_rule_out_may_be_left_out():
    assert check.equilibria(HUMP, "0", assuming="gamma < 1").correct


@pytest.mark.parametrize(
    ("model", "answer", "at", "expected"),
    [
        (RICKER, "H'(N) = (1 - r N/K) e^{r(1 - N/K)}", None, True),
        (RICKER, "e^r", "0", True),
        (RICKER, "r - 1", "K", "sign"),
        (RICKER, "-r", "K", "change in one step"),
        (RICKER, "1 - r N/K", "K", "Put in the value"),
        (RICKER, "(1 + N) exp(r(1 - N/K))", None, "chain rule"),
        (RICKER.with_params(r=2.5, K=2), "-1.5", 2, True),
        (RICKER.with_params(r=2.5, K=2), "1 - r", {"N": 2}, True),
        (HUMP, "2/gamma - 1", "sqrt(gamma - 1)", True),
        (HUMP.with_params(gamma=3), "2/gamma - 1", 2**0.5, True),
        (HUMP.with_params(gamma=3), "-0.333", "sqrt(2)", True),
        (HUMP, "gamma (1 - N^2)/(1 + N^2)", None, "Not yet"),
        (HASSELL, "r", 0, True),
        (LOGISTIC, "-r/K", None, "per-capita"),
        (mb.Map("N' = r*N/(1 + N^b)"), "r", 0, True),
        (mb.ODE("N' = r*N*(1 - (N/K)^m)"), "r", 0, True),
        (mb.Curve("g(n) = n/(1 + n^2)"), "(1 - n²)/(1 + n²)²", None, True),
        (mb.Curve("g(n) = n/(1 + n^2)"), "0", 1, True),
        (HUNT, "J = [[1 - p, -n], [a p, a(n - 1)]]", None, True),
        (HUNT, "[1 - p, -n; a p, a n - a]", None, True),
        (HUNT, "[[1 - p, a p], [-n, a(n - 1)]]", None, "swapped"),
        (HUNT, "[[1 - p, -n], [a p, a n - 1]]", None, "^Not yet. Row 2, column 2 .* brackets"),
        (HUNT, sp.Matrix([[0, -1], [sp.Symbol("a"), 0]]), "n = 1, p = 1", True),
        (BRUSSELATOR, "[[b - 1, a^2], [-b, -a^2]]", "(a, b/a)", True),
    ],
)
def test_derivatives(model, answer, at, expected):
    assert_verdict(check.jacobian(model, answer, at=at), expected)


@pytest.mark.parametrize(
    ("model", "answer", "at", "expected"),
    [
        (RICKER, "0 < r < 2", "K", True),
        (RICKER, "r <= 2", None, True),
        (RICKER, "-1 < 1 - r and 1 - r < 1", "K", True),
        (RICKER, "r < 2.000001", "K", r"At r = 2\.000000\d+ your condition holds"),
        (RICKER, "r < 1", "K", "fails, but the fixed point is stable"),
        (RICKER, "r = 1", "K", "fails"),
        (RICKER, "never", "0", True),
        (
            RICKER.with_params(r=1, K=2),
            "r < 2",
            mb.equilibria(RICKER.with_params(r=1, K=2))[1],
            True,
        ),
        (RICKER.with_params(r=1, K=2), "always", "K", "unstable"),
        (RICKER.with_params(r=1, K=2), "K > 0", "K", "unstable"),
        (RICKER.with_params(r=2, K=2), "K < 2", "K", "At "),
        (BRUSSELATOR.with_params(a=2), "b < 5", None, True),
        (mb.ODE("N' = N*(a - 1000)*(a - 1001)"), "never", 0, "is stable"),
        (LOGISTIC_MAP, "1 < r < 3", "1 - 1/r", True),
        (LOGISTIC_MAP, "r > 1, r < 3", None, True),
        (LOGISTIC_MAP, "0 < r < 3", None, "negative or does not exist"),
        (HUMP, "gamma > 1", None, True),
        (HUMP, "gamma > 1.0001", None, "fails"),
        (HUMP, "gamma > 0.9999", None, "does not exist"),
        (HARVEST, "1 + h < gamma < (1 + h)^2/h", None, True),
        (HARVEST, "|gamma - h| < 1", 0, True),
        (HARVEST, "gamma - h < 1", 0, "unstable"),
        (HASSELL, "r > 1 and b(1 - r^(-1/b)) < 2", None, True),
        (PARASITOID, "never", None, True),
        (PARASITOID, "R < 1", "(0, 0)", True),
        (RIVALS, "a < 1 and b < 1", COEXISTENCE, True),
        (RIVALS, "a b < 1", COEXISTENCE, "does not exist"),
        (RIVALS, "a < 1 or b < 1", None, "holds"),
        (BRUSSELATOR, "b < 1 + a^2", None, True),
        (BRUSSELATOR, "b < 1 + a", None, "At a = .*, b = "),
        (LORENZ, "r < 1", "(0, 0, 0)", True),
        (LORENZ, "r > 1 and r(s - b - 1) < s(s + b + 3)", None, True),
        (LORENZ, "r > 1", None, "unstable"),
        (mb.ODE("N' = N*(a - 1e-12 - N)"), "a < 1e-12", 0, True),
        (mb.ODE("N' = N*(a - 1e-12 - N)"), "a < 2e-12", 0, "unstable"),
    ],
)
def test_stability(model, answer, at, expected):
    assert_verdict(check.stability(model, answer, at=at), expected)


@pytest.mark.parametrize("answer", ["b < 1 + a", "b < a^2", "b < 2", "b < 1.01 + a^2", "never"])
def test_the_counterexample_is_one(answer):
    feedback = check.stability(BRUSSELATOR, answer).feedback
    values = {"a": 1.0} | {n: float(v) for n, v in re.findall(r"(\w) = ([\d.e+-]+)", feedback)}
    (state,) = mb.equilibria(BRUSSELATOR.with_params(**values))
    claimed = answer != "never" and bool(mb.symbolic.parse(answer).subs(values))
    assert state.stable is (not claimed)


@pytest.mark.parametrize(
    ("model", "answer", "at", "assuming", "expected"),
    [
        (HUNT, "Unstable saddle point.", "(0, 0)", None, True),
        (HUNT, "center", "(1, 1)", None, True),
        (HUNT, "stable focus", None, None, "trace and determinant"),
        (HUNT, "unstable node", "(0, 0)", None, "stability is right"),
        (RIVALS, "stable node", None, "a < 1, b < 1", True),
        (RIVALS, "stable", None, "a < 1, b < 1", "say more"),
        (RIVALS, "node", None, "a < 1, b < 1", "is it stable"),
        (RIVALS, "saddle", COEXISTENCE, "a > 1, b > 1", True),
        (BRUSSELATOR, "stable", None, "b < 1 + a^2", True),
        (BRUSSELATOR, "stable spiral", None, "b < 1 + a^2", "but not at a = "),
        (BRUSSELATOR.with_params(a=1, b=3), "unstable spiral", None, None, True),
        (RICKER, "stable, damped oscillations", "K", "1 < r < 2", True),
        (RICKER, "stable and monotonic", "K", "1 < r < 2", "not the type"),
        (VAST, "stable", None, None, True),
        (VAST, "stable spiral", None, None, "but not at a = "),
        (mb.ODE("u' = 1 - u - a*v; v' = u - v"), "stable, oscillating", None, None, True),
        (RICKER.with_params(r=1), "stable, monotone", None, None, True),
        (LOGISTIC_MAP.with_params(r=2.8), "stable, oscillatory", "0.6429", None, True),
        (BUDWORM, "unstable", "2.6412", None, True),
        (BUDWORM, "stable", "2.6412", None, "derivative"),
        (mb.ODE("N' = N*(1 - N) - 0.25"), "semi-stable", "1/2", None, True),
        (mb.ODE("N' = (1 - N)^3"), "stable", 1, None, True),
        (mb.ODE("N' = (1 - N)^3"), "unstable", 1, None, "Not yet"),
    ],
)
def test_kind(model, answer, at, assuming, expected):
    assert_verdict(check.kind(model, answer, at=at, assuming=assuming), expected)


@pytest.mark.parametrize(
    ("model", "answer", "given", "expected"),
    [
        (LOGISTIC, "n = N/K, τ = r t, dn/dτ = n(1 - n)", "", True),
        (LOGISTIC, "N = K u; t = s/r; u' = u - u^2", "", True),
        (LOGISTIC, "n = 2N/K; s = r t; n' = n(1 - n/2)", "", True),
        (LOGISTIC, "n = N/K; n' = r n(1 - n)", "", "fewer parameters"),
        (LOGISTIC, "n = N/K; s = r t", "", "equations too"),
        (LOGISTIC, "n = N/K; s = t/r; n' = n(1 - n)", "", "time variable"),
        (LOGISTIC, "n = 1 - N/K; s = -r t; n' = n(1 - n)", "", "positive multiple"),
        (LOGISTIC, "n = 1; s = r t; n' = 0", "", "one scaled variable"),
        (LOGISTIC, "n = N/K; s = r t; n' = n(1 - N/K)", "", "N varies"),
        (LOGISTIC, "N0 = K; T = 1/r", "n = N/N0; tau = t/T; dn/dtau = n(1 - n)", True),
        (LOGISTIC, "N0 = K; T = r", "n = N/N0; tau = t/T; dn/dtau = n(1 - n)", "time"),
        (FULL_BUDWORM, "n = N/A; tau = B t/A; r = R A/B; q = K/A", SCALED_BUDWORM, True),
        (FULL_BUDWORM, "n = N/A; tau = B t/A; r = R A/B; q = A/K", SCALED_BUDWORM, "not follow"),
        (FULL_BUDWORM, "n = N/A; tau = B t/A; r = R A/B", SCALED_BUDWORM, "Define q"),
        (FULL_BUDWORM, SCALED_BUDWORM, "n = N/A; tau = B t/A; r = R A/B; q = K/A", True),
        (FULL_BUDWORM, f"n = N/A; s = B t/A; r = R A/B; q = K/A; {SCALED_BUDWORM}", "", True),
        (
            FULL_BUDWORM,
            "u = N/K; s = R t; a = A/K; b = B/(R K); u' = u(1 - u) - b u^2/(a^2 + u^2)",
            "",
            True,
        ),
        (FULL_BUDWORM, "n' = R A n(1 - n A/K)/B - n^2/(1 + n^2)", "n = N/A; s = B t/A", True),
        (
            FULL_BUDWORM,
            "n' = r n(1 - n A/K) - n^2/(1 + n^2)",
            "n = N/A; s = B t/A; r = R A/B; q = K/A",
            "A and K should no longer appear",
        ),
        (mb.Reactions("0 <-> X : a, b"), "u = b x/a; s = b t", "u' = 1 - u", True),
        (mb.Reactions("0 <-> X : a, b"), "x = b X/a; s = b t", "x' = 1 - x", True),
        (mb.ODE("U' = a*U*(1 - U/K)"), "U = K u; t = tau/a", "u' = u(1 - u)", True),
        (LOGISTIC, "u = K/N; u' = 1 - u", "n = N/K; tau = r t", "equation for n"),
        (mb.ODE("N' = r*N"), "n = N/N0; tau = r t; n' = n", "", True),
        (mb.ODE("s' = -k*s/(K + s)"), "u' = -u/(a + u)", "u = s/s0; T = k t/s0; a = K/s0", True),
        (FISHERY, "n = r x/(K(r - E)); tau = (r - E) t; n' = n(1 - n)", "", True),
        (mb.ODE("m' = a*m^b - c*m"), "u = m; s = c t; k = a/c; u' = k u^b - u", "", "fewer"),
        (mb.ODE("m' = a*m^b - c*m"), "u = m (c/a)^(1/(1 - b)); s = c t; u' = u^b - u", "", True),
        (RICKER, "x = N/K; s = r t; x' = x e^(r(1 - x))", "", "cannot be scaled"),
        (RICKER, "x = N/K; x[t+1] = x e^(r(1 - x))", "", True),
        (PARASITOID, "x = a C N; y = a P; x' = R x e^-y; y' = x(1 - e^-y)", "", True),
        (PARASITOID, "x = a N; y = a P; x' = R x e^-y; y' = C x(1 - e^-y)", "", "fewer"),
        (PARASITOID, "x = a C N; y = a P; x' = R x e^-y", "", "each of N, P"),
    ],
)
def test_scaling(model, answer, given, expected):
    assert_verdict(check.scaling(model, answer, given=given), expected)


@pytest.mark.parametrize(
    ("answer", "states", "expected"),
    [
        (f"{ENZYME_ODES}; P' = k2 C", None, True),
        (ENZYME_ODES, None, "no equation for P"),
        ("ds/dt = k_{-1} c - k_1 s e", ["S"], True),
        ("d[S]/dt = k₋₁[C] − k₁[S][E]", "S", True),
        ("k2 c", ["P"], True),
        ("E' = -k1 S E + km1 C", ["E"], r"allowed for C → P \+ E"),
        ("S' = k1 S E + km1 C", ["S"], r"sign of the term for S \+ E → C"),
        ("S' = -k1 S + km1 C", ["S"], "equation for S is wrong"),
    ],
)
def test_odes(answer, states, expected):
    assert_verdict(check.odes(ENZYME, answer, states=states), expected)


@pytest.mark.parametrize(
    ("model", "answer", "expected"),
    [
        (ENZYME, "[E] + [C] = [E]0 and S + P - E = constant", True),
        (ENZYME, "e = e0 - c; 2(s + c + p)", True),
        (ENZYME, "E + C, 2E + 2C", "follows from the others"),
        (ENZYME, "E - C, S + C + P", "sign"),
        (ENZYME, "E + C, S + P", r"S \+ P is not conserved"),
        (ENZYME, "k1, 7", "does not depend"),
        (ENZYME, "none", "derivative is zero"),
        (mb.Reactions("2A <-> B : k, m"), "A + 2B", True),
        (mb.Reactions("2A <-> B : k, m"), "2A + B", "not conserved"),
        (mb.Reactions("A -> B : k; A -> C : m"), "A + B + C", True),
        (mb.Reactions("0 <-> A : k, m"), "none", True),
        (HUNT, "V = a(n - ln(n)) + p - ln(p)", True),
        (HUNT, "n^a p e^(-a n - p)", True),
        (HUNT, "n - ln(n) + p - ln(p)", "not conserved"),
    ],
)
def test_conservation(model, answer, expected):
    assert_verdict(check.conservation(model, answer), expected)


@pytest.mark.parametrize(
    ("model", "answer", "start", "expected"),
    [
        (LOGISTIC, "N(t) = K N0/(N0 + (K - N0) e^(-r t))", {"N": "N0"}, True),
        (LOGISTIC, "K N_0 e^(r t)/(K + N_0 (e^(r t) - 1))", {"N": "N0"}, True),
        (LOGISTIC, "K N0/(N0 + (K - N0) e^(r t))", {"N": "N0"}, "sign"),
        (LOGISTIC, "K N0/(N0 + (K - N0) e^-r t)", {"N": "N0"}, "brackets"),
        (LOGISTIC, "K", {"N": "N0"}, "starts at the wrong value"),
        (LOGISTIC, "K/(1 + A e^(-r t))", None, True),
        (LOGISTIC, "K/(1 + e^(-r t))", None, "constant is missing"),
        (mb.Reactions("A -> 0 : k"), "[A] = [A]0 e^(-k t)", "A0", True),
        (GOMPERTZ, "K (x0/K)^exp(-r t)", "x0", True),
        (mb.ODE("c' = t - c"), "t - 1 + e^-t", {"c": 0}, True),
        (mb.ODE("x' = y; y' = -x"), "y = -sin(t), x = cos(t)", "(1, 0)", True),
        (mb.ODE("x' = y; y' = -x"), "A cos(t), -A sin(t)", None, "constant is missing"),
        (mb.Map("N' = r*N/(1 + N)"), "N_t = r^t/(1 + (r^t - 1)/(r - 1))", 1, True),
        (mb.Map("N' = 1 - N/2"), "(2/3)(1 - (-1/2)^t)", 0, True),
        (mb.Map("N' = r*N"), "N0 e^(r t)", "N0", "does not satisfy"),
    ],
)
def test_solution(model, answer, start, expected):
    assert_verdict(check.solution(model, answer, start=start), expected)


@pytest.mark.parametrize(
    ("answer", "true", "expected"),
    [
        ("sqrt(a^2 b)", "a*sqrt(b)", True),
        ("ln(a b^2)", "ln(a) + 2 ln(b)", True),
        ("sin(x)^2 + cos(x)^2", 1, True),
        ("(x + 1)^2 - x^2 - 2x - 1", "0", True),
        ("K e^(r - 1)/r", "K*exp(r - 1)/r", True),
        ("N* = K/2", sp.Symbol("K", positive=True) / 2, True),
        ("sqrt(2)", 2**0.5, True),
        ("e^2 k", "k*e*e", True),
        ("exp(2) k", "k*e*e", "Not yet"),
        ("exp(-1)", "1/e", True),
        ("exp(r(1 - exp(r - 1)/r))", "exp(r - exp(r - 1))", True),
        ("exp(500 + x)^2", "exp(1000 + 2x)", True),
        ("k > 3", "k < 3", "At k = "),
        ("exp(0.968123 ln(1.23457))", "1.23457^0.968123", True),
        ("(2x)^(1 + 1e-20)", "2x", "not exact"),
        ("2000 < r < 2001", "1000 < r < 1001", "At r = "),
        ("0.333", "1/3", "not exact"),
        ("0.33333333333333333333", "1/3", "not exact"),
        ("2e-30 x", "1e-30*x", "factor"),
        ("0", "1e-200*x", "Not yet"),
        ("x + 1e-60", "x", "not exact"),
        ("x^(1 + 1e-20)", "x", "not exact"),
        ("1e30 + x", "1e30 + 2x", "not exact"),
        ("x + 1e70 ((x + 1)^2 - x^2 - 2x - 1) + 1", "x", "Not yet"),
        ("abs(1e7 - x)", "1e7 - x", "Not yet"),
        ("sqrt(1 - r)", "sqrt(r - 1)", "sign"),
        ("b/a", "a/b", "upside down"),
        ("a - b + c", "a - b - c", "sign"),
        ("a/b*c", "a/(b*c)", "brackets"),
        ("a + b/2", "(a + b)/2", "brackets"),
        ("y", "x", "read as y"),
        ("b, a", "a, b", "order"),
        ("(a, b + 1)", ["a", "b"], "Entry 2"),
        ("[[1, a], [0, 2]]", sp.Matrix([[1, sp.Symbol("a")], [0, 2]]), True),
        ("r^2 < 4", "r < 2", True),
        ("r < 2.0001", "0 < r < 2", "holds, but should not"),
        ("T < pi/(2 r)", "r*T < pi/2", True),
        ("a^2 = b - 1", sp.Eq(sp.Symbol("b"), 1 + sp.Symbol("a") ** 2), True),
    ],
)
def test_expression(answer, true, expected):
    assert_verdict(check.expression(answer, true), expected)


def test_names_that_may_be_negative():
    jury = "b < 1 and 1 + a + b > 0 and 1 - a + b > 0"
    assert check.expression("|a| < 1 + b < 2", jury, positive=False).correct
    assert "a = -" in check.expression("a < 1 + b < 2", jury, positive=False).feedback
    assert not check.expression("sqrt(a^2)", "a", positive=False).correct


def test_a_coefficient_of_the_species_e_is_not_taken_for_a_power_of_ten():
    assert "ambiguous" in check.conservation(ENZYME, "E+C, S+P+2E+3C").feedback


def test_lists_in_any_order_and_assumptions():
    assert check.expression("-1 ± sqrt(a)", "-1 - sqrt(a), sqrt(a) - 1", ordered=False).correct
    assert not check.expression("a, a", "a, b", ordered=False).correct
    assert "missing" in check.expression("a", "a, b", ordered=False).feedback
    assert check.expression("abs(1 - x)", "1 - x", assuming="x < 1").correct
    assert check.expression("K exp(-1)", "K/e", names="K").correct


@pytest.mark.parametrize(
    ("answer", "true", "expected"),
    [
        ("0.368", np.exp(-1), True),
        ("0.36787944", "1/e", True),
        (np.float64(0.3679), sp.exp(-1), True),
        ("3.68×10^-1", "1/e", True),
        ("200, 1.5", [1.501, 200.2], "order"),
        ("0.367", "1/e", "close"),
        ("-0.368", "1/e", "sign"),
        ("368", "1/e", "power of ten"),
        ("0", 1e-12, "Not yet"),
        ("1e-12", 0, "Not yet"),
        ("1.00e9", 1e9 + 1e6, True),
        ("r = 1.5, K = 200", [1.501, 200.2], True),
        (np.array([1.5, 300]), [1.501, 200.2], "Entry 2"),
    ],
)
def test_number(answer, true, expected):
    assert_verdict(check.number(answer, true), expected)
