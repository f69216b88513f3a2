"""Answers as students type them: nothing is dropped unread, and no reading is picked for luck."""

import re

import pytest
import sympy as sp

import mathbio as mb

c = mb.check
RICKER = mb.Map("N' = N*exp(r*(1 - N/K))")
HUNT = mb.ODE("n' = n*(1 - p); p' = a*p*(n - 1)")
LINEAR = mb.ODE("x' = a*x + b*y; y' = k*x + d*y")
ENZYME = mb.Reactions("S + E <-> C : k1, km1; C -> P + E : k2")
DRUG = mb.ODE("u' = s - u/(1 + u)")
NERVE = "v' = v - v^3/3 - w; w' = eps*(v + a)"
BOUNDS = "L = 30.572, M = 2463"


def marked(verdict, expected):
    """`expected` is a status, then any words that the feedback must hold."""
    status, _, words = expected.partition(": ")
    assert verdict.status == status and re.search(words, verdict.feedback), verdict


@pytest.mark.parametrize(
    ("answer", "key", "expected"),
    [
        ("M = 30.6, L = 2460", BOUNDS, "wrong: which label"),
        ("M = 2460, L = 30.6", BOUNDS, "correct"),
        ("M ≈ 2,463; L ≈ 30.6", BOUNDS, "correct"),
        ("M ≈ 2,463, L ≈ 30.6", BOUNDS, "correct"),
        ("M is about 2460 and L is 30.6", BOUNDS, "correct"),
        ("(M, L) = (2460, 30.6)", BOUNDS, "correct"),
        ("(M, L) = (30.6, 2460)", BOUNDS, "wrong"),
        ("M: 30.6, L: 2460", BOUNDS, "wrong"),
        ("30.6, 2460", BOUNDS, "correct"),
        ("2460, 30.6", BOUNDS, "wrong: order"),
        ("M = 30.6, 2460", BOUNDS, "wrong"),
        ("M = 2460, L = 31.6", BOUNDS, "wrong: L is wrong"),
        ("L = 30.6, L = 2460", BOUNDS, "unreadable: twice"),
        ("A = 30.6, B = 2460", BOUNDS, "unreadable: Use L and M"),
        ("2L = 30.6, M = 2460", BOUNDS, "unreadable"),
        ("not L = 30.6, M = 2460", BOUNDS, "unreadable"),
        ("M = 30.6", "L = 30.572", "unreadable: label M"),
        ("M = 2460, L = 30.6", {"L": 30.572, "M": 2463}, "correct"),
        ("M = 30.6, L = 2460", "30.572, 2463", "correct: by position"),
        ("M = 2460, L = 30.6", "30.572, 2463", "unreadable: by position"),
        ("T = 9.76", "9.7641", "correct: label T is not marked"),
        ("0.976 x 10^1", "9.7641", "correct"),
        (r"9.76 \times 10^{0}", "9.7641", "correct"),
        ("2pi/acos(0.8) ≈ 9.76", "9.7641", "correct"),
        ("2π/cos^-1(0.8) = 9.764 (4 s.f.)", "9.7641", "correct"),
        ("2pi/acos(0.8) ≈ 9.96", "9.7641", "wrong: 9.96 is not"),
        ("pi/acos(0.8) ≈ 9.76", "9.7641", "wrong"),
        ("3 = 9.76", "9.7641", "wrong"),
        ("the period is 9.76 generations", "9.7641", r"correct: unit \(generations\) is not"),
        ("the period is not 9.76", "9.7641", "unreadable"),
        ("9.76 or 9.86", "9.7641", "wrong"),
        ("9.76 # or 12", "9.7641", "unreadable"),
        ("9.76 or more", "9.7641", "unreadable"),
        ("< 9.76", "9.7641", "unreadable: inequality"),
        ("9·76", "684", "unreadable: decimal point"),
        ("0.3 µM⁻¹ min⁻¹, 12/min", "0.3, 12", "correct: units"),
        ("144 mm^2", "144", "correct: unit"),
        ("100 tonnes a year", "100", "correct: unit"),
        ("12 rabbits", "12", "correct: unit"),
        ("75%", "75", r"correct: unit \(%\) is not marked"),
        ("75%", "3/4", "unreadable: no %"),
        ("0.75%", "3/4", "unreadable"),
        ("3 thousand", "3", "wrong: 3000"),
        ("3 thousand fish", "3000", "correct"),
        ("1/2 million", "1/2e6", "unreadable"),
        *((f"3 {word}", "3", "unreadable") for word in ("k", "M", "dozen", "halves", "tenths")),
        ("3 squared", "3", "wrong"),
        ("3 thousand squared", "3e9", "unreadable"),
        ("14 days = 2 weeks", "14", "unreadable: one unit"),
        ("N(-1) = 30.6", "N(1) = 30.6", "unreadable"),
        ("N(1.5) = 30.6", "N(15) = 30.6", "unreadable"),
        ("L(2) = 30.6, M = 2460", BOUNDS, r"correct: L\(2\) is not marked"),
        ("2 460", "2463", "correct"),
        ("2,460", "2463", "unreadable: thousands no comma"),
        (r"2\frac{1}{2}", "1", "unreadable: ambiguous"),
        ("1½", "0.5", "unreadable: ambiguous"),
    ],
)
def test_numbers(answer, key, expected):
    marked(c.number(answer, key), expected)


