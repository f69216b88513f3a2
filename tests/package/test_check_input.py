"""Whatever is typed, a check returns a verdict; a faulty question raises an error."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import mathbio as mb
from mathbio import limits

check = mb.check
RICKER = mb.Map("N' = N*exp(r*(1 - N/K))")
DECAY = mb.ODE("N' = -r*2^N/K")
SCHEME = mb.Reactions("2N <-> K : r, m")
CHECKS = {
    "equilibria": lambda answer: check.equilibria(RICKER, answer),
    "derivative": lambda answer: check.derivative(RICKER, answer, at="K"),
    "jacobian": lambda answer: check.jacobian(SCHEME, answer),
    "stability": lambda answer: check.stability(RICKER, answer, at="K"),
    "kind": lambda answer: check.kind(RICKER, answer, at="0"),
    "scaling": lambda answer: check.scaling(RICKER, answer),
    "odes": lambda answer: check.odes(SCHEME, answer, states=["N"]),
    "conservation": lambda answer: check.conservation(SCHEME, answer),
    "solution": lambda answer: check.solution(DECAY, answer, start="K"),
    "expression": lambda answer: check.expression(answer, "r*K/7"),
    "condition": lambda answer: check.expression(answer, "r < K/7"),
    "number": lambda answer: check.number(answer, 7.77),
}
every_check = pytest.mark.parametrize("mark", CHECKS.values(), ids=CHECKS)
HOSTILE = [
    "9^9^9^9", "e^e^e^e^e^e > 1", "r^r^r^r^r^r^r^r", "exp(exp(exp(exp(99 r))))", "(" * 10_000 + "1",
    "(" * 900 + "1" + ")" * 900, "1e300", "1e999", "1/0", "sqrt(-1)", "sqrt(-r) > 0", "(-1)^r",
    "((r + 1)^999 + 1)^999", "r," * 900, "\x00", "what?", "= =", "N' = ; =", "[[],[]]", "1 < 2",
    "x = 1e300; y = 9^x; y' = y", "sin(1e300 r)^(1/r)", "#", "0^(-r)", "asin(2)", "r = r",
    object(), True, float("nan"), 10**5000, 1j, b"K", [[[[[1]]]]], print,
]  # fmt: skip


@every_check
def test_a_blank_is_not_attempted(mark):
    for blank in ("", "  \n", None, ..., "...", [], ["", ""]):
        verdict = mark(blank)
        assert (verdict.correct, verdict.status) == (False, "not attempted")
        assert "not attempted" in verdict.feedback


@every_check
def test_nonsense_gets_a_verdict_and_is_never_run(mark, tmp_path):
    trace = tmp_path / "ran"
    for answer in (*HOSTILE, f"open({str(trace)!r}, 'w')", "__import__('os')"):
        verdict = mark(answer)
        assert not verdict.correct and "too long" not in verdict.feedback, answer
    assert not trace.exists()


PIECES = [*"rKNte012+-*/^()<=,;'|±[] ", "ln(", "sqrt(", "abs(", " and ", "max(", "0.5", "N' = "]


@every_check
@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=9).map("".join))
def test_any_jumble_gets_a_verdict(mark, answer):
    assert mark(answer).feedback


def test_a_slow_check_is_stopped(monkeypatch):
    monkeypatch.setattr(limits, "ALGEBRA_SECONDS", 0.01)
    verdict = check.expression(" + ".join(f"ln(r + {n})" for n in range(1, 120)), "r")
    assert verdict.status == "unreadable" and "too long" in verdict.feedback


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        ("1 - rQ", "rQ is not a name"),
        ("1 - R", "Did you mean 'r'"),
        ("r ln", "ln is a function"),
        ("1/2r", "ambiguous"),
        ("(1 - r", "never closed"),
        ("0,5", "Decimals take a point"),
    ],
)
def test_unreadable_answers_get_advice(answer, advice):
    verdict = CHECKS["derivative"](answer)
    assert verdict.status == "unreadable" and advice in verdict.feedback


def test_feedback_keeps_the_answer_back():
    secret = mb.ODE("N' = N*(4271 - N)")
    verdicts = [
        check.equilibria(secret, "0"),
        check.equilibria(secret, "0, 4200"),
        check.derivative(secret, "1", at=0),
        check.expression("x", "4271*x"),
        check.number("4200", 4271),
        check.stability(mb.ODE("N' = N*(a - 4271)"), "a < 5000", at=0),
    ]
    assert [verdict.status for verdict in verdicts] == ["wrong"] * 6
    assert not any("4271" in verdict.feedback for verdict in verdicts)


def test_a_verdict_shows_what_was_typed_as_text():
    assert "<script" not in check.expression("<script>x", "x")._repr_html_()


@pytest.mark.parametrize(
    ("ask", "problem"),
    [
        (lambda: check.stability(RICKER, "r < 2", at="2K"), "not a fixed point"),
        (lambda: check.stability(RICKER, "r < 2", at="(K"), "at= cannot be read"),
        (lambda: check.stability(RICKER, "r < 2", at="K, K"), "one value for each"),
        (lambda: check.stability(RICKER, "r < 2", at="K", assuming="r < 0"), "hardly ever"),
        (lambda: check.stability(mb.ODE("u' = a*v; v' = -u"), "never", at="0, 0"), "not decide"),
        (lambda: check.stability(mb.ODE("N' = (N - a)*(N - b)"), "a < b"), "Say which"),
        (lambda: check.kind(RICKER, "stable", at="K"), "depends on the parameters"),
        (lambda: check.equilibria(SCHEME, "(0, 0)"), "not isolated"),
        (lambda: check.derivative(SCHEME, "1"), "check.jacobian"),
        (lambda: check.equilibria("N' = N", "0"), "needs a model"),
        (lambda: check.expression("x", "x +"), "expected answer cannot be read"),
        (
            lambda: check.stability(mb.ODE("S' = -b*S*I; I' = b*S*I - I"), "never", at="1, 0"),
            "not decide",
        ),
        (lambda: check.stability(mb.ODE("m' = m^b - m"), "always", at="0"), "not decide"),
        (lambda: check.stability(mb.Map("x' = a*x", a=-0.5), "a < 0", at="0"), "must be positive"),
        (lambda: check.expression("det < 0", "tr < 0 and det > 0"), "positive=False"),
        (lambda: check.expression("x", sp.I), "must be real"),
        (lambda: check.number("1", "r"), "numbers"),
        (lambda: check.number("1", float("nan")), "expected answer"),
        (lambda: check.expression("x", check.seal("x + 1")[:-4]), "altered"),
    ],
)
def test_a_faulty_question_is_refused(ask, problem):
    with pytest.raises(mb.MathbioError, match=problem):
        ask()


def test_sealed_text_stands_for_any_part_of_a_question():
    seal = check.seal
    assert "1/r" not in seal("1 - 1/r")
    logistic = mb.Map("x' = r*x*(1 - x)")
    assert check.stability(logistic, "r < 3", at=seal("1 - 1/r"), assuming=seal("r > 1")).correct
    assert check.number("0.368", seal("1/e")).correct


def test_text_sealed_by_the_first_release_still_opens():
    assert check.expression("K/2", "sealed-1:WUXS3hJq4A==").correct
