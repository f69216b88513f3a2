"""Results that show in a notebook as small tables."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

Result = TypeVar("Result")


def brief(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name} = {brief(entry)}" for name, entry in value.items())
    if isinstance(value, np.ndarray):
        return ", ".join(map(brief, value))
    if isinstance(value, complex) and value.imag:
        return f"{value.real:.4g} {'+' if value.imag > 0 else '-'} {abs(value.imag):.4g}i"
    return f"{value.real + 0:.7g}" if isinstance(value, float | complex) else str(value)


class Results(list[Result]):
    """An ordinary list, whose members each describe themselves as a row."""

    def _table(self) -> Any:
        import pandas as pd  # Marking finds equilibria where there is no pandas.

        return pd.DataFrame([item._row() for item in self]).map(brief)  # type: ignore[attr-defined]

    def _repr_html_(self) -> str:
        return self._table().to_html(index=False, border=0) if self else "<p>None found.</p>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self._table().to_string(index=False) if self else "None found.")