def test_a_setter_may_give_other_labels_and_ask_for_a_proportion():
    labels = "L or floor, M or ceiling"
    assert c.number("the ceiling is 2460, floor 30.6", [30.572, 2463], labels=labels).correct
    assert not c.number("30.6 (ceiling), 2460 (floor)", [30.572, 2463], labels=labels).correct
    assert c.number("75%", "3/4", proportion=True).correct
    assert not c.number("0.75%", "3/4", proportion=True).correct
    with pytest.raises(mb.ParameterError, match="one label for each"):
        c.number("1, 2", "1, 2", labels="L")


@pytest.mark.parametrize(
    ("answer", "true", "figures", "right"),
    [
        ("9.5", "10", 2, False),
        ("9.9", "10", 2, False),
        ("9.97", "10", 2, True),
        ("10", "9.96", 2, True),
        ("10.4", "10", 2, True),
        ("0.996", "1", 3, False),
        ("-96", "-100.2", 2, False),
        ("6", "10", 1, False),
    ],
)
def test_rounding_at_a_power_of_ten(answer, true, figures, right):
    assert c.number(answer, true, figures=figures).correct is right


@pytest.mark.parametrize(
    ("answer", "key", "expected"),
    [
        ("v = 1 - c, u = c/k", "u = c/k, v = 1 - c", "correct"),
        ("v = c/k, u = 1 - c", "u = c/k, v = 1 - c", "wrong"),
        ("(v*, u*) = (c/k, 1 - c)", "u = c/k, v = 1 - c", "wrong"),
        ("u' = c/k, v' = 1 - c", "u = c/k, v = 1 - c", "unreadable"),
        ("u = v = c", "u = c, v = c", "correct"),
        (r"\frac{dS}{dt} = b P, dP/dt = -b S", "P' = -b*S, S' = b*P", "correct"),
        ("dS/dt = -b S, dP/dt = b P", "P' = -b*S, S' = b*P", "wrong"),
        ("N = r N", "r*N", "correct: label N is not marked"),
        ("rK = r K/2", "r*K/2", "wrong"),
        ("N* = 2K/4 = K/2", "K/2", "correct"),
        ("N* = K/2 = K/3", "K/2", "wrong: do not agree"),
        ("K/2 fish", "K/2", "correct: unit"),
        ("K/2 s", "K/2", "wrong"),
        ("4/3 ≈ 1.333", "4/3", "correct"),
        ("4/3 ≈ 1.433", "4/3", "wrong"),
        ("1.333", "4/3", "wrong: close.* exact value is wanted"),
        ("0.33 K", "K/3", "wrong: exact value is wanted"),
        ("1 +- 2 sqrt(a)", "1 - 2 sqrt(a)", "unreadable: ±"),
        ("1 +/- 2 sqrt(a)", "1 + 2 sqrt(a), 1 - 2 sqrt(a)", "correct"),
        ("1 + -2 sqrt(a)", "1 - 2 sqrt(a)", "correct"),
        ("sqrt(x - 3)*sqrt(x - 5)", "sqrt((x - 3)*(x - 5))", "wrong: not a real number at x = "),
        ("ln(x - 5) - ln(x - 3)", "ln((x - 5)/(x - 3))", "wrong: not a real number"),
        ("sqrt(x - 5)/sqrt(x - 3)", "sqrt((x - 5)/(x - 3))", "wrong: not a real number"),
        ("N_{t-1}", "N*(t - 1)", "unreadable"),
        ("2^t + (-1)^t/2^t", "2^t + (-1/2)^t", "correct"),
        ("2^t + (-1/3)^t", "2^t + (-1/2)^t", "wrong"),
        ("2^t + (1/2)^t", "2^t + (-1/2)^t", "wrong: sign"),
        ("is*a", "a*is", "correct"),
        ("e^r > 1", "exp(r)", "correct"),
        ("e^r < 1", "exp(r)", "unreadable"),
        ("2 ln(x - 1)", "ln((x - 1)^2)", "wrong: not a real number"),
        ("(x + sqrt(x - 3))(x - sqrt(x - 3))", "x^2 - x + 3", "correct"),
        ("sqrt((x - 3)*(x - 5))", "sqrt(x - 3)*sqrt(x - 5)", "correct"),
        ("|(x - 3)(x - 3.00001)|", "(x - 3)*(x - 3.00001)", "wrong"),
        ("rK/4", "r*K/4", "correct"),
        ("1 - αβ", "1 - alpha*beta", "correct"),
        ("k1k2", "k1*k2", "correct"),
        ("k_1k_{-1}", "k1*km1", "correct"),
        ("rK^2", "r*K^2", "correct"),
        ("Ke^(r-1)/r", "K*exp(r - 1)/r", "correct"),
        ("2e0k2", "2*e0*k2", "correct"),
        ("abc", "a*bc + ab*c", "unreadable: could be"),
        ("beta", "b*eta", "wrong"),
        ("r2", "2*r", "wrong"),
        (r"$\frac{r K}{4}$", "r*K/4", "correct"),
        ("\frac{\alpha\beta}{\tau}", "alpha*beta/tau", "correct"),
        (r"\sqrt{s b}", "sqrt(s*b)", "correct"),
        (r"\sqrt[3]{s} b", "s^(1/3)*b", "correct"),
        (r"\beta \cdot \left(1 - \dfrac{1}{R_0}\right)", "beta*(1 - 1/R0)", "correct"),
        (r"\frac12 e^{-\mu t}", "exp(-mu*t)/2", "correct"),
        (r"\frac{a}{b}^2", "a^2/b^2", "correct"),
        (r"\begin{pmatrix} 1 & a \\ 0 & 2 \end{pmatrix}", "[[1, a], [0, 2]]", "correct"),
        (r"\cancel{x} y", "x*y", "unreadable: cancel"),
        ("[[1], [a, 0, 2]]", "[[1, a], [0, 2]]", "wrong: brackets"),
        ("ln R0", "ln(R0)", "correct"),
        ("R0lnR0/(R0-1)", "R0*ln(R0)/(R0 - 1)", "correct"),
        ("Ln(R0)", "ln(R0)", "correct"),
        ("2 artanh(1/(2 + u))", "ln((3 + u)/(1 + u))", "correct"),
        ("sin^2 x + 1", "sin(x)^2 + 1", "correct"),
        ("r[1 - N/K]", "r*(1 - N/K)", "correct"),
        ("s N_t + b N_t e^{-c N_t}", "s*N + b*N*exp(-c*N)", "correct"),
        ("N_{t+1} = sN(t) + bN[t]e⁻ᶜ", "s*N + b*N*exp(-c)", "correct"),
        ("s N_{t-1}", "s*N", "unreadable"),
        ("N(0) e^(r t)", "N0*exp(r*t)", "correct"),
        ("r*K*", "r*K", "unreadable"),
        ("not K/2", "K/2", "unreadable"),
        ("e^(-e t)", "exp(-e*t)", "wrong: type exp"),
    ],
)
def test_formulas(answer, key, expected):
    marked(c.expression(answer, key), expected)


