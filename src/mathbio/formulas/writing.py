"""Write a formula as text that the grammar reads back unchanged."""

from typing import Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE


class _Printer(sp.StrPrinter):
    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_Function(self, call: Any) -> str:
        if not isinstance(call, sp.core.function.AppliedUndef):
            return f"{call.func.__name__.lower()}({self.stringify(call.args, ', ')})"
        terms = sp.Add.make_args(sp.expand(call.args[0]))
        time = next(term for term in terms if term.is_Symbol)
        lag = self.parenthesize(sp.expand(time - call.args[0]), PRECEDENCE["Add"])
        return f"{call.name}({time} - {lag})"

    _print_LatticeOp = _print_Function

    def _print_Relational(self, comparison: Any) -> str:
        sign = "=" if comparison.rel_op == "==" else comparison.rel_op
        return f"{self._print(comparison.lhs)} {sign} {self._print(comparison.rhs)}"

    def _print_And(self, joined: Any) -> str:
        return " and ".join(self.parenthesize(part, PRECEDENCE["And"]) for part in joined.args)

    def _print_Or(self, joined: Any) -> str:
        return " or ".join(self.parenthesize(part, PRECEDENCE["And"]) for part in joined.args)


def written(formula: Any) -> str:
    return _Printer().doprint(formula).replace("**", "^")