@pytest.mark.parametrize(
    ("answer", "usual", "other"),
    [
        ("1/4 r K", "r*K/4", "1/(4*r*K)"),
        ("ln R0 / a", "ln(R0)/a", "ln(R0/a)"),
        ("ln 2a", "ln(2*a)", "a*ln(2)"),
        ("2d/acR", "2*d/(a*c*R)", "2*d*c*R/a"),
        ("N0 e^-rt", "N0*exp(-r*t)", "N0*t*exp(-r)"),
        ("e^2t", "exp(2)*t", "exp(2*t)"),
        ("√3/2", "sqrt(3)/2", "sqrt(3/2)"),
    ],
)
def test_of_two_readings_the_usual_is_taken_and_shown(answer, usual, other):
    marked(c.expression(answer, usual), "correct: was read as")
    marked(c.expression(answer, other), "wrong: was read as")
    assert c.expression(answer, usual).reading == c.expression(answer, other).reading


@pytest.mark.parametrize(
    ("answer", "readings"),
    [
        ("1/2r", ["(1/2)*r", "1/(2r)"]),
        ("a/b(1 + r)", ["(a/b)*(1 + r)", "a/(b(1 + r))"]),
        ("√ab", ["sqrt(a)*b", "sqrt(a*b)"]),
    ],
)
def test_with_no_usual_reading_both_are_shown(answer, readings):
    for key in readings:
        verdict = c.expression(answer, key, names="a b r")
        assert verdict.status == "unreadable"
        assert all(reading in verdict.feedback for reading in readings)


def test_points_in_any_order_keep_their_coordinates_together():
    assert c.expression("(2, b), (1, a)", "(1, a), (2, b)", ordered=False).correct
    assert not c.expression("(1, b), (2, a)", "(1, a), (2, b)", ordered=False).correct


@pytest.mark.parametrize(
    ("answer", "key", "expected"),
    [
        ("4 <= c <= 4.5", "4 < c < 9/2", "wrong: holds, but should not"),
        ("4 < c <= 4.5", "4 < c < 9/2", "wrong: At c = 4.5"),
        ("E < r/3", "E <= r/3", "wrong: fails, but should hold"),
        ("a < 1 and b <= 1", "a < 1 and b < 1", "wrong: At b = 1"),
        ("k^2 ≤ 4a(1 + k)", "k^2 < 4*a*(1 + k)", "wrong"),
        ("r < 1 or 1 < r < 2", "r < 2", "wrong: At r = 1"),
        ("r < 1 or 1 <= r < 2", "r < 2", "correct"),
        ("r < 2 and r != 1", "r < 2", "wrong"),
        ("r < 2 and r^2 - 2r + 1 > 0", "r < 2", "wrong"),
        ("r < 2 or r = 3", "r < 2", "wrong: At r = 3"),
        ("r < 2", "r < 1 or 1 < r < 2", "wrong: borderline case"),
        ("r < 1/3", sp.Symbol("r") < 1 / 3, "correct"),
        ("a = 1 and b = 3", sp.Eq(sp.Symbol("a"), 1) & sp.Eq(sp.Symbol("b"), 2), "wrong"),
        (r"E \le \frac{r}{3}", "E <= r/3", "correct"),
        ("c ∈ (4, 9/2)", "4 < c < 9/2", "correct"),
        (r"c \in [4, 4.5)", "4 < c < 9/2", "wrong"),
        ("(4, 4.5)", "4 < c < 9/2", "correct"),
        ("(0, r/3]", "E <= r/3", "correct"),
        ("(0, 1)", "a < 1 and b < 1", "unreadable: which name"),
        ("(0, 1) U (2, inf)", "r < 1 or r > 2", "correct"),
        ("at least 4", "c >= 4", "correct"),
        ("{4, 4.5}", "4 < c < 9/2", "unreadable"),
        ("a, b < 1", "a < 1 and b < 1", "correct"),
        ("when k is greater than 3", "k > 3", "correct"),
        ("c between 4 and 4.5", "4 < c < 9/2", "correct"),
        ("stable for 0 < r < 2", "r < 2", "correct: Only the condition"),
        ("unstable for 0 < r < 2", "r < 2", "unreadable: unstable"),
        ("not (r - 1) > 0", "r > 1", "unreadable"),
        ("all except r > 1", "r > 1", "unreadable"),
        ("never if r > 1", "r > 1", "unreadable"),
        ("r > 4/3 ≈ 1.33", "r > 4/3", "correct"),
        ("r > 4/3 ≈ 1.43", "r > 4/3", "wrong"),
        ("r > 1.333", "r > 4/3", "wrong: exact value is wanted"),
        ("|1 - r| < 1, i.e. 0 < r < 2", "r < 2", "correct"),
        ("|1 - r| < 1 => r < 1", "r < 2", "wrong"),
        ("0 <= r < 2", "r < 2", "correct: zero and negative values are not marked"),
    ],
)
def test_conditions(answer, key, expected):
    marked(c.expression(answer, key), expected)


def test_a_setter_may_waive_the_ends_but_a_hole_is_still_wrong():
    marked(c.expression("h <= 1/4", "h < 1/4", ends=False), "correct: equality")
    assert c.expression("4h < 1", "h <= 1/4", ends=False).correct
    assert not c.expression("h < 1/8 or 1/8 < h < 1/4", "h < 1/4", ends=False).correct


def test_the_words_around_a_condition_must_be_the_questions():
    assert c.expression("a spiral if k < 3", "k < 3", labels="spiral or complex").correct
    assert not c.expression("stable if k < 3", "k < 3", labels="spiral or complex").correct


@pytest.mark.parametrize(
    ("model", "answer", "at", "expected"),
    [
        (RICKER, "0 < r < 1 or 1 < r < 2", None, "wrong: At r = 1 your condition fails"),
        (RICKER, "0 < r <= 2", None, "correct: linearisation"),
        (RICKER, "r < 2 or r = 3", None, "wrong: unstable"),
        (RICKER, "r ∈ (0, 2)", None, "correct"),
        (RICKER, "(0, 2)", None, "correct"),
        (RICKER.with_params(r=1, K=2), "(0, 2)", None, "correct"),
        (RICKER, "(0, 1)", None, "wrong"),
        (RICKER, "The fixed point is stable if and only if 0 < r < 2.", None, "correct"),
        (RICKER, "stable for r < 2, unstable for r > 2", None, "correct"),
        (RICKER, "stable for r < 2, unstable for r > 1", None, "wrong"),
        (RICKER, "stable for r < 2, unstable for r > 3", None, "wrong: unstable"),
        (RICKER, "N* = K is stable if r < 2", None, "correct"),
        (RICKER, "0 is stable if r < 2", None, "wrong: not the fixed point"),
        (RICKER, "r is less than 2", None, "correct"),
        (RICKER, "unstable for r < 2", None, "unreadable"),
        (RICKER, "always unstable", "0", "correct"),
        (RICKER, "unstable for all r", "K", "wrong"),
        (RICKER, "never unstable", "0", "unreadable"),
        (RICKER, "stable for all r", "K", "wrong"),
        (DRUG, "s < 1", "s/(1 - s)", "correct"),
        (DRUG, "s <= 1", "s/(1 - s)", "wrong: does not exist"),
        (mb.Map("x' = r*x*(1 - x)"), "1 <= r <= 3", None, "correct"),
    ],
)
def test_stability(model, answer, at, expected):
    marked(c.stability(model, answer, at=at), expected)


@pytest.mark.parametrize(
    ("entries", "answer", "expected"),
    [
        ((-1, 0, 0, -2), "stable degenerate node", "wrong"),
        ((-1, 0, 0, -2), "stable star", "wrong"),
        ((-1, 1, 0, -1), "stable degenerate node", "correct"),
        ((-1, 1, 0, -1), "stable node", "correct"),
        ((-1, 1, 0, -1), "stable star", "wrong"),
        ((-1, 0, 0, -1), "stable star", "correct"),
        ((-1, 0, 0, -2), "nodal sink, with no oscillations", "correct"),
        ((1, 0, 0, -2), "source", "wrong: ^(?!.*That is true)"),
        ((1, 0, 0, -2), "repelling", "wrong: ^(?!.*That is true)"),
        ((1, 0, 0, -2), "saddle, so unstable", "correct"),
        ((1, 0, 0, -2), "not a saddle", "unreadable"),
        ((1, 0, 0, -2), "saddle or node", "unreadable: one description"),
        ((1, 0, 0, 2), "source", "wrong: That is true"),
        ((1, -2, 2, 1), "spiral source", "correct"),
        ((1, -2, 2, 1), "unstable spiral with damped oscillations", "wrong: contradict"),
        ((-1, -2, 2, -1), "globally stable spiral", "unreadable: globally"),
        ((0, -1, 1, 0), "asymptotically neutral centre", "unreadable"),
    ],
)
def test_every_word_of_a_type_counts(entries, answer, expected):
    model = LINEAR.with_params(**dict(zip("abkd", entries, strict=True)))
    marked(c.kind(model, answer, at="(0, 0)"), expected)


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("stable with growing oscillations", "wrong"),
        ("stable but oscillatory", "correct"),
        ("damped oscillations", "correct"),
        ("stable, not oscillatory", "wrong"),
        ("superstable, oscillatory", "wrong"),
    ],
)
def test_the_type_of_a_maps_fixed_point(answer, expected):
    marked(c.kind(RICKER, answer, assuming="1.6 < r < 1.62"), expected)


@pytest.mark.parametrize(
    ("model", "answer", "expected"),
    [
        (HUNT, "(p, n) = (0, 0), (p, n) = (1, 1)", "correct"),
        (HUNT, "n = p = 0; n = p = 1", "correct"),
        (HUNT, "(0,0) (1,1)", "correct"),
        (mb.ODE("x' = 2 - x; y' = 1 - y"), "(y, x) = (2, 1)", "wrong: labels"),
        (mb.ODE("x' = 2 - x; y' = 1 - y"), "x = 2, x = 1", "unreadable"),
        (mb.ODE("x' = 2 - x; y' = 1 - y"), "a = 2, b = 1", "unreadable"),
        (RICKER, "r = 0, K", "wrong"),
        (RICKER, "0 (stable), K", "wrong: is not stable"),
        (RICKER, "0 (unstable), K", "correct"),
        (RICKER, "N* = 0 is unstable, N* = K", "correct"),
        (HUNT, "(0, 0) (a node), (1, 1)", "wrong: is not a node"),
        (mb.ODE("N' = N*(K - 3*N)"), "0, 0.333K", "wrong: exact value is wanted"),
        (
            mb.ODE("u' = u*(1 - u - a*v); v' = v*(1 - v/u)"),
            "(1, 0), (1/(1 + a), 1/(1 + a))",
            "correct",
        ),
        (
            mb.ODE("u' = u*(1 - u - a*v); v' = v*(1 - v/u)"),
            "(0, 0), (1, 0), (1/(1 + a), 1/(1 + a))",
            "wrong: no value there",
        ),
        (mb.ODE("u' = u*(1 - u); v' = v*(1 - v^4/u)"), "(0, 0), (1, 0), (1, 1)", "wrong"),
    ],
)
def test_equilibria(model, answer, expected):
    marked(c.equilibria(model, answer), expected)


def test_equations_are_matched_by_their_left_sides():
    states = ["S", "P"]
    assert c.odes(ENZYME, r"\dot{p} = k_2c; \frac{ds}{dt} = k_{-1}c - k_1se", states=states).correct
    assert not c.odes(ENZYME, "S' = k2 C; P' = km1 C - k1 S E", states=states).correct
    assert not c.odes(ENZYME, "dP/dS = k2 C", states=["P"]).correct
    assert not c.odes(ENZYME, "P[t+1] = k2 C", states=["P"]).correct
    assert not c.odes(ENZYME, "P = k2 C", states=["P"]).correct
    swing = mb.ODE("x' = y; y' = -x")
    assert not c.solution(swing, "(y, x) = (cos t, -sin t)", start="(1, 0)").correct


def test_a_label_may_not_name_something_else():
    decay = mb.ODE("x' = -k*x")
    assert c.solution(decay, "x(t) = e^(-kt)", start="1").correct
    assert not c.solution(decay, "x(0) = e^(-kt)", start="1").correct
    assert c.derivative(RICKER, "H'(K) = 1 - r", at="K").correct
    marked(c.derivative(RICKER, "H'(0) = 1 - r", at="K"), "wrong: another point")
    marked(c.derivative(decay, "df/dk = -k"), "wrong: with respect to x")
    assert c.number("5 for a = 1, 7 for a = -1", "7, 5", labels="a = -1, a = 1").correct


@pytest.mark.parametrize(
    ("typed", "wanted", "right"),
    [
        ("d", "days", True),
        ("generations", "years", True),
        ("day^-1", "per day", True),
        ("weeks", "days", False),
        ("per day", "days", False),
        ("mM", "µM", False),
        ("hosts per parasitoid", "parasitoids per host", False),
    ],
)
def test_a_unit_at_odds_with_the_questions_is_wrong(typed, wanted, right):
    assert c.number(f"9.76 {typed}", "9.76", unit=wanted).correct is right


def test_a_threshold_may_be_given_as_an_inequality_that_points_the_right_way():
    verdicts = [c.number(text, 5, labels="S >") for text in ("5", "S > 5", "more than 5", "S < 5")]
    assert list(map(bool, verdicts)) == [True, True, True, False]
    assert c.expression("d_A >= p", "p", labels="d_A >").correct


def test_a_rounded_fraction_is_called_close_in_every_check():
    marked(c.solution(mb.ODE("x' = -x/3"), "e^(-0.3333t)", start="1"), "wrong: exact value")
    marked(c.conservation(mb.ODE("x' = -x; y' = 3*x"), "x + 0.333y"), "wrong: exact value")


def test_a_solution_must_hold_late_and_a_general_one_for_either_sign():
    assert not c.solution(mb.Map("x' = x - 1"), "|20 - t|", start="20").correct
    decay = mb.ODE("x' = -x", signed="x")
    assert c.solution(decay, "Ae^-t").correct and not c.solution(decay, "e^(C - t)").correct


def test_only_linear_laws_are_asked_for_and_the_feedback_says_so():
    cyclic = mb.ODE("x' = x*(y - z); y' = y*(z - x); z' = z*(x - y)")
    marked(c.conservation(cyclic, "x + y + z"), "correct: Only linear laws")
    assert c.conservation(cyclic, "x + y + z, xyz").correct
    assert c.conservation(ENZYME, "d/dt(e + c) = 0 and s + c + p is constant").correct
    assert not c.conservation(ENZYME, "e + c < 0, s + c + p").correct
    assert not c.conservation(ENZYME, "e + c = variable, s + c + p").correct


def test_a_solution_may_lose_its_digits_at_the_start():
    theta = mb.ODE("N' = r*N*(1 - (N/K)^m)")
    right = "K/(1 + ((K/N0)^m - 1) exp(-r m t))^(1/m)"
    assert c.solution(theta, right, start="N0").correct
    marked(c.solution(theta, right.replace("- 1", "+ 1"), start="N0"), "wrong: starts")


def test_a_solution_must_be_real_for_every_start():
    logistic = mb.ODE("N' = N*(1 - N)")
    narrow = "1/(1 + sqrt(1 - N0) sqrt(1/N0 - 1) e^-t/sqrt(N0) + ln(1 - N0) - ln|1 - N0|)"
    marked(c.solution(logistic, narrow, start="N0"), "wrong: not a real number")


def test_where_e_is_a_name_the_student_is_told_to_type_exp():
    patches = mb.ODE("p' = -e*p")
    marked(c.solution(patches, "p0 e^(-e t)", start="p0"), "wrong: e is a parameter.*type exp")
    assert c.solution(patches, "p0 exp(-et)", start="p0").feedback == "Correct."


def test_models_still_refuse_what_answers_may_use():
    for text in (r"N' = \frac{N}{2}", "N' = ln N", "N' = 1/4 r N", "N' = |N|"):
        with pytest.raises(mb.EquationError):
            mb.ODE(text)
    with pytest.raises(mb.ParameterError, match="rN is read as one name"):
        mb.ODE("N' = rN", r=1)


def test_a_verdict_shows_the_answer_typeset_as_it_was_read():
    assert c.expression("1/4 r K", "r*K").reading == r"\frac{1}{4}\,r\,K"
    assert c.stability(RICKER, "(0, 2]").reading == r"0 < r \le 2"
    assert c.number("L = 3 days", 3).reading == r"L = 3\ \text{days}"
    assert r"\(\frac{K}{2}\)" in c.expression("K/2", "K")._repr_html_()
    assert c.expression("K/", "K").reading == ""


def test_signed_states_may_be_negative_in_every_check():
    nerve, rest = mb.ODE(NERVE, signed=["v", "w"]), "(-a, -a + a^3/3)"
    assert c.stability(nerve, "a > 1", at=rest).correct
    assert c.stability(nerve, "a > 1").correct
    assert not c.stability(nerve, "never", at=rest).correct
    assert "signed=" in c.stability(mb.ODE(NERVE), "never", at=rest).feedback
    assert c.equilibria(nerve, rest).feedback == "Correct."
    assert not c.equilibria(nerve, "none").correct
    assert c.kind(nerve.with_params(a=0.5, eps=1), "unstable spiral").correct

    cubic = mb.ODE("x' = x - x^3", signed=["x"])
    assert c.equilibria(cubic, "0, ±1").correct and not c.equilibria(cubic, "0, 1").correct
    drag = mb.ODE("x' = -x*abs(x)", signed="x")
    assert c.derivative(drag, "-2|x|").correct and not c.derivative(drag, "-2x").correct
    assert c.odes(drag, "x' = -x|x|").correct and not c.odes(drag, "x' = -x^2").correct
    assert not c.scaling(drag, "u = x; s = t", given="u' = -u^2").correct
    decay = mb.ODE("x' = -x", signed="x")
    assert c.solution(decay, "x0 e^-t", start="x0").correct
    assert not c.solution(decay, "|x0| e^-t", start="x0").correct
    swap = mb.ODE("x' = y - x; y' = x - y", signed="x y")
    assert c.conservation(swap, "x + y").correct and not c.conservation(swap, "|x| + y").correct
    assert not c.derivative(mb.Curve("y(x) = abs(x)", signed="x"), "1").correct


def test_a_signed_parameter_may_be_negative():
    nerve = mb.ODE(NERVE, signed=["v", "w", "a"])
    assert c.stability(nerve, "|a| > 1").correct and not c.stability(nerve, "a > 1").correct


def test_signed_is_part_of_the_model_and_may_still_be_a_parameter():
    nerve = mb.ODE(NERVE, signed=["w", "v"])
    assert nerve.with_params(a=1).signed == ("v", "w") and nerve != mb.ODE(NERVE)
    assert "signed=['v', 'w']" in repr(nerve)
    assert mb.ODE("x' = signed*x", signed=2).params == {"signed": 2}
    assert mb.Curve("y = signed*x", signed=2).input == "x"
    for bad in (["u"], True, 3):
        with pytest.raises(mb.ParameterError):
            mb.ODE(NERVE, signed=bad)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("abs(1e6 - x)", "1e6 - x"),
        ("sqrt(x - 3)*sqrt(x - 5)", "sqrt((x - 3)*(x - 5))"),
        ("r <= 2", "r < 2"),
        ("r < 1 or 1 < r < 2", "r < 2"),
    ],
)
def test_the_pages_comparer_is_the_markers(first, second):
    assert not c.expression(first, second).correct
    assert not mb.symbolic.same(first, second) and not mb.symbolic.same(second, first)
